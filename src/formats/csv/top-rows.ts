// Tells titles, a header and data apart, from the first records of a file.
import { matchName } from '../../base/names.js';
import type { SampleRecord } from './parse-chunk.js';

const MAX_TITLE_RECORDS = 30;
/** Digits with the punctuation of numbers, dates and times; or a boolean. */
const VALUE_PATTERN = /^(?:[+-]?[.,]?\d[\d.,:/'\s+TZeE-]*|true|false)$/i;
const MISSING_PATTERN = /^(?:|NA|#?N\/A|NULL|null|\\N|NaN)$/;

function isValue(field: string): boolean {
  return VALUE_PATTERN.test(field.trim());
}

function isMissing(field: string): boolean {
  return MISSING_PATTERN.test(field.trim());
}

function filledCount({ fields }: SampleRecord): number {
  return fields.filter((field) => field.trim() !== '').length;
}

function commonestWidth(records: readonly SampleRecord[]): number {
  const counts = new Map<number, number>();
  let commonest = 0;
  for (const { fields } of records) {
    const count = (counts.get(fields.length) ?? 0) + 1;
    counts.set(fields.length, count);
    if (count >= (counts.get(commonest) ?? 0)) commonest = fields.length;
  }
  return commonest;
}

/** For each column that mostly holds numbers, dates or booleans below the first record, that record's field. */
function fieldsAboveValues([first, ...rest]: readonly SampleRecord[]): string[] {
  return first.fields.filter((field, index) => {
    const below = rest.map(({ fields }) => fields[index] ?? '').filter((other) => !isMissing(other));
    return !isMissing(field) && below.length > 0 && below.filter(isValue).length >= 0.5 * below.length;
  });
}

function areYears(fields: readonly string[]): boolean {
  const years = fields.map((field) => (/^\s*(?:1[89]|20)\d\d\s*$/.test(field) ? Number(field) : NaN));
  const step = years[1] - years[0];
  return step !== 0 && years.length > 1 && years.slice(1).every((year, at) => year - years[at] === step);
}

/** How the first record looks: surely names, years that serve as names, values, or text like the rest. */
type FirstRecord = 'names' | 'years' | 'values' | 'text';

export function judgeFirstRecord(
  records: readonly SampleRecord[],
  tableColumns: readonly string[],
): FirstRecord {
  const { fields } = records[0];
  const known = tableColumns.map((name) => ({ name }));
  const knownCount = fields.filter((field) => matchName(known, field.trim()).length > 0).length;
  if (knownCount > fields.length / 2) return 'names';
  const telling = records.length === 1 ? fields.filter(isValue) : fieldsAboveValues(records);
  if (telling.length === 0) return 'text';
  if (!telling.every(isValue)) return 'names';
  return areYears(telling) ? 'years' : 'values';
}

/** How many records lie above the header: notes of one cell or a few, over a record that reads as names. */
export function countTitles(records: readonly SampleRecord[], tableColumns: readonly string[]): number {
  const width = commonestWidth(records);
  const isNote = (record: SampleRecord): boolean =>
    filledCount(record) <= 1 ||
    record.fields.length < width - 1 ||
    (record.fields.length !== width && record.fields[0].startsWith('#'));
  const count = records.findIndex((record) => !isNote(record));
  if (width < 2 || count < 1 || count > MAX_TITLE_RECORDS) return 0;
  const table = records.slice(count);
  if (table[0].fields.length > width + 1) return 0;
  const verdict = judgeFirstRecord(table, tableColumns);
  if (verdict !== 'text') return verdict === 'values' ? 0 : count;
  // With nothing but text to go by, a header must not pass for a title.
  const last = records[count - 1];
  const isApart = last.end < table[0].start || filledCount(last) === 0;
  const isLone = records.slice(0, count).every((record) => filledCount(record) <= 1);
  const isRegular = table.length > 1 && table.every(({ fields }) => fields.length === width);
  const isPhrase = last.fields[0].includes(' ') || (width > 2 && last.fields[0] !== '');
  return isApart || (isLone && isRegular && isPhrase) ? count : 0;
}
