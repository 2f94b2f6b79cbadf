import { sharedWorkspace, Workspace } from './workspace.js';

type LookUp = (ids: number, rows: number, count: number, table: number, out: number) => void;
type Widen = (data: number, rows: number, count: number, base: number, out: number) => void;
type FindExtent = (values: number, count: number, out: number) => void;
type AddToSlots = (slots: number, cell: number, count: number, low: number, span: number) => void;

/** The exports of `assembly/vector`. */
export interface VectorKernels {
  lookUp8: LookUp;
  lookUp16: LookUp;
  widen8: Widen;
  widen16: Widen;
  widen32: Widen;
  widen64: Widen;
  findRanks(wanted: number, count: number, codes: number, starts: number, shift: number): void;
  extent32: FindExtent;
  extent64: FindExtent;
  addToSlots32: AddToSlots;
  addToSlots64: AddToSlots;
  readSlots(table: number, slots: number, count: number, groups: number): void;
  fillSlots(
    table: number,
    slots: number,
    count: number,
    groups: number,
    nextGroup: number,
    newRows: number,
  ): number;
  addToCounts(counts: number, groups: number, count: number): void;
  addToSums: (
    state: number,
    groups: number,
    values: number,
    row: number,
    count: number,
    limit: number,
  ) => number;
  addToOneSum: (state: number, values: number, row: number, count: number, limit: number) => number;
  countDigits(entries: number, count: number, shift: number, mask: number, counts: number): void;
  distribute(from: number, count: number, shift: number, mask: number, places: number, to: number): void;
}

export type VectorWorkspace = Workspace<VectorKernels>;

export const withVectorKernels = sharedWorkspace<VectorKernels>('vector');

/** Up to this size, copying an array in and out for each batch costs less than an instance of its own. */
const COPIED_BYTES = 128 * 1024;

interface ArrayType<T> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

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
