import { LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';

export interface RegexOptions {
  readonly anyCase: boolean;
  /** Whether `.` and `[^…]` stop at a line break. */
  readonly dotStops: boolean;
  /** Whether `^` and `$` match at line breaks. */
  readonly lineAnchors: boolean;
  /** Whether white space and `#` comments are ignored. */
  readonly expanded: boolean;
  readonly literal: boolean;
}

const DEFAULTS: RegexOptions = {
  anyCase: false,
  dotStops: false,
  lineAnchors: false,
  expanded: false,
  literal: false,
};
const FLAGS = new Map<string, Partial<RegexOptions>>([
  ['i', { anyCase: true }],
  ['c', { anyCase: false }],
  ['n', { dotStops: true, lineAnchors: true }],
  ['m', { dotStops: true, lineAnchors: true }],
  ['p', { dotStops: true, lineAnchors: false }],
  ['w', { dotStops: false, lineAnchors: true }],
  ['s', { dotStops: false, lineAnchors: false }],
  ['x', { expanded: true }],
  ['t', { expanded: false }],
  ['q', { literal: true }],
]);

function withFlag(options: RegexOptions, flag: string): RegexOptions {
  const change = FLAGS.get(flag);
  if (change) return { ...options, ...change };
  const message = `${quoted(flag)} is not a flag here. Use ${[...FLAGS.keys()].join(', ')}, or g in regexp_replace.`;
  throw new LexicolError('INVALID_VALUE', message);
}

/** Options that open the pattern, as in `(?i)abc`, overrule the flags. */
export function splitOptions(pattern: string, flags: string): { body: string; options: RegexOptions } {
  const given = [...flags].reduce(withFlag, DEFAULTS);
  const opening = given.literal ? null : /^(?:\*\*\*=|(?:\*\*\*:)?(?:\(\?([a-z]+)\))?)/.exec(pattern);
  const embedded = opening?.[0] === '***=' ? 'q' : (opening?.[1] ?? '');
  return { body: pattern.slice(opening?.[0].length), options: [...embedded].reduce(withFlag, given) };
}
