// A dictionary's size, beside the raw bytes and beside what the process holds for it.
// Usage: node --expose-gc bench/dictionary/memory.js [files of one string a line]
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { OrderedDictionary } from '../../dist/dictionary.js';
import { packageNames } from './data.js';
import { check, INDEXES, report } from './measure.js';

/** The JavaScript heap and all that hangs on it: buffers, shared buffers and WebAssembly memory. */
async function heldBytes() {
  for (let round = 0; round < 3; round++) {
    await setTimeout(20);
    globalThis.gc();
  }
  const { heapUsed, external, arrayBuffers } = process.memoryUsage();
  return { heap: heapUsed, buffers: arrayBuffers, external };
}

/** `external` leaves shared buffers out, and `arrayBuffers` WebAssembly memory, so the larger growth counts. */
function growth(before, after) {
  return (
    after.heap - before.heap + Math.max(after.buffers - before.buffers, after.external - before.external)
  );
}

function rawBytes(strings) {
  return [...new Set(strings)].reduce((total, text) => total + Buffer.byteLength(text), 0);
}

function build(strings, options, bulkSize = strings.length) {
  const dictionary = new OrderedDictionary(options);
  for (let start = 0; start < strings.length; start += bulkSize)
    dictionary.encode(strings.slice(start, start + bulkSize));
  return dictionary;
}

function printFormats(label, strings) {
  const raw = rawBytes(strings);
  const share = (leafFormat) => (build(strings, { leafFormat }).byteLength / raw).toFixed(2);
  console.log(
    `${label}: ${share('auto')} of the raw bytes, and ${share('front-coded')} when front-coded only`,
  );
}

async function measureHeld(make) {
  const before = await heldBytes();
  const kept = [make()];
  const held = growth(before, await heldBytes());
  const byteLength = kept.pop().reduce((total, dictionary) => total + dictionary.byteLength, 0);
  return { held, byteLength, left: growth(before, await heldBytes()) };
}

const names = packageNames(1_000_000);
printFormats('package names', names);
for (const file of process.argv.slice(2))
  printFormats(basename(file), readFileSync(file, 'utf8').split('\n'));

const raw = rawBytes(names);
for (const index of INDEXES) {
  console.log(index);
  for (const bulks of [1, 10, 100]) {
    const { held, byteLength, left } = await measureHeld(() => [
      build(names, { index }, names.length / bulks),
    ]);
    const detail = `held ${(held / byteLength).toFixed(2)} of that; ${(left / 1024).toFixed(0)} KiB left after dropping it`;
    report(`byteLength over raw bytes, loaded in ${bulks} bulks`, byteLength / raw, { atMost: 0.65 }, detail);
  }
  const { held, byteLength } = await measureHeld(() =>
    Array.from({ length: 10_000 }, (_, number) => {
      const small = build(names.slice(number * 100, (number + 1) * 100), { index });
      check(small.size === 100, 'a small dictionary holds its names');
      return small;
    }),
  );
  console.log(
    `10,000 dictionaries of 100 names: each ${byteLength / 1e4} bytes, and ${(held / 1e4).toFixed(0)} held`,
  );
}
