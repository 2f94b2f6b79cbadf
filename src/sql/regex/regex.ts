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

function compile(pattern: string, tree: RegexTree, marked: boolean): RE2JS {
  const engine = regexEngine();
  const bits =
    (tree.options.anyCase ? engine.CASE_INSENSITIVE : 0) |
    (preferenceOf(tree) === 'longest' ? engine.LONGEST_MATCH : 0) |
    (marked ? engine.LOOKBEHINDS : 0);
  try {
    return engine.compile(re2Source(tree, marked), bits);
  } catch (cause) {
    throw regexError('LIMIT_EXCEEDED', pattern, 'is too large once its repetitions are spelled out', cause);
  }
}

export class Regex {
  readonly #program: RE2JS;
  /** For marked text, if the expression has word anchors. It is far slower, so it runs only where it must. */
  readonly #markedProgram: RE2JS | undefined;
  readonly #tellsEdgesApart: boolean;
  readonly #mixed: boolean;

  constructor(
    readonly pattern: string,
    readonly flags: string,
  ) {
    const tree = parseRegex(pattern, flags);
    const anchors = nodesOf(tree.branches)
      .flatMap((node) => (node.kind === 'anchor' ? [node.anchor] : []))
      .join('');
    this.#program = compile(pattern, tree, false);
    this.#markedProgram = /[my]/i.test(anchors) ? compile(pattern, tree, true) : undefined;
    this.#tellsEdgesApart = /m/i.test(anchors);
    this.#mixed = preferenceOf(tree) === 'mixed';
  }

  get groupCount(): number {
    return this.#program.groupCount();
  }

  test(text: string): boolean {
    const marked = this.#markedProgramFor(text);
    return marked ? marked.test(markGaps(text).text) : this.#program.test(text);
  }

  /** Shows each match from an offset on to `visit`, for as long as it returns true. A match is valid only then. */
  visitMatches(text: string, from: number, visit: (match: Match) => boolean): void {
    if (this.#mixed) {
      const problem =
        'mixes lazy quantifiers with greedy ones or with |, which is supported only if it ends in $';
      throw regexError('UNSUPPORTED', this.pattern, problem);
    }
    const marked = this.#markedProgramFor(text);
    const marks = marked && markGaps(text);
    const matcher = (marked ?? this.#program).matcher(marks?.text ?? text);
    const match: Match = (group) => {
      if (group > this.groupCount || matcher.start(group) < 0) return undefined;
      const [start, end] = [matcher.start(group), matcher.end(group)];
      return marks ? [marks.offsets[start], marks.offsets[end]] : [start, end];
    };
    let found = matcher.find(marks ? marks.offsets.indexOf(from) : from);
    while (found && visit(match)) found = matcher.find();
  }

  #markedProgramFor(text: string): RE2JS | undefined {
    const needed =
      this.#markedProgram && (/[^\0-\x7f]/.test(text) || (this.#tellsEdgesApart && this.#program.test(text)));
    return needed ? this.#markedProgram : undefined;
  }
}
