import { CsvProblem } from '../../kernels/parse.js';
import type { Fault } from '../format.js';

const NO_QUOTING = 'If the file does not quote its fields, turn the quoting option off.';

/** Puts a `CsvProblem` in words. `field` counts from 0; for a wrong width it is the count of fields. */
export function describeProblem(
  problem: number,
  field: number,
  width: number,
): Omit<Fault, 'line' | 'record'> {
  const at = { code: 'INVALID_INPUT', field: field + 1 } as const;
  switch (problem) {
    case CsvProblem.wrongWidth: {
      const advice = field > width ? 'Quote fields that hold the delimiter' : 'Mend the row';
      const reason =
        `The row has ${field} field${field === 1 ? '' : 's'} instead of ${width}. ` +
        `${advice}, or set the delimiter, skipLines or rejects option.`;
      return { ...at, field: Math.min(field, width) + 1, reason };
    }
    case CsvProblem.textAfterQuote:
      return {
        ...at,
        reason: `Text follows a closing quote. Write a quote inside a quoted field twice. ${NO_QUOTING}`,
      };
    case CsvProblem.unclosedQuote:
      return { ...at, reason: `A quote opens here and is never closed. ${NO_QUOTING}` };
    default: {
      const reason =
        'The bytes are not valid UTF-8, or not valid in the chosen encoding. ' +
        'If the file has another encoding, name it with the encoding option, for example "windows-1252".';
      return { ...at, code: 'INVALID_STRING', reason };
    }
  }
}
