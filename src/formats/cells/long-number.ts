// The slow way for the few numbers that have too many digits, or too large an exponent, for the kernel.
import { type DataType, scaleOf } from '../../base/data-type.js';
import { parseDecimal, rescale } from '../../base/decimal.js';
import { exactLimits } from '../../base/scalar.js';

/** `toPrecision` gives no more. */
const MAX_PRINTED_DIGITS = 100;

/** A number that the kernel has accepted, with a point for its mark and no thousands separators. */
export function plainSpelling(written: string, decimalMark: string): string {
  return written
    .replace('\u2212', '-')
    .replace(decimalMark === '.' ? /[^\d.eE+-]/g : /[^\d,eE+-]/g, '')
    .replace(',', '.');
}

function significantDigits(spelling: string): string {
  const digits = spelling.split(/e/i, 1)[0].replace(/\D/g, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end).replace(/^0+/, '');
}

/** Whether the nearest double prints as the same digits: at its shortest, or for `1.0…56e-01` at that length. */
export function fitsDouble(spelling: string): boolean {
  const value = Number(spelling);
  const digits = significantDigits(spelling);
  if (!Number.isFinite(value) || digits.length > MAX_PRINTED_DIGITS) return false;
  if (digits === significantDigits(String(value))) return true;
  return /e/i.test(spelling) && digits === significantDigits(value.toPrecision(digits.length));
}

/** Undefined when the type cannot hold every digit. */
export function exactValue(spelling: string, type: DataType): bigint | undefined {
  const decimal = parseDecimal(spelling);
  if (!decimal) return undefined;
  const value = rescale(decimal.unscaled, decimal.scale, scaleOf(type));
  const [least, greatest] = exactLimits(type);
  const isWhole = rescale(value, scaleOf(type), decimal.scale) === decimal.unscaled;
  return isWhole && value >= least && value <= greatest ? value : undefined;
}
