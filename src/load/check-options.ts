import { LexicolError } from '../base/errors.js';
import { quoted } from '../base/printable.js';
import { encodingName } from '../formats/csv/encoding.js';
import { FORMATS } from '../formats/formats.js';
import { DATE_ORDERS } from '../kernels/parse.js';
import type { LoadOptions } from './options.js';

type Check = (value: unknown) => boolean;
/** What an option must be, in words and as a test. */
type Rule = readonly [string, Check];

const isText = (value: unknown): value is string => typeof value === 'string' && value.isWellFormed();
const isName = (value: unknown): value is string => isText(value) && value !== '';
const isListOf = (value: unknown, check: Check): value is unknown[] =>
  Array.isArray(value) && value.every(check);
const isNames = (value: unknown): boolean =>
  isListOf(value, isName) && value.length > 0 && new Set(value).size === value.length;
const isRecord = (value: unknown): value is object =>
  Object.prototype.toString.call(value) === '[object Object]';
const oneOf = (choices: readonly string[]): Rule => [
  `one of ${choices.map(quoted).join(', ')}`,
  (value) => isText(value) && choices.includes(value),
];
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean'];

const RULES: Record<keyof LoadOptions, Rule> = {
  types: [
    `an object such as { zip: 'text' }`,
    (value) => isRecord(value) && Object.values(value).every(isText),
  ],
  dictionaries: [
    `an object such as { airport: ['origin', 'destination'] }`,
    (value) =>
      isRecord(value) &&
      Object.entries(value).every(([name, list]) => isName(name) && isListOf(list, isText)),
  ],
  columns: ['a list of distinct column names', isNames],
  addColumns: FLAG,
  replaceBy: ['a list of distinct column names', isNames],
  bulkId: ['a string that is not empty', isName],
  rejects: ['the path of a file', isName],
  signal: ['an AbortSignal', (value) => typeof value === 'object' && value !== null && 'aborted' in value],
  onProgress: ['a function', (value) => typeof value === 'function'],
  format: oneOf(FORMATS.map((format) => format.name)),
  delimiter: [
    'one ASCII character, other than a quote or a line break',
    (value) => isText(value) && /^[^"\r\n\x80-\uFFFF]$/.test(value),
  ],
  header: [
    'true, false or a list of distinct column names',
    (value) => typeof value === 'boolean' || isNames(value),
  ],
  skipLines: ['a whole number from 0', (value) => Number.isSafeInteger(value) && Number(value) >= 0],
  encoding: ['the name of an encoding', (value) => isText(value) && encodingName(value) !== ''],
  quoting: FLAG,
  trim: FLAG,
  skipEmptyRows: FLAG,
  nullValues: ['a list of strings', (value) => isListOf(value, isText)],
  decimalSeparator: oneOf(['.', ',']),
  dateOrder: oneOf(DATE_ORDERS),
};

/** Refuses what the type checker would, for callers that have none. */
export function checkOptions(table: unknown, options: unknown): void {
  if (!isName(table))
    throw new LexicolError('INVALID_ARGUMENT', 'A table name is a string that is not empty.');
  if (!isRecord(options))
    throw new LexicolError('INVALID_ARGUMENT', 'The options of a load must be an object.');
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      const message = `A load has no option ${quoted(name)}. Its options are ${Object.keys(RULES).join(', ')}.`;
      throw new LexicolError('INVALID_ARGUMENT', message);
    }
    const [expected, check] = RULES[name as keyof LoadOptions];
    if (value !== undefined && !check(value)) {
      throw new LexicolError('INVALID_ARGUMENT', `The ${name} option must be ${expected}.`);
    }
  }
}
