// Kernels never own data. Their WebAssembly memory is scratch space: callers copy input in, run a kernel on
// pointers and copy the output out. A store is therefore not bound by one memory's 4 GiB, and scratch space
// that has grown large is given back by dropping its instance.
import { assert, LexicolError } from '../base/errors.js';
import { copyShared } from '../base/shared-memory.js';
import { type ArrayType, bytesOf, type NumberArray } from '../base/typed-arrays.js';
import { kernelModule } from './modules.js';

const PAGE_BYTES = 65_536;
/** The compiler's static data lies below this address. */
const HEAP_START = PAGE_BYTES;
const ADDRESS_SPACE_BYTES = 2 ** 32 - PAGE_BYTES;
/** Room after every block, so that a kernel may read or write whole SIMD vectors past its end. */
export const SLACK_BYTES = 64;
/** A shared workspace that has grown past this is dropped after use. */
const KEPT_BYTES = 64 * 2 ** 20;

/** One instance of a kernel module, with a stack allocator over its memory. */
export class Workspace<Kernels> {
  /** A kernel's `u32` or pointer result arrives signed: read it with `>>> 0`. */
  readonly kernels: Kernels;
  readonly #memory: WebAssembly.Memory;
  /** Asking the memory for its buffer is a slow call, so the answer is kept until the memory grows. */
  #buffer: ArrayBuffer;
  #bytes: Uint8Array;
  #isFixed = false;
  /** The first free address. Setting it back to an earlier value frees all that was allocated since. */
  top = HEAP_START;

  constructor(name: string) {
    const { exports } = new WebAssembly.Instance(kernelModule(name));
    this.kernels = exports as Kernels;
    this.#memory = exports.memory as WebAssembly.Memory;
    this.#buffer = this.#memory.buffer;
    this.#bytes = new Uint8Array(this.#buffer);
  }

  get byteLength(): number {
    return this.#buffer.byteLength;
  }

  /** A 16-byte aligned block with arbitrary content. Memory may grow, which detaches all earlier views. */
  allocate(byteLength: number): number {
    const pointer = this.top;
    const end = pointer + Math.ceil(byteLength / 16) * 16 + SLACK_BYTES;
    if (end > this.byteLength) this.#grow(end);
    this.top = end;
    return pointer;
  }

  zeroed(byteLength: number): number {
    const pointer = this.allocate(byteLength);
    this.#bytes.fill(0, pointer, pointer + byteLength);
    return pointer;
  }

  /** Copies an array, which must not be a view of this workspace, into a new block. */
  put(array: NumberArray): number {
    const pointer = this.allocate(array.byteLength);
    copyShared(bytesOf(array), this.#bytes, pointer);
    return pointer;
  }

  holds(array: NumberArray): boolean {
    return array.buffer === this.#buffer;
  }

  /** Where a kernel can read an array: in place if it lies here, and otherwise in a copy. */
  at(array: NumberArray): number {
    return this.holds(array) ? array.byteOffset : this.put(array);
  }

  /** Valid until the next allocation; `slice()` it to keep the content. */
  view<T>(type: ArrayType<T>, pointer: number, length: number): T {
    return new type(this.#buffer, pointer, length);
  }

  /** Frees all blocks. */
  clear(): void {
    this.top = HEAP_START;
  }

  /** Keeps all views valid from now on: the memory grows once more, by this much, and then never. */
  fix(spareBytes: number): void {
    this.#grow(this.top + spareBytes);
    this.#isFixed = true;
  }

  #grow(neededBytes: number): void {
    assert(!this.#isFixed, 'the work fits a fixed workspace');
    const wantedBytes = Math.max(neededBytes, Math.min(this.byteLength * 1.5, ADDRESS_SPACE_BYTES));
    try {
      this.#memory.grow(Math.ceil((wantedBytes - this.byteLength) / PAGE_BYTES));
      this.#buffer = this.#memory.buffer;
      this.#bytes = new Uint8Array(this.#buffer);
    } catch (cause) {
      const mebibytes = Math.ceil(neededBytes / 2 ** 20);
      throw new LexicolError(
        'LIMIT_EXCEEDED',
        `One step needs ${mebibytes} MiB of working memory, which cannot be had. Work on less data at a time.`,
        { cause },
      );
    }
  }
}

/** Runs synchronous work in a workspace, and frees what the work allocated. Calls may nest. */
export type WithWorkspace<Kernels> = <Result>(work: (workspace: Workspace<Kernels>) => Result) => Result;

/**
 * This thread's workspace for a kernel module. Work that spans an `await` needs a `Workspace` of its own. Past
 * `heldBytes`, it is kept between uses only until the garbage collector wants it.
 */
export function sharedWorkspace<Kernels>(name: string, heldBytes = KEPT_BYTES): WithWorkspace<Kernels> {
  let current: Workspace<Kernels> | undefined;
  let spare: WeakRef<Workspace<Kernels>> | undefined;
  return (work) => {
    const workspace = (current ??= spare?.deref() ?? new Workspace<Kernels>(name));
    const top = workspace.top;
    try {
      return work(workspace);
    } finally {
      workspace.top = top;
      if (top === HEAP_START && workspace.byteLength > heldBytes) {
        current = undefined;
        spare =
          workspace.byteLength > KEPT_BYTES ? undefined : spare?.deref() ? spare : new WeakRef(workspace);
      }
    }
  };
}
