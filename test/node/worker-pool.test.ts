// Workers run the built package.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { threadId } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Pacer } from '../../src/base/pacer.js';
import { CALLING_THREAD } from '../../src/base/threads.js';
import { loadBulk } from '../../src/load/load-bulk.js';
import { nodeInputHost } from '../../src/node/input-host.js';
import { WorkerPool } from '../../src/node/worker-pool.js';
import { MemoryFiles } from '../support/memory-files.js';
import { Store } from '../../src/storage/store.js';

const UNITS = [0, 1, 2, 3, 4, 5];
const entry = new URL('test-worker.js', import.meta.url);

function newPool(count, options = {}) {
  const pool = new WorkerPool(count, { entry, idleMs: 600_000, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

/** The workers that this thread starts from now on. */
function watchWorkers() {
  const workers = [];
  const add = (worker) => workers.push(worker);
  process.on('worker', add);
  onTestFinished(() => void process.off('worker', add));
  return workers;
}

const alone = { name: 'act', run: (_, unit) => unit };

/** The calling thread waits in its first unit until a worker has taken one. */
async function withHelp(pool, action, pacer = new Pacer()) {
  await pool.start();
  const run = ({ taken }, unit) => (Atomics.wait(taken, 0, 0, 60_000), [unit, threadId]);
  const taken = new Int32Array(new SharedArrayBuffer(4));
  return pool.map({ name: 'act', run }, { action, taken }, UNITS.length, pacer);
}

test('jobs that overlap get their own outputs in order, some of them from a worker', async () => {
  const pool = newPool(2);
  for (const outputs of await Promise.all([withHelp(pool, 'answer'), withHelp(pool, 'answer')])) {
    expect(outputs.map(([unit]) => unit)).toEqual(UNITS);
    expect(outputs.some(([, thread]) => thread !== threadId)).toBe(true);
  }
});

test('workers start only for large jobs, within the count, and end when idle', async () => {
  const workers = watchWorkers();
  expect(await newPool(1).map(alone, null, UNITS.length, new Pacer())).toEqual(UNITS);
  const pool = newPool(3, { idleMs: 10 });
  expect(await pool.map(alone, null, 3, new Pacer())).toEqual([0, 1, 2]);
  await new Promise(setImmediate);
  expect(workers).toHaveLength(0);
  await withHelp(pool, 'answer');
  await vi.waitFor(() => expect(workers.every((worker) => worker.threadId === -1)).toBe(true), 60_000);
  expect(workers).toHaveLength(2);
});

// Terminating it, which gives status 1, would leave the files open that it was importing.
test('a worker that is closed while it starts ends by itself', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const pool = newPool(2);
  const made = once(process, 'worker');
  pool.begin(alone, null, UNITS.length, new Pacer()).end();
  const [worker] = await made;
  const exit = once(worker, 'exit');
  await pool.close();
  expect(await exit).toEqual([0]);
});

test("a worker's errors arrive with their codes, and the pool goes on", async () => {
  const pool = newPool(2);
  await expect(withHelp(pool, 'refuse')).rejects.toMatchObject({
    name: 'LexicolError',
    code: 'INVALID_VALUE',
    message: 'No number.',
    line: 4,
    column: 2,
  });
  await expect(withHelp(pool, 'throw')).rejects.toMatchObject({
    code: 'INTERNAL',
    message: expect.stringContaining('A worker thread failed (too far)'),
    cause: { name: 'RangeError' },
  });
  const controller = new AbortController();
  const input = { action: 'answer', taken: new Int32Array(new SharedArrayBuffer(4)) };
  const job = pool.begin(alone, input, 100_000, new Pacer(controller.signal));
  await job.output(0);
  controller.abort();
  await expect(job.output(1)).rejects.toMatchObject({ code: 'CANCELLED' });
  job.end();
  expect(await withHelp(pool, 'answer')).toHaveLength(UNITS.length);
});

test('a worker that cannot start brings a warning, and the job is done without it', async () => {
  const pool = newPool(2, { entry: new URL('absent.js', import.meta.url) });
  const warned = once(process, 'warning');
  expect(await pool.start()).toBe(1);
  expect((await warned)[0].message).toMatch(/cannot start a worker thread .*absent\.js/);
  expect(await pool.map(alone, null, UNITS.length, new Pacer())).toEqual(UNITS);
});

const ROWS = 30_000;
const csvOf = (prefix) =>
  `word\n${Array.from({ length: ROWS }, (_, row) => `${prefix}${row}`.padEnd(100, 'x')).join('\n')}`;

test('a worker that dies fails its load, leaves the store whole, and is replaced', async () => {
  const pool = newPool(2);
  let action = 'answer';
  const threads = {
    count: 2,
    begin: CALLING_THREAD.begin,
    async map(task, input, unitCount) {
      await withHelp(pool, action);
      return Array.from({ length: unitCount }, (_, unit) => task.run(input, unit));
    },
  };
  const store = await Store.open(new MemoryFiles(), { threads });
  const load = (prefix) =>
    store.write((draft) =>
      loadBulk(draft, 'words', Buffer.from(csvOf(prefix)), { format: 'csv' }, nodeInputHost),
    );
  await load('a');
  const { tables, dictionaries } = await store.info();
  action = 'exit';
  await expect(load('b')).rejects.toThrow('A worker thread failed (it ended with status 3)');
  expect(await store.info()).toMatchObject({ tables, dictionaries });
  action = 'answer';
  expect(await load('b')).toMatchObject({ rows: ROWS, newStrings: ROWS });
  expect((await store.verify()).problems).toEqual([]);
});

test('workers serve a host that was started with flags, and do not keep it alive', async () => {
  const built = (file) => JSON.stringify(new URL(`../../dist/${file}`, import.meta.url).href);
  const script = `
    import { Database } from ${built('index.js')};
    import { WorkerPool } from ${built('node/worker-pool.js')};
    let workerCount = 0;
    process.on('worker', () => workerCount++);
    const rows = Array.from({ length: ${ROWS} }, (_, row) => ({ word: String(row).padEnd(100, 'x') }));
    for (const threads of [1, 2]) {
      const { newStrings } = await (await Database.open(undefined, { threads })).load('words', rows);
      await new Promise(setImmediate);
      console.log(newStrings + ' ' + workerCount);
    }
    console.log(String(await new WorkerPool(2, { idleMs: 600_000 }).start()));`;
  const env = { ...process.env, NODE_OPTIONS: '--input-type=module' };
  const output = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { env });
  expect(output).toEqual({ stdout: `${ROWS} 0\n${ROWS} 1\n2\n`, stderr: '' });
});
