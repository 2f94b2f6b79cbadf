import { arrowFormat } from './arrow/read-ipc.js';
import { csvFormat, tsvFormat } from './csv/read-csv.js';
import type { Format } from './format.js';
import { jsonFormat, jsonLinesFormat } from './json/read-json.js';
import { parquetFormat } from './parquet/read-parquet.js';

export const FORMATS: readonly Format[] = [
  csvFormat,
  tsvFormat,
  jsonFormat,
  jsonLinesFormat,
  arrowFormat,
  parquetFormat,
];

/** The format that a file's extension stands for, gzipped or not. */
export function formatNamedBy(fileName: string): Format | undefined {
  const extension = /\.(\w+)(?:\.gz)?$/.exec(fileName.toLowerCase())?.[1] ?? '';
  return FORMATS.find((format) => format.extensions.includes(extension));
}

/** The format that the first bytes show, or else the file's extension, or else CSV. */
export function detectFormat(head: Uint8Array, fileName = ''): Format {
  return FORMATS.find((format) => format.recognises?.(head)) ?? formatNamedBy(fileName) ?? csvFormat;
}
