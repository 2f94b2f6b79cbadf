import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { assert } from '../base/errors.js';
import { countTowardsCollection } from '../base/shared-memory.js';
import type { Task } from '../base/threads.js';
import {
  claimUnit,
  DISMISSAL,
  type JobMessage,
  sendError,
  withdrawUnits,
  type WorkerMessage,
} from './worker-messages.js';

const TIDY_AFTER_MS = 2000;

type Tasks = readonly Task<unknown, unknown>[];

/** Makes this worker thread work on its pool's jobs. `loadMore` is called when a job needs a task that is not listed. */
export function serveTasks(tasks: Tasks, loadMore?: () => Promise<Tasks>): void {
  const port = parentPort;
  assert(port, 'tasks are served on a worker thread');
  const send = (message: WorkerMessage, transfers?: ArrayBuffer[]): void =>
    (workerData as MessagePort).postMessage(message, transfers);
  // An idle thread collects no garbage by itself, and so would keep every shared buffer that it has seen.
  const tidying = setTimeout(() => countTowardsCollection(Infinity), TIDY_AFTER_MS);
  const serve = async (job: JobMessage): Promise<void> => {
    const { id, taskName, input } = job;
    const isWanted = ({ name }: Tasks[number]): boolean => name === taskName;
    try {
      const task = tasks.find(isWanted) ?? (await loadMore?.())?.find(isWanted);
      assert(task, `worker threads know the task ${taskName}`);
      await task.prepare?.(input);
      for (let unit = claimUnit(job); unit !== undefined; unit = claimUnit(job)) {
        const output = task.run(input, unit);
        send({ kind: 'output', id, unit, output }, task.transfers?.(output));
      }
    } catch (error) {
      withdrawUnits(job);
      send({ kind: 'error', id, error: sendError(error) });
    }
    tidying.refresh();
  };
  port.on('messageerror', (error) => {
    throw error;
  });
  let allServed = Promise.resolve();
  port.on('message', (message: JobMessage | typeof DISMISSAL) => {
    // This ends the thread alone.
    if (message === DISMISSAL) return void allServed.then(() => process.exit());
    const served = serve(message);
    allServed = allServed.then(() => served);
  });
  send({ kind: 'ready' });
}
