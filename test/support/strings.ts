import fc from 'fast-check';

/** Characters on which string handling tends to go wrong. U+FFFF sorts after emoji in UTF-16 but before in UTF-8. */
export const HARD_CHARACTERS = [
  'a',
  'b',
  'z',
  '\0',
  ' ',
  '%',
  '_',
  '\\',
  'é',
  '\uFEFF',
  '\uFFFF',
  '😀',
  '\u{10FFFF}',
];

const shortString = fc.string({ unit: fc.constantFrom(...HARD_CHARACTERS), maxLength: 4 });

/** Mostly short strings that collide and share prefixes; some pass 255 bytes, and a few pass a leaf's size. */
export const hardString = fc.oneof(
  { weight: 30, arbitrary: shortString },
  { weight: 2, arbitrary: shortString.map((end) => 'a'.repeat(300) + end) },
  { weight: 1, arbitrary: shortString.map((end) => 'ab'.repeat(35_000) + end) },
);

/** The reference order: UTF-8 bytes, unsigned. */
export function compareUtf8(left, right) {
  return Buffer.compare(Buffer.from(left), Buffer.from(right));
}
