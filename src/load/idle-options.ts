import type { FormatOptions, ReadContext } from '../formats/format.js';
import { aboutFile } from '../formats/place.js';

const [CSV, JSON_TOO] = [
  ['csv', 'tsv'],
  ['csv', 'tsv', 'json', 'jsonl'],
];
const FORMATS_OF: Partial<Record<keyof FormatOptions, readonly string[]>> = {
  delimiter: CSV,
  header: CSV,
  skipLines: CSV,
  quoting: CSV,
  trim: CSV,
  skipEmptyRows: CSV,
  encoding: JSON_TOO,
  nullValues: JSON_TOO,
};

/** Warns of options that this input's format does not take. They are not refused, since a bulk may mix formats. */
export function noteIdleOptions(format: string, file: string | undefined, context: ReadContext): void {
  for (const [option, formats] of Object.entries(FORMATS_OF)) {
    if (context.options[option as keyof FormatOptions] === undefined || formats.includes(format)) continue;
    const message = aboutFile(file, `The ${option} option has no effect on ${format}.`);
    context.guess({ option, value: 'ignored', message, unusual: true });
  }
}
