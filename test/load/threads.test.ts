// A load on several threads, against the same load on one and against the rows that were written.
import { readFileSync, rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { CALLING_THREAD } from '../../src/base/threads.js';
import { nodeInputHost } from '../../src/node/input-host.js';
import { WorkerPool } from '../../src/node/worker-pool.js';
import { MemoryFiles } from '../support/memory-files.js';
import { bytes, newStore, scratchFiles } from '../support/load.js';
import { cloningThreads, dawdling } from '../support/threads.js';

const file = scratchFiles();
const pool = new WorkerPool(3, { idleMs: 600_000 });
beforeAll(async () => expect(await pool.start()).toBe(3));
afterAll(() => pool.close());

/** All that a user can see of some bulks. */
async function outcome(sources, options, { host = nodeInputHost, ...settings }) {
  const { load, read, catalog } = await newStore(host, settings);
  const bulks = [];
  for (const source of sources) {
    const progress = [];
    const ending = await load(source, { ...options, onProgress: (step) => progress.push(step) }).catch(
      ({ code, message, line, column }) => ({ error: { code, message, line, column } }),
    );
    const rejects = options.rejects && readFileSync(options.rejects, 'utf8');
    if (options.rejects) rmSync(options.rejects);
    bulks.push({ ...ending, progress, rejects });
  }
  return { bulks, table: (await catalog()).tables.length > 0 ? await read() : undefined };
}

const mostly = (usual, ...rare) =>
  fc.oneof({ weight: 60, arbitrary: usual }, { weight: 1, arbitrary: fc.constantFrom(...rare) });
const row = fc.tuple(
  mostly(fc.nat(999).map(String), '', 'NA', '1.5', '"1,5"', '5000000000', '007', 'x', '1'.repeat(25)),
  mostly(
    fc.constantFrom(
      'a',
      '',
      'é😀',
      '"b,\n1,c,2024-01-01\n"',
      '"""\r\n"',
      '5" disk',
      '"\r"',
      'NA',
      'x'.repeat(70),
    ),
    ...['"open', '"a"b', 'a,b', ' "c\n" '],
  ),
  mostly(
    fc.constantFrom('2024-02-29', '1999-12-31'),
    '',
    '2024-02-30',
    '2024-01-01 10:00',
    '01/02/2024',
    '13/02/2024',
  ),
);
const csv = fc
  .tuple(fc.array(row, { minLength: 20, maxLength: 60 }), fc.constantFrom('\n', '\r\n', '\r'))
  .map(([rows, lineEnd]) => bytes(['n,s,d', ...rows.map((cells) => cells.join(','))].join(lineEnd)));
const someOptions = fc.record(
  {
    rejects: fc.constant(file('rejects.csv', '')),
    types: fc.constantFrom({ n: 'integer' }, { n: 'decimal(9,1)', d: 'date' }, { n: 'text' }),
    nullValues: fc.constant(['NA', 'x']),
    trim: fc.boolean(),
  },
  { requiredKeys: [] },
);

it('gives the same rows, reports, errors, rejects and progress on any threads', async () => {
  const seen = { error: 0, rejected: 0, rows: 0 };
  const sources = fc.array(csv, { minLength: 1, maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(
      sources,
      someOptions,
      fc.integer({ min: 1, max: 200 }),
      async (sources, chosen, pieceBytes) => {
        const options = { ...chosen, delimiter: ',', header: true };
        const expected = await outcome(sources, options, { pieceBytes });
        for (const threads of [cloningThreads, pool]) {
          expect(await outcome(sources, options, { pieceBytes, threads })).toEqual(expected);
        }
        // In one piece, nothing is cut and nothing is read ahead.
        expect((await outcome(sources, options, {})).table).toEqual(expected.table);
        for (const key of Object.keys(seen)) if (expected.bulks.some((bulk) => bulk[key])) seen[key]++;
      },
    ),
    { numRuns: 30 },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(3);
});

const numbered = (count, line) =>
  `id,s\n${Array.from({ length: count }, (_, id) => `${line(id)}\n`).join('')}`;

it.each([
  ['a bad row before it', 59_900, { code: 'INVALID_INPUT', line: 59_902 }],
  ['no bad row', -1, { code: 'IO_ERROR' }],
])('reports a failed read in its turn, with %s', async (_, badId, error) => {
  const content = bytes(
    numbered(60_000, (id) => (id === badId ? 'a,b,c' : `${id},${'s'.repeat(20)}`)) + '1,s\n'.repeat(5000),
  );
  async function* chunks() {
    yield content;
    throw Object.assign(new Error('The disk is gone.'), { code: 'IO_ERROR' });
  }
  const host = {
    ...nodeInputHost,
    open: async (name) => ({ name, chunks, random: { byteLength: 2 ** 22 } }),
  };
  for (const threads of [CALLING_THREAD, pool]) {
    const { bulks } = await outcome(['failing.csv'], {}, { host, threads, pieceBytes: 16_384 });
    expect(bulks[0].error).toMatchObject(error);
  }
});

it('reports a bad row of a stream that then stalls', async () => {
  async function* stalling() {
    yield bytes(numbered(50_000, (id) => (id === 49_000 ? 'a,b,c' : `${id},${'s'.repeat(20)}`)));
    await new Promise(() => undefined);
  }
  const { load } = await newStore(nodeInputHost, { threads: pool, pieceBytes: 16_384 });
  await expect(load(stalling())).rejects.toMatchObject({ code: 'INVALID_INPUT', line: 49_002 });
});

it('has workers take part in every step of a large bulk, and stores what was written', async () => {
  const text = (id) => (id % 7 === 0 ? null : `${(id * 7919) % 100_000}\n"${'é'.repeat(id % 5)}`);
  const cell = (id) => (id % 7 === 0 ? '' : `"${text(id).replace('"', '""')}"`);
  const source = file(
    'large.csv.gz',
    gzipSync(
      numbered(200_000, (id) => `${id},${cell(id)}`),
      { level: 1 },
    ),
  );
  const threads = dawdling(pool);
  const files = new MemoryFiles();
  const { load, store } = await newStore(nodeInputHost, { threads, files, pieceBytes: 65_536 });
  await load(source);
  await store.close();
  expect([...threads.helped]).toEqual(
    expect.arrayContaining(['parse a piece of CSV', 'split a chunk', "encode a segment's column"]),
  );
  const { rows } = await (await newStore(nodeInputHost, { files })).read();
  expect(rows).toHaveLength(200_000);
  expect(rows.findIndex(([id, s], at) => id !== at || s !== text(id))).toBe(-1);
});

it('stops at any checkpoint, changes nothing, and leaves the pool fit for the next load', async () => {
  const source = bytes(numbered(24, (id) => `${id},s${id}`));
  const { load, read, catalog } = await newStore(nodeInputHost, { threads: pool, pieceBytes: 20 });
  for (let allowed = 0; ; allowed++) {
    let looks = 0;
    const signal = Object.defineProperty(new AbortController().signal, 'aborted', {
      get: () => looks++ >= allowed,
    });
    const { code } = await load(source, { signal }).catch((error) => error);
    if (code === undefined) break;
    expect([code, (await catalog()).tables]).toEqual(['CANCELLED', []]);
  }
  expect((await read()).rows).toEqual(Array.from({ length: 24 }, (_, id) => [id, `s${id}`]));
});
