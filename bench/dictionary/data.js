// The strings that the dictionary's benchmarks run on.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { packStrings, unpackStrings } from '../../dist/base/packed-strings.js';

const require = createRequire(import.meta.url);

/** A seeded generator of numbers in [0, 1): a Weyl sequence through an integer hash. */
export function seededRandom(seed) {
  return () => {
    let bits = (seed = (seed + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

export function shuffle(values, random) {
  for (let index = values.length - 1; index > 0; index--) {
    const other = Math.floor(random() * (index + 1));
    [values[index], values[other]] = [values[other], values[index]];
  }
  return values;
}

/** The registry has fewer than 10 M names, so further rounds over it end each name with `~` and a letter. */
function generateNames(count) {
  const random = seededRandom(2009);
  const names = shuffle(
    JSON.parse(fs.readFileSync(require.resolve('all-the-package-names'), 'utf8')),
    random,
  );
  const picked = Array.from({ length: count }, (_, index) => {
    const round = Math.floor(index / names.length);
    return names[index % names.length] + (round === 0 ? '' : `~${String.fromCharCode(96 + round)}`);
  });
  return packStrings(count > names.length ? shuffle(picked, random) : picked);
}

/** Distinct npm package names in random order, as UTF-8. They are kept in bench/.data as offsets, then bytes. */
export function packedNames(count) {
  const { version } = require('all-the-package-names/package.json');
  const file = path.join(import.meta.dirname, '..', '.data', `names-${version}-${count}.bin`);
  if (!fs.existsSync(file)) {
    const { bytes, offsets } = generateNames(count);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(`${file}.part`, offsets);
    fs.appendFileSync(`${file}.part`, bytes.subarray(0, offsets[count]));
    fs.renameSync(`${file}.part`, file);
  }
  const content = fs.readFileSync(file);
  const offsetBytes = 4 * (count + 1);
  return {
    bytes: new Uint8Array(content.buffer, content.byteOffset + offsetBytes, content.length - offsetBytes),
    offsets: new Uint32Array(content.buffer, content.byteOffset, count + 1),
  };
}

/** The same as strings, which lie in memory in their order, as when read from a file. */
export function packageNames(count) {
  return unpackStrings(packedNames(count));
}
