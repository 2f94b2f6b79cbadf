// A new worker takes longer to start and to compile its code than many loads and queries take to run. So the pool of
// a database that closes waits a little for the next that opens.
import { availableParallelism } from 'node:os';
import type { ThreadPool } from '../api/platform.js';
import { WorkerPool } from './worker-pool.js';

const SPARE_MS = 5000;

let spare: { readonly pool: WorkerPool; readonly timer: NodeJS.Timeout } | undefined;

function takeSpare(): WorkerPool | undefined {
  clearTimeout(spare?.timer);
  const pool = spare?.pool;
  spare = undefined;
  return pool;
}

async function keepSpare(pool: WorkerPool): Promise<void> {
  const earlier = takeSpare();
  spare = { pool, timer: setTimeout(() => void takeSpare()?.close(), SPARE_MS).unref() };
  await earlier?.close();
}

/** A pool for one database. */
export function borrowPool(count = availableParallelism()): ThreadPool {
  const pool = (spare?.pool.count === count && takeSpare()) || new WorkerPool(count);
  return { threads: pool, close: () => (pool.hasWorkers ? keepSpare(pool) : pool.close()) };
}
