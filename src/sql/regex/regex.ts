// A compiled regular expression, which finds a match in time linear in the text.
import type { RE2JS } from 're2js';
import { regexEngine } from './engine.js';
import { markGaps, re2Source } from './re2-source.js';
import { nodesOf, parseRegex, regexError, type RegexTree } from './syntax.js';

/** Offsets in UTF-16 units. Group 0 is the whole match, and a group that took no part in it has none. */
export type Match = (group: number) => readonly [start: number, end: number] | undefined;

/**
 * PostgreSQL takes the longest match, or the shortest if the first quantifier is lazy. RE2 offers the longest, or
 * the one that each quantifier in turn prefers, which serves where all are lazy or the match must end with the text.
 */
function preferenceOf({ branches, options }: RegexTree): 'longest' | 'in turn' | 'mixed' {
  const laziness = nodesOf(branches).flatMap((node) =>
    node.kind === 'repeat' && node.min < node.max ? [node.lazy] : [],
  );
  if (!laziness.includes(true)) return 'longest';
  const last = branches[0].at(-1);
  const reachesEnd = last?.kind === 'anchor' && last.anchor === '$' && !options.lineAnchors;
  return branches.length === 1 && (reachesEnd || !laziness.includes(false)) ? 'in turn' : 'mixed';
}

export class Regex {
  readonly #program: RE2JS;
  readonly #marked: boolean;
  readonly #mixed: boolean;

  constructor(
    readonly pattern: string,
    readonly flags: string,
  ) {
    const tree = parseRegex(pattern, flags);
    const { source, marked } = re2Source(tree);
    const preference = preferenceOf(tree);
    const engine = regexEngine();
    const bits =
      (tree.options.anyCase ? engine.CASE_INSENSITIVE : 0) |
      (preference === 'longest' ? engine.LONGEST_MATCH : 0) |
      (marked ? engine.LOOKBEHINDS : 0);
    this.#marked = marked;
    this.#mixed = preference === 'mixed';
    try {
      this.#program = engine.compile(source, bits);
    } catch (cause) {
      throw regexError('LIMIT_EXCEEDED', pattern, 'is too large once its repetitions are spelled out', cause);
    }
  }

  get groupCount(): number {
    return this.#program.groupCount();
  }

  test(text: string): boolean {
    return this.#program.test(this.#marked ? markGaps(text).text : text);
  }

  /** Shows each match from an offset on to `visit`, for as long as it returns true. A match is valid only then. */
  visitMatches(text: string, from: number, visit: (match: Match) => boolean): void {
    if (this.#mixed) {
      const problem =
        'mixes lazy quantifiers with greedy ones or with |, which is supported only if it ends in $';
      throw regexError('UNSUPPORTED', this.pattern, problem);
    }
    const marks = this.#marked ? markGaps(text) : undefined;
    const matcher = this.#program.matcher(marks?.text ?? text);
    const match: Match = (group) => {
      if (group > this.groupCount || matcher.start(group) < 0) return undefined;
      const [start, end] = [matcher.start(group), matcher.end(group)];
      return marks ? [marks.offsets[start], marks.offsets[end]] : [start, end];
    };
    let found = matcher.find(marks ? marks.offsets.indexOf(from) : from);
    while (found && visit(match)) found = matcher.find();
  }
}
