import { LexicolError } from '../base/errors.js';
import { describeValue } from '../dictionary/options.js';

export const DEFAULT_COUNT = 100_000;
export const MIN_DISTINCT = 100;
export const MAX_COUNT = 5_000_000;
export const MAX_STRING_BYTES = 2 ** 20;
/** The list trie takes up to 16 bytes for each of these. */
const MAX_TOTAL_BYTES = 128 * 2 ** 20;

export function refuse(message: string): never {
  throw new LexicolError('INVALID_ARGUMENT', message);
}

export function checkWhole(name: string, value: unknown, least: number, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  return refuse(
    `The option ${name} must be a whole number from ${least} to ${most}, not ${describeValue(value)}.`,
  );
}

export function checkOptionNames(options: unknown, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    refuse(`Options must be an object, not ${describeValue(options)}.`);
  }
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown !== undefined)
    refuse(`${describeValue(unknown)} is no option. There are: ${names.join(', ')}.`);
}

export function checkTotalBytes(byteLength: number): void {
  if (byteLength <= MAX_TOTAL_BYTES) return;
  const message = `The lab takes up to ${MAX_TOTAL_BYTES / 2 ** 20} MiB of strings. Use fewer or shorter ones.`;
  throw new LexicolError('LIMIT_EXCEEDED', message);
}
