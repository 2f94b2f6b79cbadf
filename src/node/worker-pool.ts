// Worker threads that help the calling thread. It takes units too, so a job never waits for a worker to start.
import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Pacer } from '../base/pacer.js';
import { sharedArray } from '../base/shared-memory.js';
import { CALLING_THREAD, type Helpers, type RunningJob, type Task, type Threads } from '../base/threads.js';
import {
  claimUnit,
  DISMISSAL,
  type JobMessage,
  receiveError,
  withdrawUnits,
  workerFailure,
  type WorkerMessage,
} from './worker-messages.js';

/** A smaller job stays on the calling thread. */
const MIN_UNITS = 4;
/** A new worker must load and compile its code again, which takes longer than most queries. */
const IDLE_MS = 120_000;
/** A dismissed worker that takes longer is terminated. */
const DISMISSAL_MS = 2000;
// The way through the package root is the same from src/node and from dist/node.
const ENTRY = new URL('../../dist/node/worker.js', import.meta.url);

export interface PoolOptions {
  /** A module that calls `serveTasks`. */
  readonly entry?: URL;
  readonly idleMs?: number;
}

class Job {
  /** The workers that have been sent it. */
  readonly helpers = new Set<Worker>();
  /** By unit, until they are asked for. */
  readonly #outputs = new Map<number, unknown>();
  #failure: Error | undefined;
  #wake = (): void => undefined;

  /** `collect` takes in what workers have sent, without a turn of the event loop. */
  constructor(
    readonly message: JobMessage,
    readonly collect: () => void,
  ) {}

  async output(unit: number, run: (unit: number) => unknown, pacer: Pacer): Promise<unknown> {
    for (;;) {
      await pacer.checkpoint();
      if (!this.#outputs.has(unit)) this.collect();
      if (this.#failure) throw this.#failure;
      const output = this.#outputs.get(unit);
      if (this.#outputs.delete(unit)) return output;
      const claimed = claimUnit(this.message);
      if (claimed === undefined) await new Promise<void>((resolve) => (this.#wake = resolve));
      else this.accept(claimed, run(claimed));
    }
  }

  /** Withdraws the units that no thread has claimed, and waits for the others. */
  async claimedOutputs(): Promise<unknown[]> {
    const claimedCount = withdrawUnits(this.message);
    while (!this.#failure && this.#outputs.size < claimedCount)
      await new Promise<void>((resolve) => (this.#wake = resolve));
    if (this.#failure) throw this.#failure;
    return [...this.#outputs.values()];
  }

  accept(unit: number, output: unknown): void {
    this.#outputs.set(unit, output);
    this.#wake();
  }

  fail(error: Error): void {
    this.#failure ??= error;
    withdrawUnits(this.message);
    this.#wake();
  }

  share(worker: Worker): void {
    this.helpers.add(worker);
    try {
      worker.postMessage(this.message);
    } catch (error) {
      this.fail(workerFailure(error));
    }
  }
}

/** Node never closes the files that a terminated worker was importing, so a worker gets time to end by itself. */
async function dismiss(worker: Worker): Promise<void> {
  const timer = setTimeout(() => void worker.terminate(), DISMISSAL_MS).unref();
  worker.postMessage(DISMISSAL);
  await new Promise((resolve) => worker.once('exit', resolve));
  clearTimeout(timer);
}

interface Member {
  isReady: boolean;
  /** Where its messages arrive. */
  readonly port: MessagePort;
  /** Resolves when the worker is ready or has ended. */
  readonly started: Promise<unknown>;
  readonly settle: () => void;
}

export class WorkerPool implements Threads {
  readonly leastRows = 2 ** 17;
  readonly #options: Required<PoolOptions>;
  readonly #members = new Map<Worker, Member>();
  readonly #jobs = new Map<number, Job>();
  #nextJobId = 0;
  #useCount = 0;
  #idleTimer: NodeJS.Timeout | undefined;
  #canStart = true;

  constructor(
    readonly count = availableParallelism(),
    { entry = ENTRY, idleMs = IDLE_MS }: PoolOptions = {},
  ) {
    this.#options = { entry, idleMs };
  }

  async map<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    unitCount: number,
    pacer: Pacer,
  ): Promise<Output[]> {
    await pacer.checkpoint();
    const job = this.begin(task, input, unitCount, pacer);
    try {
      const outputs = [];
      for (let unit = 0; unit < unitCount; unit++) outputs.push(await job.output(unit));
      return outputs;
    } finally {
      job.end();
    }
  }

  begin<Input, Output>(
    task: Task<Input, Output>,
    input: Input,
    unitCount: number,
    pacer: Pacer,
  ): RunningJob<Output> {
    if (this.count === 1 || unitCount < MIN_UNITS) return CALLING_THREAD.begin(task, input, unitCount, pacer);
    const job = this.#open(task.name, input, unitCount, Math.min(this.count, unitCount) - 1);
    return {
      output: (unit) => job.output(unit, (own) => task.run(input, own), pacer) as Promise<Output>,
      end: () => this.#end(job),
    };
  }

  enlist<Input, Output>(task: Task<Input, Output>, input: Input, unitCount: number): Helpers<Output> {
    if (unitCount === 0) return CALLING_THREAD.enlist(task, input, unitCount);
    const job = this.#open(task.name, input, unitCount, Math.min(this.count - 1, unitCount));
    return { finish: () => (job.claimedOutputs() as Promise<Output[]>).finally(() => this.#end(job)) };
  }

  #open(taskName: string, input: unknown, unitCount: number, workerCount: number): Job {
    const id = this.#nextJobId++;
    const message = { id, taskName, input, unitCount, nextUnit: sharedArray(Int32Array, 1) };
    const job = new Job(message, () => this.#collect());
    this.#jobs.set(id, job);
    this.#hold(workerCount);
    for (const [worker, { isReady }] of this.#members) if (isReady) job.share(worker);
    return job;
  }

  #end({ message }: Job): void {
    withdrawUnits(message);
    this.#jobs.delete(message.id);
    this.#release();
  }

  /** Starts all workers ahead of a job that is to be timed, and says how many threads there then are. */
  async start(): Promise<number> {
    this.#hold(this.count - 1);
    await Promise.all([...this.#members.values()].map(({ started }) => started));
    this.#release();
    return this.#members.size + 1;
  }

  /** Ends the workers, which must have no job, but does not wait for those that are still starting. A later job starts new ones. */
  async close(): Promise<void> {
    clearTimeout(this.#idleTimer);
    const exits: Promise<void>[] = [];
    for (const [worker, { isReady }] of this.#members) {
      const exit = dismiss(worker);
      if (!isReady) continue;
      worker.ref();
      exits.push(exit);
    }
    this.#members.clear();
    await Promise.all(exits);
  }

  /** Until `#release`, the workers stay, and keep the process alive. */
  #hold(workerCount: number): void {
    this.#useCount++;
    clearTimeout(this.#idleTimer);
    try {
      while (this.#canStart && this.#members.size < workerCount) this.#addWorker();
    } catch (error) {
      this.#stopStarting(error);
    }
    for (const worker of this.#members.keys()) worker.ref();
  }

  #release(): void {
    if (--this.#useCount > 0) return;
    for (const worker of this.#members.keys()) worker.unref();
    this.#idleTimer = setTimeout(() => void this.close(), this.#options.idleMs).unref();
  }

  #addWorker(): void {
    // The host's flags are for the host. NODE_OPTIONS may still hold --input-type, which refuses a file but not code.
    const code = `import(${JSON.stringify(this.#options.entry.href)})`;
    const { port1: port, port2 } = new MessageChannel();
    const worker = new Worker(code, { eval: true, execArgv: [], workerData: port2, transferList: [port2] });
    let settle = (): void => undefined;
    const started = new Promise<void>((resolve) => (settle = resolve));
    this.#members.set(worker, { isReady: false, port, started, settle });
    port
      .on('message', (message: WorkerMessage) => this.#receive(worker, message))
      .on('messageerror', (error) => this.#lose(worker, error))
      .unref();
    worker
      .once('exit', settle)
      .on('error', (error) => this.#lose(worker, error))
      .on('exit', (status) => this.#lose(worker, `it ended with status ${status}`));
  }

  #collect(): void {
    for (const [worker, { port }] of this.#members) {
      try {
        for (let next; (next = receiveMessageOnPort(port));)
          this.#receive(worker, next.message as WorkerMessage);
      } catch (error) {
        this.#lose(worker, error);
      }
    }
  }

  #receive(worker: Worker, message: WorkerMessage): void {
    const member = this.#members.get(worker);
    if (!member) return;
    if (message.kind === 'ready') {
      member.isReady = true;
      member.settle();
      for (const job of this.#jobs.values()) job.share(worker);
    } else if (message.kind === 'output') {
      this.#jobs.get(message.id)?.accept(message.unit, message.output);
    } else {
      this.#jobs.get(message.id)?.fail(receiveError(message.error));
    }
  }

  /** Nobody knows which units the worker had claimed, so its jobs fail. The next job replaces it. */
  #lose(worker: Worker, cause: unknown): void {
    const member = this.#members.get(worker);
    if (!member) return;
    this.#members.delete(worker);
    void worker.terminate();
    if (!member.isReady) this.#stopStarting(cause);
    for (const job of this.#jobs.values()) if (job.helpers.has(worker)) job.fail(workerFailure(cause));
  }

  /** A worker that never started has claimed nothing, so the other threads can do without it. */
  #stopStarting(cause: unknown): void {
    if (!this.#canStart) return;
    this.#canStart = false;
    const reason = cause instanceof Error ? cause.message : String(cause);
    process.emitWarning(
      `Lexicol cannot start a worker thread (${reason}), and goes on without it. Set threads to 1 to try none.`,
    );
  }
}
