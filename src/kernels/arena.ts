// Room for the vectors of one unit of work, inside the vector kernels' own memory. Kernels read and write them in
// place, and the next unit uses the same bytes, which are still in the processor's cache. A fresh array for each
// vector costs more in page faults and garbage than most kernels take.
//
// An array from `temporary` or `computed` is valid until its unit ends, or `releaseTo` an earlier mark. Whoever holds
// one for longer passes it through `kept`. Outside `inArena`, and when an arena is full, they give ordinary arrays.
// `kept` does not copy those, so an array that has been handed on must not be used again for other rows.
import type { ArrayType, NumberArray } from '../base/typed-arrays.js';
import type { VectorKernels, VectorWorkspace } from './vector.js';
import { sharedWorkspace, SLACK_BYTES, Workspace } from './workspace.js';

/** Pages that are never touched cost address space only. */
const VECTOR_BYTES = 16 * 2 ** 20;
const SCRATCH_BYTES = 16 * 2 ** 20;
/** Each paused unit holds an arena. Further ones do without. */
const MAX_ARENAS = 8;
const SPARE_ARENAS = 4;

const arenaBuffers = new WeakSet<ArrayBufferLike>();

class Arena {
  readonly workspace = new Workspace<VectorKernels>('vector');
  readonly start = this.workspace.allocate(VECTOR_BYTES);
  top = this.start;

  constructor() {
    this.workspace.fix(SCRATCH_BYTES);
    arenaBuffers.add(this.workspace.view(Uint8Array, 0, 0).buffer);
  }

  /** Where the next array would lie, if it fits. */
  placeFor(byteLength: number): number | undefined {
    return this.top + byteLength + SLACK_BYTES <= this.start + VECTOR_BYTES ? this.top : undefined;
  }

  take(byteLength: number): void {
    this.top += (byteLength + SLACK_BYTES) & -16;
  }
}

const withPlainWorkspace = sharedWorkspace<VectorKernels>('vector');
let active: Arena | undefined;
const spares: Arena[] = [];
let liveCount = 0;
/** A stream that is dropped half read never gives its arena back. */
const collected = new FinalizationRegistry<undefined>(() => liveCount--);

function newArena(): Arena | undefined {
  if (liveCount >= MAX_ARENAS) return undefined;
  const arena = new Arena();
  liveCount++;
  collected.register(arena, undefined);
  return arena;
}

/** Runs one unit of work with an arena of its own, so that other work may run wherever it yields. */
export function* inArena<T>(unit: Iterator<T, unknown>): Generator<T, void> {
  const arena = spares.pop() ?? newArena();
  try {
    for (;;) {
      const outer = active;
      let step;
      try {
        active = arena;
        step = unit.next();
      } finally {
        active = outer;
      }
      if (step.done) return;
      yield step.value;
    }
  } finally {
    if (arena) arena.top = arena.start;
    if (arena && spares.length < SPARE_ARENAS) spares.push(arena);
  }
}

/** The same for a unit that never pauses. */
export function runInArena<Result>(unit: () => Result): Result {
  const [result] = inArena({ next: () => ({ done: false, value: unit() }) });
  return result;
}

/**
 * Runs synchronous work on one batch, and frees what it allocated in the workspace. An arena cannot grow, so work
 * that may allocate more than a few vectors must say how much.
 */
export function withVectorKernels<Result>(
  work: (workspace: VectorWorkspace) => Result,
  scratchBytes = 0,
): Result {
  if (!active || scratchBytes > SCRATCH_BYTES / 2) return withPlainWorkspace(work);
  const { workspace } = active;
  const { top } = workspace;
  try {
    return work(workspace);
  } finally {
    workspace.top = top;
  }
}

export function arenaMark(): number {
  return active?.top ?? 0;
}

/** Frees the arrays that this unit has made since the mark. */
export function releaseTo(mark: number): void {
  if (active) active.top = mark;
}

/** Whether kernels can read the array without a copy. */
export function isTemporary(array: NumberArray): boolean {
  return active?.workspace.holds(array) ?? false;
}

/** An array with arbitrary content. */
export function temporary<T>(type: ArrayType<T>, length: number): T {
  const pointer = active?.placeFor(length * type.BYTES_PER_ELEMENT);
  if (!active || pointer === undefined) return new type(length);
  active.take(length * type.BYTES_PER_ELEMENT);
  return active.workspace.view(type, pointer, length);
}

export function temporaryCopy<T extends NumberArray>(array: T): T {
  const copy = temporary(array.constructor as ArrayType<T>, array.length);
  copy.set(array);
  return copy;
}

/** The array, or a copy that outlasts the unit. */
export function kept<T extends NumberArray>(array: T): T {
  return arenaBuffers.has(array.buffer) ? (array.slice() as T) : array;
}

function countOr(returned: unknown, length: number): number {
  return typeof returned === 'number' ? returned : length;
}

/** The array that a kernel writes to `out`: `length` values, or as many as `fill` returns. */
export function computed<T extends NumberArray>(
  type: ArrayType<T>,
  length: number,
  fill: (workspace: VectorWorkspace, out: number) => unknown,
): T {
  const byteLength = length * type.BYTES_PER_ELEMENT;
  const pointer = active?.placeFor(byteLength);
  if (active && pointer !== undefined) {
    active.take(byteLength);
    const count = withVectorKernels((workspace) => fill(workspace, pointer));
    return active.workspace.view(type, pointer, countOr(count, length));
  }
  return withPlainWorkspace((workspace) => {
    const out = workspace.allocate(byteLength);
    return workspace.view(type, out, countOr(fill(workspace, out), length)).slice() as T;
  });
}
