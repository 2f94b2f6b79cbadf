// The Gregorian calendar in integer arithmetic. Days count from 1970-01-01.

/** From 0000-03-01. A year that starts in March has its leap day last. */
const DAYS_BEFORE_1970 = 719_468;
const DAYS_PER_YEAR = 365.2425;

export interface Civil {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

function firstOfMarch(year: number): number {
  return (
    365 * year + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400) - DAYS_BEFORE_1970
  );
}

/** From March on, every five months have 153 days. */
function daysBefore(monthFromMarch: number): number {
  return Math.floor((153 * monthFromMarch + 2) / 5);
}

/** A month or day outside its usual range carries over. */
export function dayOf(year: number, month: number, day: number): number {
  const carry = Math.floor((month - 3) / 12);
  return firstOfMarch(year + carry) + daysBefore(month - 3 - 12 * carry) + day - 1;
}

export function civilOf(days: number): Civil {
  let year = Math.floor((days + DAYS_BEFORE_1970) / DAYS_PER_YEAR) + 1;
  while (firstOfMarch(year) > days) year--;
  const dayFromMarch = days - firstOfMarch(year);
  const monthFromMarch = Math.floor((5 * dayFromMarch + 2) / 153);
  return {
    year: monthFromMarch < 10 ? year : year + 1,
    month: ((monthFromMarch + 2) % 12) + 1,
    day: dayFromMarch - daysBefore(monthFromMarch) + 1,
  };
}

export function daysInMonth(year: number, month: number): number {
  return dayOf(year, month + 1, 1) - dayOf(year, month, 1);
}

/** A day that the month reached does not have becomes its last. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilOf(days);
  return Math.min(dayOf(year, month + months, day), dayOf(year, month + months + 1, 0));
}

/** 1 for Monday to 7 for Sunday. */
export function isoWeekday(days: number): number {
  return days + 4 - 7 * Math.floor((days + 3) / 7);
}

export function dayOfYear(days: number): number {
  return days - dayOf(civilOf(days).year, 1, 0);
}

/** The day whose year an ISO week belongs to. */
export function thursdayOf(days: number): number {
  return days + 4 - isoWeekday(days);
}
