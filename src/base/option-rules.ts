// Refuses in an options object what the type checker would, for callers that have none.
import { LexicolError } from './errors.js';
import { quoted } from './printable.js';

/** A test of an option's value, and the words for what passes it. */
type Rule = readonly [test: (value: unknown) => boolean, expected: string];
export type Rules<Options> = Readonly<Record<keyof Options, Rule>>;

export const FLAG: Rule = [(value) => typeof value === 'boolean', 'true or false'];
export const FUNCTION: Rule = [(value) => typeof value === 'function', 'a function'];
export const SIGNAL: Rule = [
  (value) => typeof (value as Partial<AbortSignal> | null)?.addEventListener === 'function',
  'an AbortSignal',
];

export function oneOf(...choices: readonly string[]): Rule {
  return [(value) => choices.includes(value as string), choices.map((choice) => `'${choice}'`).join(' or ')];
}

export function isRecord(value: unknown): value is object {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Refuses unknown options and bad values by name. An option that is undefined counts as absent. No message lists `internal` ones. */
export function checkOptions<Options extends object>(
  options: Options,
  rules: Rules<Options>,
  internal: readonly string[] = [],
): void {
  if (!isRecord(options)) throw new LexicolError('INVALID_ARGUMENT', 'Options must be an object.');
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules).filter((each) => !internal.includes(each));
      throw new LexicolError(
        'INVALID_ARGUMENT',
        `There is no option ${quoted(name)}. The options are ${known.join(', ')}.`,
      );
    }
    const [test, expected] = rules[name as keyof Options];
    if (value !== undefined && !test(value))
      throw new LexicolError('INVALID_ARGUMENT', `The ${name} option must be ${expected}.`);
  }
}
