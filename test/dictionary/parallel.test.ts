// The insert in units, against the insert in one piece and against sorted plain strings.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { packStrings, unpackStrings } from '../../src/base/packed-strings.js';
import { Pacer } from '../../src/base/pacer.js';
import { Scratch } from '../../src/base/scratch.js';
import { CALLING_THREAD } from '../../src/base/threads.js';
import { Dictionary } from '../../src/dictionary/dictionary.js';
import { insertBulk } from '../../src/dictionary/parallel/insert-bulk.js';
import { rangeSizes } from '../../src/dictionary/parallel/pieces.js';
import { weigh } from '../../src/dictionary/parallel/shared-strings.js';
import { splitBulk } from '../../src/dictionary/parallel/split.js';
import { WorkerPool } from '../../src/node/worker-pool.js';
import { compareUtf8, hardString } from '../support/strings.js';
import { cloningThreads, dawdling } from '../support/threads.js';

const pool = new WorkerPool(3, { idleMs: 600_000 });
afterAll(() => pool.close());

function plain(values) {
  return values && values.join();
}

function outcome({ codes, inserted, relabelling, delta, dictionary }) {
  return {
    codes: plain(codes),
    inserted,
    moves: [plain(relabelling?.from), plain(relabelling?.to)],
    delta: [delta.baseSize, plain(delta.codes), JSON.stringify(unpackStrings(delta.strings)), delta.trends],
    allCodes: plain(dictionary.codesOfRanks(0, dictionary.size)),
    rawByteLength: dictionary.rawByteLength,
  };
}

const other = Dictionary.empty().insert(packStrings(['one', 'two'])).dictionary;

/** At each pause, other work opens another leaf in this thread's kernels. */
class MeddlingPacer extends Pacer {
  checkpoint() {
    other.codesOfRanks(0, 2);
    return super.checkpoint();
  }
}

/** Returns how many bulks relabelled. */
async function compare(options, bulks, threads, unitBytes) {
  let [whole, divided] = [Dictionary.empty(options), Dictionary.empty(options)];
  let relabelCount = 0;
  for (const bulk of bulks) {
    // Offsets need not start at 0.
    const { bytes, offsets } = packStrings(['odd', ...bulk]);
    const strings = { bytes, offsets: offsets.subarray(1) };
    const expected = whole.insert(strings);
    const actual = await insertBulk(divided, strings, { threads, pacer: new MeddlingPacer(), unitBytes });
    expect(outcome(actual)).toEqual(outcome(expected));
    expect(actual.dictionary === divided).toBe(actual.inserted === 0);
    [whole, divided] = [expected.dictionary, actual.dictionary];
    if (actual.relabelling) relabelCount++;
  }
  const sorted = [...new Set(bulks.flat())].sort(compareUtf8);
  const reread = Dictionary.deserialize(divided.serialize());
  expect(JSON.stringify(unpackStrings(reread.decodeRange(0, reread.size)))).toBe(JSON.stringify(sorted));
  expect(plain(divided.findSorted(packStrings(sorted)))).toBe([...sorted.keys()].join());
  return relabelCount;
}

const anyOptions = fc.record({
  index: fc.constantFrom('array-trie', 'prefix-tree'),
  leafBytes: fc.constantFrom(16, 64, 4096),
  decodeInterval: fc.constantFrom(1, 3, 16),
  leafFormat: fc.constantFrom('auto', 'front-coded', 'compressed'),
  allocation: fc.constantFrom('adaptive', 'equidistant'),
  codeSpace: fc.constantFrom(500, 2 ** 32),
});

const listOf = (string) => fc.array(string, { maxLength: 120, size: 'max' });
const numbered = (prefix) => fc.nat(999).map((number) => prefix + number);
const anyBulk = fc.oneof(
  fc.array(hardString, { maxLength: 40, size: 'max' }),
  listOf(numbered('')),
  listOf(numbered('p'.repeat(200))),
  listOf(fc.oneof({ weight: 9, arbitrary: fc.constant('5') }, { weight: 1, arbitrary: numbered('5') })),
  fc.array(numbered('q'.repeat(5000)), { maxLength: 10 }),
);

test.each([
  ['the calling thread', CALLING_THREAD],
  ['cloned units', cloningThreads],
  ['a pool', pool],
])('any bulks get the codes of one piece, on %s', async (_, threads) => {
  await threads.start?.();
  let relabelCount = 0;
  const bulks = fc.array(anyBulk, { minLength: 2, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(anyOptions, bulks, fc.constantFrom(60, 200, 2000), async (options, bulks, unitBytes) => {
      relabelCount += await compare(options, bulks, threads, unitBytes);
    }),
    { numRuns: 30 },
  );
  expect(relabelCount).toBeGreaterThan(3);
});

const scattered = (count, text) => Array.from({ length: count }, (_, row) => text((row * 7919) % count));

test('workers take part in each step of large bulks, with relabelling and a new symbol table', async () => {
  expect(await pool.start()).toBe(3);
  const threads = dawdling(pool);
  const bulks = [
    scattered(10_000, (number) => `https://example.org/${number}`),
    scattered(30_000, (number) => `https://example.org/5/${number % 20_000}/ünïcödé-ünïcödé`),
  ];
  expect(await compare({ codeSpace: 100_000 }, bulks, threads, 16_384)).toBe(1);
  expect(threads.helped.size).toBe(7);
});

test.each([
  ['a long common prefix', (number) => 'p'.repeat(100) + number],
  ['one string in most rows', (number) => (number % 10 === 0 ? String(number) : '5')],
  [
    'long strings among short ones',
    (number) => (number % 20 === 0 ? `z${number}`.padEnd(500) : String(number)),
  ],
])('no key range is much heavier than a unit, with %s', async (_, text) => {
  const unitBytes = 16_384;
  const crew = { threads: CALLING_THREAD, pacer: new Pacer(), unitBytes, scratch: new Scratch() };
  const { pieces } = await splitBulk(packStrings(scattered(20_000, text)), crew);
  const rangeBytes = rangeSizes(pieces).map(({ count, byteLength }) => weigh(count, byteLength));
  expect(Math.max(...rangeBytes)).toBeLessThan(3 * unitBytes);
});

test('a signal stops an insert at any of its checkpoints, and the dictionary stays as it was', async () => {
  const { dictionary } = Dictionary.empty().insert(packStrings(scattered(100, String)));
  const before = dictionary.serialize();
  const strings = packStrings(scattered(300, String));
  for (let allowed = 0; ; allowed++) {
    let looks = 0;
    const signal = {
      get aborted() {
        return looks++ >= allowed;
      },
    };
    const workers = { threads: pool, pacer: new Pacer(signal), unitBytes: 1000 };
    const ended = await insertBulk(dictionary, strings, workers).catch((error) => error);
    expect(dictionary.serialize()).toEqual(before);
    if (ended.code === 'CANCELLED') continue;
    expect(ended.codes).toEqual(dictionary.insert(strings).codes);
    expect(allowed).toBeGreaterThan(10);
    break;
  }
});
