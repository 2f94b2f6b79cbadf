// A worker for the pool's tests. It runs the built package.
import { threadId } from 'node:worker_threads';
import { LexicolError } from '../../dist/base/errors.js';
import { serveTasks } from '../../dist/node/serve-tasks.js';

const ACTIONS = {
  answer: (unit) => [unit, threadId],
  exit: () => process.exit(3),
  throw() {
    throw new RangeError('too far');
  },
  refuse() {
    throw new LexicolError('INVALID_VALUE', 'No number.', { line: 4, column: 2 });
  },
};

function run({ action, taken }, unit) {
  Atomics.store(taken, 0, 1);
  Atomics.notify(taken, 0);
  return ACTIONS[action](unit);
}

serveTasks([{ name: 'act', run }]);
