// Settles what a column's own cells leave open, the decimal mark and the order of day and month, or asks for it;
// and reports what was settled.
import { typeName } from '../base/data-type.js';
import { quoted } from '../base/printable.js';
import type { Guess } from '../formats/format.js';
import { describePlace, faultError } from '../formats/place.js';
import { Trait } from '../kernels/parse.js';
import type { ColumnSurvey } from './column-survey.js';
import type { LoadOptions } from './options.js';
import type { Example, Tally } from './tally.js';

const ORDER_WORDS: Record<string, string> = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** The leading tallies, if they disagree on some cell's value. */
function rivalsOf(survey: ColumnSurvey): Tally[] {
  const leaders = survey.leaders.filter(({ reading }) => reading.family === survey.plan.reading?.family);
  return leaders.length > 1 && leaders.some((tally) => tally.conventional) ? leaders : [];
}

/** The decimal marks of the columns that allow only one. */
export function settledMarks(surveys: readonly ColumnSurvey[]): Set<string | undefined> {
  const settled = surveys
    .map((survey) => survey.leaders)
    .filter((leaders) => leaders.length === 1)
    .flat();
  const numbers = settled.filter((tally) => tally.reading.family === 'number' && tally.conventional);
  return new Set(numbers.map((tally) => tally.reading.convention));
}

/** The mark for a column of values such as `1.234` or `1,234`; undefined if the user must say. */
export function markFor(survey: ColumnSurvey, settled: ReadonlySet<string | undefined>): string | undefined {
  const point = survey.leaders.find((tally) => tally.reading.convention === '.');
  const isPlain = point?.conventional && !(point.traits & Trait.grouped);
  // Semicolons are the sign of a country that writes decimal commas. Elsewhere 1.234 is never a thousand unasked.
  if (isPlain && point.conventional?.origin.delimiter !== ';') return settled.has(',') ? undefined : '.';
  return settled.size === 1 ? [...settled][0] : undefined;
}

/** Refuses a column whose values could mean two things. */
export function checkSettled(survey: ColumnSurvey, settled: ReadonlySet<string | undefined>): void {
  const rivals = rivalsOf(survey);
  const example = rivals.find((tally) => tally.conventional)?.conventional;
  const isNumber = rivals[0]?.reading.family === 'number';
  if (!example || (isNumber && markFor(survey, settled) !== undefined)) return;
  const choices = rivals.map(({ reading }) => `"${reading.convention}"`).join(' or ');
  const doubt = isNumber
    ? 'could have a fraction or a thousands separator'
    : `could be ${rivals.map(({ reading }) => ORDER_WORDS[reading.convention ?? '']).join(' or ')}`;
  const reason =
    `${quoted(example.text)} ${doubt}, and no value of column ${quoted(survey.start.name)} tells which. ` +
    `Set the ${isNumber ? 'decimalSeparator' : 'dateOrder'} option to ${choices}, or declare the column as text.`;
  throw faultError(example.origin, { ...example, code: 'INVALID_INPUT', reason });
}

function cite({ text, origin, line }: Example): string {
  return `${quoted(text)} (${describePlace(origin, line)})`;
}

export function guessesOf(survey: ColumnSurvey, options: LoadOptions): Guess[] {
  const { plan, breaker, start } = survey;
  const guesses: Guess[] = [];
  const note = (option: string, value: string, predicate: string, unusual = true): void => {
    guesses.push({
      option,
      value,
      column: start.name,
      message: `Column ${quoted(start.name)} ${predicate}.`,
      unusual,
    });
  };
  const type = typeName(plan.type);
  const cause = breaker
    ? `of ${cite(breaker)}`
    : survey.isAllNumbers && 'no number type holds all its values exactly';
  const because = cause && plan.type.kind === 'text' ? `, because ${cause}` : '';
  if (plan.origin === 'inferred' && start.stored?.origin !== 'inferred') {
    const isSurprising = because !== '' && (survey.isTextBySurprise || !breaker);
    note('types', type, `is ${type}${isSurprising ? because : ''}`, isSurprising);
  } else if (plan.origin === 'inferred' && start.stored && typeName(start.stored.type) !== type) {
    note('types', type, `widens from ${typeName(start.stored.type)} to ${type}${because}`);
  }
  const tally = survey.leaders.find(({ reading }) => reading === plan.reading);
  if (!tally) return guesses;
  const { conventional, missingWord, traits, reading } = tally;
  if (missingWord)
    note('nullValues', missingWord.text.trim(), `has NULL for words such as ${cite(missingWord)}`);
  if (traits & Trait.shortYear)
    note('types', type, 'has years of two digits, which are read as 1969 to 2068');
  if (traits & Trait.zone) note('types', type, 'has offsets from UTC, and is stored in UTC', false);
  if (reading.family === 'moment' && conventional && !options.dateOrder) {
    note('dateOrder', reading.convention, `has dates that are read ${ORDER_WORDS[reading.convention]}`);
  }
  const isGrouped = (traits & Trait.grouped) !== 0;
  if (reading.family === 'number' && (conventional || isGrouped) && !options.decimalSeparator) {
    const mark = reading.convention === '.' ? 'point' : 'comma';
    const predicate = `is read with a decimal ${mark}${isGrouped ? ' and thousands separators' : ''}`;
    note('decimalSeparator', reading.convention, predicate, isGrouped || mark === 'comma');
  }
  return guesses;
}
