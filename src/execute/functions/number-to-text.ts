// to_char of a number, for templates such as `FM$999,990.00`.
import { type Decimal, formatDecimal, rescale } from '../../base/decimal.js';
import { LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';

const TEMPLATE = /^(FM)?([$€£¥ ]*)([90][90,G]*)(?:([.D])([90]*))?([%$€£¥ ]*)$/i;

/** Puts digits in the places of the template, from the right, for as long as there are any. */
function grouped(digits: string, places: string): string {
  let [text, left] = ['', digits.length];
  for (let at = places.length - 1; left > 0; at--)
    text = (/\d/.test(places[at]) ? digits[--left] : ',') + text;
  return text;
}

export function numberWriter(template: string): (number: Decimal) => string {
  const match = TEMPLATE.exec(template);
  if (!match) {
    const message = `The template ${quoted(template)} is not supported. Use FM, 9, 0, commas, a point, and $ or % around them.`;
    throw new LexicolError('UNSUPPORTED', message);
  }
  const [, bare, before, places, point, fractionPlaces = '', after] = match;
  const wholePlaces = places.replace(/\D/g, '');
  const paddedDigits = wholePlaces.replace(/^9+/, '').length;
  const keptFraction = bare ? fractionPlaces.lastIndexOf('0') + 1 : fractionPlaces.length;
  return ({ unscaled, scale }) => {
    const rounded = rescale(unscaled, scale, fractionPlaces.length);
    const [whole, allFraction = ''] = formatDecimal(
      rounded < 0n ? -rounded : rounded,
      fractionPlaces.length,
    ).split('.');
    const fraction = allFraction.replace(/0+$/, '').padEnd(keptFraction, '0');
    const digits = (whole === '0' && fraction !== '' ? '' : whole).padStart(paddedDigits, '0');
    const fits = digits.length <= wholePlaces.length;
    const left = (rounded < 0n ? '-' : '') + grouped(fits ? digits : '#'.repeat(wholePlaces.length), places);
    const right = fits ? fraction : '#'.repeat(fractionPlaces.length);
    const shownPoint = point && (fractionPlaces !== '' || !fits) ? '.' : '';
    return before + left.padStart(bare ? 0 : places.length + 1) + shownPoint + right + after;
  };
}
