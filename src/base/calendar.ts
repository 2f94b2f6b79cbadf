// A DATE is days since 1970-01-01, and a TIMESTAMP is microseconds since that day's midnight, with no time
// zone. Both use the proleptic Gregorian calendar, from year 1 to year 9999.

const MS_PER_DAY = 86_400_000;
export const MICROS_PER_DAY = 86_400_000_000n;
export const FIRST_DAY = -719_162;
export const LAST_DAY = 2_932_896;

const DATE_PATTERN = /^(\d{4})-(\d\d?)-(\d\d?)$/;
const TIMESTAMP_PATTERN =
  /^(\d{4}-\d\d?-\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d)(?:\.(\d{1,6})0*)?)?\s?(?:Z|([+-])(\d\d)(?::?(\d\d))?)?)?$/;

/** Undefined when the calendar has no such day. */
function daysFromCivil(year: number, month: number, day: number): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  const exists = year >= 1 && year <= 9999 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / MS_PER_DAY : undefined;
}

/** Reads `2024-02-29`. */
export function parseDate(text: string): number | undefined {
  const match = DATE_PATTERN.exec(text);
  return match ? daysFromCivil(Number(match[1]), Number(match[2]), Number(match[3])) : undefined;
}

/** Reads an ISO 8601 date, with or without a time. A time with an offset becomes the same instant in UTC. */
export function parseTimestamp(text: string): bigint | undefined {
  const match = TIMESTAMP_PATTERN.exec(text);
  const days = match ? parseDate(match[1]) : undefined;
  if (!match || days === undefined) return undefined;
  const [hour, minute, second, offsetHours, offsetMinutes] = [2, 3, 4, 7, 8].map((at) =>
    Number(match[at] ?? 0),
  );
  if (hour > 23 || minute > 59 || second > 59 || offsetHours > 15 || offsetMinutes > 59) return undefined;
  const offset = (match[6] === '-' ? -1 : 1) * (offsetHours * 60 + offsetMinutes);
  const seconds = days * 86_400 + (hour * 60 + minute - offset) * 60 + second;
  const micros = BigInt(seconds) * 1_000_000n + BigInt((match[5] ?? '').padEnd(6, '0'));
  const day = dayOfTimestamp(micros);
  return day >= FIRST_DAY && day <= LAST_DAY ? micros : undefined;
}

export function dayOfTimestamp(micros: bigint): number {
  return Number(micros / MICROS_PER_DAY) - (micros % MICROS_PER_DAY < 0n ? 1 : 0);
}

export function formatDate(days: number): string {
  return new Date(days * MS_PER_DAY).toISOString().slice(0, 10);
}

/** As `Date.toISOString` writes it, `2024-02-29T13:05:00.000Z`, with three more digits where they are needed. */
export function formatTimestamp(micros: bigint): string {
  const extra = ((micros % 1000n) + 1000n) % 1000n;
  const iso = new Date(Number((micros - extra) / 1000n)).toISOString();
  return extra === 0n ? iso : `${iso.slice(0, -1)}${String(extra).padStart(3, '0')}Z`;
}
