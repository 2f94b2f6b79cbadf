import { arrowFormat } from './arrow/read-ipc.js';
import { csvFormat, tsvFormat } from './csv/read-csv.js';
import type { Format } from './format.js';

export const FORMATS: readonly Format[] = [csvFormat, tsvFormat, arrowFormat];

/** The format that the first bytes show, or else the file's extension, or else CSV. */
export function detectFormat(head: Uint8Array, fileName = ''): Format {
  const extension = /\.(\w+)(?:\.gz)?$/.exec(fileName.toLowerCase())?.[1] ?? '';
  return (
    FORMATS.find((format) => format.recognises?.(head)) ??
    FORMATS.find((format) => format.extensions.includes(extension)) ??
    csvFormat
  );
}
