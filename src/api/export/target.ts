// Where an export goes, and in which format.
import { LexicolError } from '../../base/errors.js';
import { printable } from '../../base/printable.js';
import type { Column } from '../../column/column.js';
import type { Encoder } from '../../formats/encoder.js';
import { formatNamedBy } from '../../formats/formats.js';
import { csvEncoder, jsonEncoder } from '../../formats/text/write-text.js';
import { checkOptions } from '../../base/option-rules.js';
import { EXPORT_FORMATS, EXPORT_RULES, type ExportOptions } from './options.js';

export interface Target {
  readonly path: string;
  readonly kind: 'file' | 'gzip' | 'directory';
  readonly format: (typeof EXPORT_FORMATS)[number];
  readonly options: ExportOptions;
}

function refuse(message: string): LexicolError {
  return new LexicolError('INVALID_ARGUMENT', message);
}

/** Refuses options that do not go together. */
export function targetOf(path: string, options: ExportOptions): Target {
  if (typeof path !== 'string' || path === '') throw refuse('An export needs the path of a file.');
  checkOptions(options, EXPORT_RULES);
  const isDataSet = options.partitionBy !== undefined || options.codes === true;
  const named = EXPORT_FORMATS.find((name) => name === formatNamedBy(path)?.name);
  const format = options.format ?? named ?? (isDataSet ? 'parquet' : undefined);
  if (!format) {
    const extensions = EXPORT_FORMATS.map((name) => `.${name}`).join(', ');
    throw refuse(
      `The name ${printable(path)} tells no format. End it with one of ${extensions}, or set the format option.`,
    );
  }
  if (isDataSet && format !== 'parquet')
    throw refuse('Only Parquet can have the partitionBy or codes option.');
  const forCsv = (['header', 'delimiter', 'spreadsheet'] as const).find(
    (name) => options[name] !== undefined,
  );
  if (forCsv && format !== 'csv' && format !== 'tsv')
    throw refuse(`The ${forCsv} option is for CSV, not for ${format}.`);
  return { path, format, options, kind: isDataSet ? 'directory' : /\.gz$/i.test(path) ? 'gzip' : 'file' };
}

export async function encoderFor(
  { path, format, options }: Target,
  emptyColumns: readonly Column[],
): Promise<Encoder> {
  switch (format) {
    case 'csv':
    case 'tsv':
      return csvEncoder(emptyColumns, {
        ...options,
        delimiter: options.delimiter ?? (format === 'tsv' ? '\t' : ','),
      });
    case 'json':
    case 'jsonl':
      return jsonEncoder(emptyColumns, format === 'json', {});
    case 'arrow': {
      const { arrowEncoder } = await import('../../formats/arrow/write-ipc.js');
      return arrowEncoder(emptyColumns, /\.arrows(?:\.gz)?$/i.test(path));
    }
    case 'parquet': {
      const { ParquetEncoder } = await import('../../formats/parquet/write-parquet.js');
      return new ParquetEncoder(emptyColumns);
    }
  }
}
