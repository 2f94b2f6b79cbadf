// PostgreSQL's regular expressions as a tree. What only a backtracking engine can match is refused here.
import { type ErrorCode, LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';
import { SQL_LIMITS } from '../limits.js';
import { type ClassName, isClassName } from './classes.js';
import { type RegexOptions, splitOptions } from './options.js';

export type Anchor = '^' | '$' | 'A' | 'Z' | 'm' | 'M' | 'y' | 'Y';
export type SetItem =
  { readonly first: number; readonly last: number } | { readonly name: ClassName; readonly negated: boolean };
export type Branch = readonly RegexNode[];

export type RegexNode =
  | { readonly kind: 'character'; readonly code: number }
  /** `.` is the negated set of nothing. */
  | { readonly kind: 'set'; readonly negated: boolean; readonly items: readonly SetItem[] }
  | { readonly kind: 'anchor'; readonly anchor: Anchor }
  | { readonly kind: 'group'; readonly captures: boolean; readonly branches: readonly Branch[] }
  | {
      readonly kind: 'repeat';
      readonly node: RegexNode;
      readonly min: number;
      readonly max: number;
      readonly lazy: boolean;
    };

export interface RegexTree {
  readonly branches: readonly Branch[];
  readonly options: RegexOptions;
}

const MAX_PATTERN_LENGTH = 100_000;
const MAX_REPEATS = 255;
const CHARACTER_ESCAPES = new Map(
  Object.entries({ a: 7, b: 8, B: 92, e: 27, f: 12, n: 10, r: 13, t: 9, v: 11 }),
);
const CLASS_ESCAPES = new Map<string, ClassName>([
  ['d', 'digit'],
  ['s', 'space'],
  ['w', 'word'],
]);

export function regexError(code: ErrorCode, pattern: string, problem: string, cause?: unknown): LexicolError {
  return new LexicolError(code, `The regular expression ${quoted(pattern)} ${problem}.`, { cause });
}

function characterNode(character: string): RegexNode & { kind: 'character' } {
  return { kind: 'character', code: character.codePointAt(0) ?? 0 };
}

class RegexParser {
  #at = 0;

  constructor(
    readonly pattern: string,
    readonly expanded: boolean,
  ) {}

  whole(): Branch[] {
    const branches = this.#branches(0);
    if (this.#at < this.pattern.length) throw this.#invalid('closes a parenthesis that is not open');
    return branches;
  }

  /** Moves past a token, whose expression must be sticky, if it comes next. */
  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const match = token.exec(this.pattern);
    if (match) this.#at = token.lastIndex;
    return match;
  }

  #invalid(problem: string): LexicolError {
    return regexError('INVALID_VALUE', this.pattern, problem);
  }

  #unsupported(feature: string): LexicolError {
    return regexError('UNSUPPORTED', this.pattern, `has ${feature}, which is not supported`);
  }

  #skipComments(): void {
    this.#take(this.expanded ? /(?:\s|#.*|\(\?#[^)]*\))*/y : /(?:\(\?#[^)]*\))*/y);
  }

  #branches(depth: number): Branch[] {
    if (depth > SQL_LIMITS.nesting) {
      throw regexError(
        'LIMIT_EXCEEDED',
        this.pattern,
        `is nested more than ${SQL_LIMITS.nesting} levels deep`,
      );
    }
    const branches: RegexNode[][] = [[]];
    for (this.#skipComments(); !this.#take(/$|(?=\))/y); this.#skipComments()) {
      if (this.#take(/\|/y)) branches.push([]);
      else branches[branches.length - 1].push(this.#quantified(this.#atom(depth)));
    }
    return branches;
  }

  #quantified(node: RegexNode): RegexNode {
    this.#skipComments();
    const match = node.kind === 'anchor' ? null : this.#take(/(?:([*+?])|\{(\d+)(,?)(\d*)\})(\??)/y);
    if (!match) return node;
    const [, sign, least, comma, most, lazy] = match;
    const [min, max] = sign
      ? [Number(sign === '+'), sign === '?' ? 1 : Infinity]
      : [Number(least), comma ? Number(most || Infinity) : Number(least)];
    if (min > max || min > MAX_REPEATS || (most && max > MAX_REPEATS)) {
      throw this.#invalid(`has a bad count: counts ascend, up to ${MAX_REPEATS}`);
    }
    return { kind: 'repeat', node, min, max, lazy: lazy !== '' };
  }

  #atom(depth: number): RegexNode {
    if (this.#take(/\(\?<?[=!]/y)) throw this.#unsupported('a look-ahead or look-behind');
    if (this.#take(/[*+?]|\{\d/y))
      throw this.#invalid('has a quantifier that is unfinished or follows nothing');
    const open = this.#take(/\((\?:)?/y);
    if (open) {
      const branches = this.#branches(depth + 1);
      if (!this.#take(/\)/y)) throw this.#invalid('leaves a parenthesis open');
      return { kind: 'group', captures: !open[1], branches };
    }
    const anchor = this.#take(/[$^]|\\([AZmMyY])|\[\[:([<>]):\]\]/y);
    if (anchor)
      return {
        kind: 'anchor',
        anchor: (anchor[2] ? (anchor[2] === '<' ? 'm' : 'M') : anchor[1] || anchor[0]) as Anchor,
      };
    if (this.#take(/\./y)) return { kind: 'set', negated: true, items: [] };
    if (this.#take(/\[/y)) return this.#brackets();
    const item = this.#item();
    return 'name' in item
      ? { kind: 'set', negated: false, items: [item] }
      : { kind: 'character', code: item.first };
  }

  #brackets(): RegexNode {
    const negated = this.#take(/\^/y) !== null;
    const items: SetItem[] = [];
    while (items.length === 0 || !this.#take(/\]/y)) {
      const from = this.#bracketItem();
      const to = this.#take(/-(?!\])/y) && this.#bracketItem();
      if (!to) items.push(from);
      else if ('first' in from && 'first' in to && from.first <= to.first)
        items.push({ ...from, last: to.first });
      else throw this.#invalid('has a bad range of characters');
    }
    return { kind: 'set', negated, items };
  }

  #bracketItem(): SetItem {
    if (this.#take(/$/y)) throw this.#invalid('leaves a bracket open');
    if (this.#take(/\[[.=]/y)) throw this.#unsupported('a collating element or equivalence class');
    const name = this.#take(/\[:(?:(\w+):\])?/y);
    if (!name) return this.#item();
    if (isClassName(name[1])) return { name: name[1], negated: false };
    throw this.#invalid('has an unknown class of characters');
  }

  /** A character, or an escape that stands for one or for a class. */
  #item(): SetItem {
    const letter = this.#take(/\\([dsw])/iy)?.[1] ?? '';
    const name = CLASS_ESCAPES.get(letter.toLowerCase());
    if (name) return { name, negated: letter < 'a' };
    const code = this.#characterCode();
    if (code === undefined || code > 0x10ffff) throw this.#invalid('has a bad escape');
    return { first: code, last: code };
  }

  #characterCode(): number | undefined {
    const plain = this.#take(/[^\\]|\\([^a-zA-Z0-9])/uy);
    if (plain) return characterNode(plain[1] || plain[0]).code;
    const octal = this.#take(/\\(0[0-7]{0,2}|[1-3][0-7]{2})/y);
    if (octal) return parseInt(octal[1], 8);
    if (this.#take(/\\\d/y)) throw this.#unsupported('a back-reference');
    const hexadecimal = this.#take(/\\(?:x[\da-fA-F]+|u[\da-fA-F]{4}|U[\da-fA-F]{8})/y);
    if (hexadecimal) return parseInt(hexadecimal[0].slice(2), 16);
    const control = this.#take(/\\c(.)/suy);
    return control
      ? characterNode(control[1]).code & 31
      : CHARACTER_ESCAPES.get(this.#take(/\\(.)/y)?.[1] ?? '');
  }
}

export function parseRegex(pattern: string, flags: string): RegexTree {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw regexError('LIMIT_EXCEEDED', pattern, `is longer than ${MAX_PATTERN_LENGTH} characters`);
  }
  const { body, options } = splitOptions(pattern, flags);
  const branches = options.literal
    ? [[...body].map(characterNode)]
    : new RegexParser(body, options.expanded).whole();
  return { branches, options };
}

/** Every node, in the order in which it is written, with a repeat before what it repeats. */
export function nodesOf(branches: readonly Branch[]): RegexNode[] {
  const inside = (node: RegexNode): readonly Branch[] =>
    node.kind === 'group' ? node.branches : node.kind === 'repeat' ? [[node.node]] : [];
  return branches.flat().flatMap((node) => [node, ...nodesOf(inside(node))]);
}
