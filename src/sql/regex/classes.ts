const LETTERS = String.raw`\p{Alphabetic}\p{Nd}`;
const VISIBLE = String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}`;

/** What stands between the brackets for each class of characters, both in RE2's syntax and in JavaScript's. */
export const CLASSES = {
  alpha: String.raw`\p{Alphabetic}`,
  alnum: LETTERS,
  word: `${LETTERS}_`,
  digit: '0-9',
  xdigit: '0-9A-Fa-f',
  upper: String.raw`\p{Uppercase}`,
  lower: String.raw`\p{Ll}`,
  space: '\t-\r \x85\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000',
  blank: '\t ',
  punct: String.raw`\p{P}\p{S}`,
  cntrl: String.raw`\p{Cc}`,
  graph: VISIBLE,
  print: String.raw`${VISIBLE}\p{Zs}`,
  ascii: String.raw`\x00-\x7f`,
};

export type ClassName = keyof typeof CLASSES;

export function isClassName(name: string): name is ClassName {
  return Object.hasOwn(CLASSES, name);
}
