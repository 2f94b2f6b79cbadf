import { type Command, Option } from 'commander';
import { EXPORT_FORMATS, type ExportOptions } from '../api/export/options.js';
import type { QueryProgress } from '../api/options.js';
import { LexicolError } from '../base/errors.js';
import { printable } from '../base/printable.js';
import { collect, nameList, storeCommand, type StoreFlags } from './arguments.js';
import { interruptible } from './interrupt.js';
import { delimiter } from './load-flags.js';
import { withStore } from './open-store.js';
import { counted, formatBytes, formatDuration } from './output/amounts.js';
import { clearProgress, describeError, printLines, showProgress } from './terminal.js';

interface ExportFlags extends StoreFlags, ExportOptions {
  readonly param?: string[];
}

function onProgress({ rows, totalRows }: QueryProgress): void {
  showProgress(totalRows > 0 ? rows / totalRows : undefined, counted(rows, 'row'));
}

async function exportTo(
  store: string,
  source: string,
  file: string,
  flags: ExportFlags,
  command: Command,
): Promise<void> {
  const { threads, memoryLimit, param: parameters, header, ...rest } = flags;
  const options = { ...rest, parameters, header: header ? undefined : false };
  if (file === '-') command.error('error: to write to standard output, use lexicol query --format');
  const { targetOf } = await import('../api/export/target.js');
  try {
    targetOf(file, options);
  } catch (error) {
    if (!(error instanceof LexicolError)) throw error;
    command.error(describeError(error));
  }
  const startMs = performance.now();
  const { rows, bytes, files } = await interruptible((signal) =>
    withStore(store, 'read', { threads, memoryLimit }, (db) =>
      db.export(source, file, { ...options, signal, onProgress }),
    ),
  ).finally(clearProgress);
  const size = files === 1 ? formatBytes(bytes) : `${formatBytes(bytes)} in ${counted(files, 'file')}`;
  const elapsed = formatDuration(performance.now() - startMs);
  await printLines([printable(`Exported ${counted(rows, 'row')} to ${file} in ${elapsed}: ${size}.`)]);
}

export function addExportCommand(program: Command): void {
  storeCommand(program, 'export', 'write a table or an answer to a file, whole or not at all')
    .argument('<table or sql>', 'a table, a view or a query')
    .argument('<file>', 'replaced if it exists; a name that ends in .gz is gzipped')
    .addOption(
      new Option('-f, --format <format>', "by default, the file's name tells").choices(EXPORT_FORMATS),
    )
    .option('-p, --param <value>', 'the value of $1; repeat it for $2 and so on', collect)
    .option('--no-header', 'CSV: leave out the row of names')
    .option('--delimiter <character>', 'CSV: between fields; "tab" for a tab', delimiter)
    .option('--spreadsheet', 'CSV: keep text that starts like a formula as text')
    .option('--partition-by <columns>', 'a directory of Parquet files in Hive partitions', nameList)
    .option('--codes', 'a directory of Parquet files with text as integers, and its dictionaries')
    .action(exportTo);
}
