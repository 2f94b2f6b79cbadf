import type { ArrayType } from '../base/typed-arrays.js';
import { withVectorKernels } from './arena.js';
import { borrowWorkspace, giveBack, spareWorkspace } from './spare-workspaces.js';
import type { VectorWorkspace } from './vector.js';

/** Up to this size, copying an array in and out for each batch costs less than an instance of its own. */
const COPIED_BYTES = 32 * 1024;
/** Moving a larger one could hold the thread for long. */
const MOVED_BYTES = 8 * 2 ** 20;

/**
 * An array that kernels work on batch after batch, such as the totals of all groups. A large one lives in a
 * workspace of its own, where it needs no copying, until it is released or collected.
 */
export class KernelArray<T extends Int32Array | Float64Array> {
  #length = 0;
  #small: T;
  #home: { workspace: VectorWorkspace; pointer: number } | undefined;

  constructor(
    readonly type: ArrayType<T>,
    length = 0,
  ) {
    this.#small = new type(0);
    this.makeRoom(length);
  }

  /** Takes over an array that is only to be read through `view`. */
  adopt(array: Int32Array | Float64Array): void {
    [this.#small, this.#length, this.#home] = [array as T, array.length, undefined];
  }

  get byteLength(): number {
    return this.#length * this.type.BYTES_PER_ELEMENT;
  }

  /** Valid until the next call of `makeRoom` or `run`. */
  get view(): T {
    return this.#home?.workspace.view(this.type, this.#home.pointer, this.#length) ?? this.#small;
  }

  /** Adds zeros, if the array is shorter than this. */
  makeRoom(length: number): this {
    if (length <= this.#length) return this;
    const [oldLength, old] = [this.#length, this.#small];
    const byteLength = length * this.type.BYTES_PER_ELEMENT;
    if (byteLength <= COPIED_BYTES) {
      this.#length = Math.max(length, Math.min(2 * oldLength, COPIED_BYTES / this.type.BYTES_PER_ELEMENT));
      this.#small = new this.type(this.#length);
      this.#small.set(old);
      return this;
    }
    // The array is its workspace's first block, so it can grow in place. It moves if a spare has the room already.
    const home = this.#home?.workspace;
    const workspace = !home
      ? borrowWorkspace(byteLength)
      : home.byteLength < byteLength && this.byteLength <= MOVED_BYTES
        ? (spareWorkspace(byteLength) ?? home)
        : home;
    const usedBytes = workspace.byteLength;
    workspace.clear();
    const pointer = workspace.allocate(byteLength);
    if (workspace !== home) workspace.view(this.type, pointer, oldLength).set(this.view);
    if (home && workspace !== home) giveBack(home);
    // Memory that has just grown is clear.
    workspace
      .view(Uint8Array, pointer, byteLength)
      .fill(0, this.byteLength, Math.max(0, usedBytes - pointer));
    [this.#home, this.#length, this.#small] = [{ workspace, pointer }, length, new this.type(0)];
    return this;
  }

  /** Empties the array, and lets another use its memory. No view of it may be used afterwards. */
  release(): void {
    if (this.#home) giveBack(this.#home.workspace);
    this.adopt(new this.type(0));
  }

  /**
   * Runs kernels on the array at `pointer`. What `work` allocates is freed, and it must not touch `view`. For
   * `scratchBytes`, see `withVectorKernels`.
   */
  run<Result>(work: (workspace: VectorWorkspace, pointer: number) => Result, scratchBytes = 0): Result {
    if (!this.#home) {
      return withVectorKernels((workspace) => {
        const pointer = workspace.put(this.#small);
        const result = work(workspace, pointer);
        this.#small.set(workspace.view(this.type, pointer, this.#length));
        return result;
      }, scratchBytes);
    }
    const { workspace, pointer } = this.#home;
    const { top } = workspace;
    try {
      return work(workspace, pointer);
    } finally {
      workspace.top = top;
    }
  }
}
