// A regular expression in RE2's syntax.
//
// RE2 knows word boundaries between ASCII letters only, and cannot tell a word's start from its end. Where that
// matters, an expression runs on marked text, which has a mark in every gap between characters and at both ends.
// Each atom consumes the mark after it, and an anchor looks back at the last mark, which says what lies around it.
// Marks are halves of surrogate pairs, so no character of the text is taken for one.
import { CLASSES, type ClassName } from './classes.js';
import type { RegexOptions } from './options.js';
import { type Anchor, type Branch, type RegexNode, type RegexTree, type SetItem } from './syntax.js';

const FIRST_MARK = 0xd800;
const [AFTER_WORD, BEFORE_WORD, AT_LINE_END] = [1, 2, 4];
const MARK_BITS = [0, 1, 2, 3, 4, 5, 6, 7];
const LAST_CODE = 0x10ffff;

function escaped(code: number): string {
  return `\\x{${code.toString(16)}}`;
}

function marksWhere(test: (bits: number) => boolean): string {
  return `[${MARK_BITS.filter(test)
    .map((bits) => escaped(FIRST_MARK + bits))
    .join('')}]`;
}

function inGap(...sides: number[]): string {
  return `(?<=${marksWhere((bits) => sides.includes(bits & ~AT_LINE_END))})`;
}

const ANY_MARK = marksWhere(() => true);
const PLAIN_ANCHORS: Readonly<Record<Anchor, string>> = {
  m: '\\b',
  M: '\\b',
  y: '\\b',
  Y: '\\B',
  A: '\\A',
  Z: '\\z',
  '^': '(?m:^)',
  $: '(?m:$)',
};
const MARKED_ANCHORS: Readonly<Record<Anchor, string>> = {
  A: `(?<=\\A${ANY_MARK})`,
  Z: '\\z',
  '^': `(?<=(?m:^)${ANY_MARK})`,
  $: `(?<=${marksWhere((bits) => (bits & AT_LINE_END) !== 0)})`,
  m: inGap(BEFORE_WORD),
  M: inGap(AFTER_WORD),
  y: inGap(BEFORE_WORD, AFTER_WORD),
  Y: inGap(0, BEFORE_WORD | AFTER_WORD),
};
const WORD_CHARACTER = new RegExp(`[${CLASSES.word}]`, 'u');
const complements = new Map<ClassName, string>();

/** The ranges of all other characters, since RE2 cannot negate a class inside brackets. */
function complementOf(name: ClassName): string {
  let ranges = complements.get(name) ?? '';
  if (ranges !== '') return ranges;
  const member = new RegExp(`[${CLASSES[name]}]`, 'u');
  for (let code = 0; code <= LAST_CODE; code++) {
    const first = code;
    while (code <= LAST_CODE && !member.test(String.fromCodePoint(code))) code++;
    if (code > first) ranges += `${escaped(first)}-${escaped(code - 1)}`;
  }
  complements.set(name, ranges);
  return ranges;
}

function itemSource(item: SetItem): string {
  if ('first' in item) return `${escaped(item.first)}-${escaped(item.last)}`;
  return item.negated ? complementOf(item.name) : CLASSES[item.name];
}

function setSource(negated: boolean, items: readonly SetItem[], { dotStops }: RegexOptions): string {
  const [only] = items;
  if (!negated && items.length === 1 && 'name' in only && only.negated) return `[^${CLASSES[only.name]}]`;
  const members = items.map(itemSource).join('') + (negated && dotStops ? '\\n' : '');
  return members === '' ? '(?s:.)' : `[${negated ? '^' : ''}${members}]`;
}

/** If `marked`, it is for the result of `markGaps`. If not, it takes any edge of an ASCII word for a start or end. */
export function re2Source({ branches, options }: RegexTree, marked: boolean): string {
  const atom = (source: string): string => (marked ? `(?:${source}${ANY_MARK})` : source);
  const choice = (among: readonly Branch[]): string =>
    among.map((branch) => branch.map(write).join('')).join('|');
  const write = (node: RegexNode): string => {
    switch (node.kind) {
      case 'character':
        return atom(escaped(node.code));
      case 'set':
        return atom(setSource(node.negated, node.items, options));
      case 'group':
        return `(${node.captures ? '' : '?:'}${choice(node.branches)})`;
      case 'repeat':
        return `${write(node.node)}{${node.min},${node.max === Infinity ? '' : node.max}}${node.lazy ? '?' : ''}`;
      case 'anchor': {
        const ofText = node.anchor === '^' ? 'A' : node.anchor === '$' ? 'Z' : node.anchor;
        return (marked ? MARKED_ANCHORS : PLAIN_ANCHORS)[options.lineAnchors ? node.anchor : ofText];
      }
    }
  };
  return marked ? `(?<=${ANY_MARK})(?:${choice(branches)})` : choice(branches);
}

/** `offsets` gives, for the place after each mark, the offset of its gap in the text. */
export function markGaps(text: string): { text: string; offsets: number[] } {
  const offsets: number[] = [];
  let [marked, offset, afterWord] = ['', 0, false];
  for (const character of [...text, '']) {
    const beforeWord = WORD_CHARACTER.test(character);
    const atLineEnd = character === '' || character === '\n';
    const bits =
      (afterWord ? AFTER_WORD : 0) | (beforeWord ? BEFORE_WORD : 0) | (atLineEnd ? AT_LINE_END : 0);
    offsets[marked.length + 1] = offset;
    marked += String.fromCharCode(FIRST_MARK + bits) + character;
    offset += character.length;
    afterWord = beforeWord;
  }
  return { text: marked, offsets };
}
