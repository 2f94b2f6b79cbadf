// Encoding beside a Map and a sort, and decoding beside encoding, on 1 M shuffled package names.
import { OrderedDictionary } from '../../dist/dictionary.js';
import { packStrings } from '../../dist/base/packed-strings.js';
import { packageNames } from './data.js';
import { check, INDEXES, medianMs, report } from './measure.js';

const ROUNDS = 7;
const names = packageNames(1_000_000);
const utf8 = packStrings(names);

/** Ranks as codes. The built-in sort compares UTF-16 units, which is its fastest mode and right for ASCII. */
function encodeWithMap(strings) {
  const codes = new Map();
  for (const text of strings) codes.set(text, 0);
  [...codes.keys()].sort().forEach((text, rank) => codes.set(text, rank));
  const encoded = new Uint32Array(strings.length);
  for (let row = 0; row < strings.length; row++) encoded[row] = codes.get(strings[row]);
  return encoded;
}

const ranks = encodeWithMap(names);
for (const index of INDEXES) {
  const dictionary = new OrderedDictionary({ index });
  const { codes } = dictionary.encode(names);
  const ascending = codes.toSorted();
  check(
    codes.every((code, row) => code === ascending[ranks[row]]),
    'codes order the names as a sort does',
  );
  check(Buffer.compare(dictionary.decodeUtf8(codes).bytes, utf8.bytes) === 0, 'codes decode to their names');

  const ms = medianMs(
    {
      map: () => encodeWithMap(names),
      encode: () => new OrderedDictionary({ index }).encode(names),
      encodeUtf8: () => new OrderedDictionary({ index }).encodeUtf8(utf8),
      'encodeUtf8, none new': () => dictionary.encodeUtf8(utf8),
      decodeUtf8: () => dictionary.decodeUtf8(codes),
      'decodeUtf8, ascending': () => dictionary.decodeUtf8(ascending),
      decode: () => dictionary.decode(codes),
    },
    ROUNDS,
  );
  console.log(
    index,
    Object.entries(ms)
      .map(([job, time]) => `\n  ${job}: ${time.toFixed(0)} ms`)
      .join(''),
  );
  report('encode, times faster than Map and sort', ms.map / ms.encode, { atLeast: 3 });
  report('decodeUtf8, times faster than encode', ms.encode / ms.decodeUtf8, { atLeast: 2.5 });
  report('decodeUtf8, times faster than encodeUtf8', ms.encodeUtf8 / ms.decodeUtf8, { atLeast: 2.5 });
}
