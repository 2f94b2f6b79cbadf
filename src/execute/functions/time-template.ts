// The templates of to_char, to_date and to_timestamp, such as `FMDay, DD Mon YYYY "at" HH24:MI`.
import { LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';

export interface TemplateField {
  /** In capitals. */
  readonly name: string;
  /** As written: its case is that of the word that it stands for. */
  readonly spelling: string;
  /** With `FM`, which leaves out padding. */
  readonly bare: boolean;
  /** `TH`, `th` or nothing. */
  readonly ordinal: string;
}

export type TemplatePiece = TemplateField | string;

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

/** All of PostgreSQL's fields, so that one which is not supported is never taken for plain text. Longer ones come first. */
const FIELDS = String.raw`A\.D\.|A\.M\.|AD|AM|B\.C\.|BC|CC|DAY|DDD|DD|DY|D|FF[1-6]|FX|HH24|HH12|HH|IDDD|ID|IW|IY{0,3}|J|MI|MM|MONTH|MON|MS|OF|P\.M\.|PM|Q|RM|SSSSS?|SS|TM|TZ[HM]?|US|WW|W|Y,YYY|Y{1,4}`;
const PIECE = new RegExp(
  String.raw`(FM|fm)?(Day|Dy|Month|Mon|${FIELDS}|${FIELDS.toLowerCase()})(TH|th)?|"((?:\\.|[^"])*)"?|\\(")|.`,
  'gsu',
);

export function parseTemplate(template: string, isSupported: (name: string) => boolean): TemplatePiece[] {
  return [...template.matchAll(PIECE)].map((match) => {
    const [whole, prefix, spelling, ordinal = '', inQuotes, quote] = match as (string | undefined)[];
    if (!spelling) return inQuotes?.replace(/\\(.)/gsu, '$1') ?? quote ?? whole ?? '';
    const name = spelling.toUpperCase();
    if (isSupported(name)) return { name, spelling, bare: prefix !== undefined, ordinal };
    const message = `The field ${spelling} of the template ${quoted(template)} is not supported. Put plain text in double quotes.`;
    throw new LexicolError('UNSUPPORTED', message);
  });
}
