// Work in units that any thread can take. node/worker-pool.ts has the threads; without it the caller takes them all.
import type { Pacer } from './pacer.js';

/**
 * A function of plain data, which worker threads know by its name (node/worker.ts lists them). Each thread gets a
 * structured clone of the input, so large arrays belong in shared memory. A unit should take a few milliseconds.
 * It may write only to shared memory that was made for this job, since it may outlast a job that fails.
 */
export interface Task<Input, Output> {
  readonly name: string;
  run(input: Input, unit: number): Output;
  /** What a worker must load before it takes a unit. */
  prepare?(input: Input): Promise<void>;
  /** Buffers of an output that nothing else uses, which move to the calling thread without a copy. */
  transfers?(output: Output): ArrayBuffer[];
}

/** Units that only workers take, while the calling thread does work of its own. */
export interface Helpers<Output> {
  /** Withdraws the units that no worker has begun, and gives the outputs of the others. Always call it, once. */
  finish(): Promise<Output[]>;
}

/** A job that other threads work on while the calling thread does something else. */
export interface RunningJob<Output> {
  /** The calling thread takes units, and paces itself, until this one is done. Ask once for each, in order. */
  output(unit: number): Promise<Output>;
  /** Must be called once, however the job went. Units that no thread has taken are dropped. */
  end(): void;
}

export interface Threads {
  /** The most that work on one job, with the calling thread. */
  readonly count: number;
  /** A scan of fewer rows is not worth handing over. */
  readonly leastRows: number;
  /** The outputs of the units from 0 to `unitCount`, in order. The calling thread paces itself between its own. */
  map<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    unitCount: number,
    pacer: Pacer,
  ): Promise<Output[]>;
  /** As `map`, for outputs that are used one by one. */
  begin<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    unitCount: number,
    pacer: Pacer,
  ): RunningJob<Output>;
  enlist<Input, Output>(task: Task<Input, Output>, input: Input, unitCount: number): Helpers<Output>;
}

export const CALLING_THREAD: Threads = {
  count: 1,
  leastRows: Infinity,
  async map(task, input, unitCount, pacer) {
    const outputs = [];
    for (let unit = 0; unit < unitCount; unit++) {
      await pacer.checkpoint();
      outputs.push(task.run(input, unit));
    }
    return outputs;
  },
  begin: (task, input, _, pacer) => ({
    async output(unit) {
      await pacer.checkpoint();
      return task.run(input, unit);
    },
    end: () => undefined,
  }),
  enlist: () => ({ finish: () => Promise.resolve([]) }),
};

/** Runs a job whose units give nothing. The calling thread joins in once it has done other work, whose result it gives. */
export async function runBeside<Input, Result>(
  threads: Threads,
  job: { task: Task<Input, void>; input: Input; unitCount: number },
  pacer: Pacer,
  work: () => Result,
): Promise<Result> {
  await pacer.checkpoint();
  const running = threads.begin(job.task, job.input, job.unitCount, pacer);
  try {
    const result = work();
    for (let unit = 0; unit < job.unitCount; unit++) await running.output(unit);
    return result;
  } finally {
    running.end();
  }
}
