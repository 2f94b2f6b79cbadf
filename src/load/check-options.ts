import { LexicolError } from '../base/errors.js';
import { checkOptions, FLAG, FUNCTION, isRecord, oneOf, type Rules, SIGNAL } from '../base/option-rules.js';
import { encodingName } from '../formats/csv/encoding.js';
import { FORMATS } from '../formats/formats.js';
import { DATE_ORDERS } from '../kernels/parse.js';
import type { LoadOptions } from './options.js';

const isText = (value: unknown): value is string => typeof value === 'string' && value.isWellFormed();
const isName = (value: unknown): value is string => isText(value) && value !== '';
const isListOf = (value: unknown, check: (item: unknown) => boolean): value is unknown[] =>
  Array.isArray(value) && value.every(check);
const isNames = (value: unknown): boolean =>
  isListOf(value, isName) && value.length > 0 && new Set(value).size === value.length;

const RULES: Rules<LoadOptions> = {
  types: [
    (value) => isRecord(value) && Object.values(value).every(isText),
    `an object such as { zip: 'text' }`,
  ],
  dictionaries: [
    (value) =>
      isRecord(value) &&
      Object.entries(value).every(([name, list]) => isName(name) && isListOf(list, isText)),
    `an object such as { airport: ['origin', 'destination'] }`,
  ],
  columns: [isNames, 'a list of distinct column names'],
  addColumns: FLAG,
  replaceBy: [isNames, 'a list of distinct column names'],
  bulkId: [isName, 'a string that is not empty'],
  rejects: [isName, 'the path of a file'],
  signal: SIGNAL,
  onProgress: FUNCTION,
  format: oneOf(...FORMATS.map((format) => format.name)),
  delimiter: [
    (value) => isText(value) && /^[^"\r\n\x80-\uFFFF]$/.test(value),
    'one ASCII character, other than a quote or a line break',
  ],
  header: [
    (value) => typeof value === 'boolean' || isNames(value),
    'true, false or a list of distinct column names',
  ],
  skipLines: [(value) => Number.isSafeInteger(value) && Number(value) >= 0, 'a whole number from 0'],
  encoding: [(value) => isText(value) && encodingName(value) !== '', 'the name of an encoding'],
  quoting: FLAG,
  trim: FLAG,
  skipEmptyRows: FLAG,
  nullValues: [(value) => isListOf(value, isText), 'a list of strings'],
  decimalSeparator: oneOf('.', ','),
  dateOrder: oneOf(...DATE_ORDERS),
};

export function checkLoad(table: unknown, options: LoadOptions): void {
  if (!isName(table))
    throw new LexicolError('INVALID_ARGUMENT', 'A table name is a string that is not empty.');
  checkOptions(options, RULES);
}
