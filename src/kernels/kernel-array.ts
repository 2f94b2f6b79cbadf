import { withVectorKernels } from './arena.js';
import type { VectorKernels, VectorWorkspace } from './vector.js';
import { type ArrayType, Workspace } from './workspace.js';

/** Up to this size, copying an array in and out for each batch costs less than an instance of its own. */
const COPIED_BYTES = 32 * 1024;

/**
 * An array that kernels work on batch after batch, such as the totals of all groups. A large one lives in a
 * workspace of its own, where it needs no copying, and which goes when the array does.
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
    // The array is the workspace's first block, so it grows in place. Only what scratch work has used needs clearing.
    const workspace = this.#home?.workspace ?? new Workspace<VectorKernels>('vector');
    const usedBytes = workspace.byteLength;
    workspace.top = this.#home?.pointer ?? workspace.top;
    const pointer = workspace.allocate(byteLength);
    workspace
      .view(Uint8Array, pointer, byteLength)
      .fill(0, this.byteLength, Math.max(0, usedBytes - pointer));
    [this.#home, this.#length, this.#small] = [{ workspace, pointer }, length, new this.type(0)];
    this.view.set(old);
    return this;
  }

  /** Runs kernels on the array at `pointer`. What `work` allocates is freed, and it must not touch `view`. */
  run<Result>(work: (workspace: VectorWorkspace, pointer: number) => Result): Result {
    if (!this.#home) {
      return withVectorKernels((workspace) => {
        const pointer = workspace.put(this.#small);
        const result = work(workspace, pointer);
        this.#small.set(workspace.view(this.type, pointer, this.#length));
        return result;
      });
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
