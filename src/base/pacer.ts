import { LexicolError } from './errors.js';

const SLICE_MS = 20;

/** Resolves after timers and I/O have had a turn. A message does that without a timer's minimum delay. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** What work yields when it has nothing to give but may be paused. */
export type Pause = Steps<unknown> extends Generator<infer Yielded> ? Yielded : never;

/** Synchronous work that yields wherever it may be paused. */
export type Steps<Result> = Generator<void, Result, void>;

/** So many elements of a plain loop take a few milliseconds, even where each page that they touch is new. */
const STRIDE = 2 ** 18;

/** Does work on the elements up to `length` a stretch at a time. */
export function* inStrides(length: number, work: (start: number, end: number) => void): Steps<void> {
  for (let start = 0; start < length; start += STRIDE) {
    if (start > 0) yield;
    work(start, Math.min(length, start + STRIDE));
  }
}

export function runSteps<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function paceSteps<Result>(steps: Steps<Result>, pacer: Pacer): Promise<Result> {
  for (;;) {
    if (pacer.isDue) await pacer.checkpoint();
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Keeps one long job from holding the event loop, and stops it when its signal aborts. */
export class Pacer {
  #sliceStartMs = performance.now();

  constructor(readonly signal?: AbortSignal) {}

  /** Whether `checkpoint` has anything to do. Asking costs far less than awaiting it. */
  get isDue(): boolean {
    return performance.now() - this.#sliceStartMs > SLICE_MS || this.signal?.aborted === true;
  }

  /** Await this between batches. It costs little until the job has run for a time slice. */
  async checkpoint(): Promise<void> {
    if (performance.now() - this.#sliceStartMs > SLICE_MS) await this.turn();
    if (this.signal?.aborted) {
      throw new LexicolError('CANCELLED', 'The operation was cancelled.', { cause: this.signal.reason });
    }
  }

  /** Lets the event loop run now. */
  async turn(): Promise<void> {
    await nextTurn();
    this.#sliceStartMs = performance.now();
  }

  /** Waits for work on another thread, but not past the signal. */
  async waitFor<T>(work: Promise<T>): Promise<T> {
    const { signal } = this;
    if (!signal) return work;
    await new Promise<void>((resolve) => {
      const end = (): void => resolve(signal.removeEventListener('abort', end));
      signal.addEventListener('abort', end);
      work.then(end, end);
      if (signal.aborted) end();
    });
    await this.checkpoint();
    return work;
  }
}
