import { parentPort } from 'node:worker_threads';
import { assert } from '../base/errors.js';
import type { Task } from '../base/threads.js';
import {
  claimUnit,
  type JobMessage,
  sendError,
  withdrawUnits,
  type WorkerMessage,
} from './worker-messages.js';

/** Makes this worker thread work on its pool's jobs. */
export function serveTasks(tasks: readonly Task<unknown, unknown>[]): void {
  const port = parentPort;
  assert(port, 'tasks are served on a worker thread');
  const send = (message: WorkerMessage): void => port.postMessage(message);
  port.on('messageerror', (error) => {
    throw error;
  });
  port.on('message', (job: JobMessage) => {
    const { id, taskName, input } = job;
    try {
      const task = tasks.find(({ name }) => name === taskName);
      assert(task, `worker threads know the task ${taskName}`);
      for (let unit = claimUnit(job); unit !== undefined; unit = claimUnit(job)) {
        send({ kind: 'output', id, unit, output: task.run(input, unit) });
      }
    } catch (error) {
      withdrawUnits(job);
      send({ kind: 'error', id, error: sendError(error) });
    }
  });
  send({ kind: 'ready' });
}
