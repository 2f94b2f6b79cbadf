/** The units of time, by their own names, with PostgreSQL's other spellings. */
const SPELLINGS = {
  microsecond: 'microseconds us usec usecs usecond useconds',
  millisecond: 'milliseconds ms msec msecs msecond mseconds',
  second: 'seconds s sec secs',
  minute: 'minutes m min mins',
  hour: 'hours h hr hrs',
  day: 'days d',
  week: 'weeks w',
  month: 'months mon mons',
  quarter: 'qtr',
  year: 'years y yr yrs',
  decade: 'decades dec decs',
  century: 'centuries c cent',
  millennium: 'millennia mil mils',
};

export type TimeUnit = keyof typeof SPELLINGS;
/** What `extract` takes. */
export type TimeField = TimeUnit | 'dow' | 'isodow' | 'doy' | 'isoyear' | 'epoch';

export const TIME_UNITS = Object.keys(SPELLINGS) as readonly TimeUnit[];
export const TIME_FIELDS: readonly TimeField[] = [...TIME_UNITS, 'dow', 'isodow', 'doy', 'isoyear', 'epoch'];

/** The length of each unit that is shorter than a day. */
export const CLOCK_MICROS: Readonly<Partial<Record<TimeField, number>>> = {
  microsecond: 1,
  millisecond: 1e3,
  second: 1e6,
  minute: 6e7,
  hour: 3.6e9,
};

/** The length of each unit that is made of months. */
export const UNIT_MONTHS: Readonly<Partial<Record<TimeField, number>>> = {
  month: 1,
  quarter: 3,
  year: 12,
  decade: 120,
  century: 1200,
  millennium: 12_000,
};

const FIELDS_BY_SPELLING = new Map<string, TimeField>([
  ...TIME_FIELDS.map((field) => [field, field] as const),
  ...TIME_UNITS.flatMap((unit) => SPELLINGS[unit].split(' ').map((spelling) => [spelling, unit] as const)),
]);

export function timeField(spelling: string): TimeField | undefined {
  return FIELDS_BY_SPELLING.get(spelling.toLowerCase());
}
