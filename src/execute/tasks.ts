// The tasks of queries. A worker loads them, and with them the executor, when it first needs one.
import type { Task } from '../base/threads.js';
import { workShift } from './pipeline/worker-shift.js';
import { matchStrings } from './scan/like-ranks.js';
import { sortBucket, splitParts } from './sort/sort-tasks.js';

export const QUERY_TASKS: readonly Task<unknown, unknown>[] = [
  workShift,
  splitParts,
  sortBucket,
  matchStrings,
];
