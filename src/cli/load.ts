import { type Command, Option } from 'commander';
import { LexicolError } from '../base/errors.js';
import { printable } from '../base/printable.js';
import type { LoadGuess, LoadOptions, LoadProgress, LoadReport } from '../load/options.js';
import { storeCommand, type StoreFlags } from './arguments.js';
import { interruptible } from './interrupt.js';
import { addLoadFlags, flagFor, loadOptionsOf, withFlagNames } from './load-flags.js';
import { withStore } from './open-store.js';
import { counted, formatBytes, formatDuration } from './output/amounts.js';
import { clearProgress, describeError, note, printLines, showProgress } from './terminal.js';

interface LoadFlags extends StoreFlags {
  readonly json?: boolean;
}

/** Finds a bad flag or a missing file before a store is made for it. */
async function checkRequest(
  command: Command,
  table: string,
  files: string[],
  options: LoadOptions,
): Promise<void> {
  const { checkLoad } = await import('../load/check-options.js');
  const { parseType } = await import('../base/data-type.js');
  const { nodeInputHost } = await import('../node/input-host.js');
  try {
    checkLoad(table, options);
    Object.values(options.types ?? {}).forEach(parseType);
  } catch (error) {
    if (!(error instanceof LexicolError)) throw error;
    command.error(describeError(error));
  }
  if (files.indexOf('-') !== files.lastIndexOf('-'))
    command.error('error: standard input can be read only once');
  for (const file of files) await nodeInputHost.open(file);
}

function onProgress({ rows, bytes, totalBytes }: LoadProgress): void {
  showProgress(totalBytes ? bytes / totalBytes : undefined, `${counted(rows, 'row')}, ${formatBytes(bytes)}`);
}

function warning({ option, message }: LoadGuess): string {
  const text = withFlagNames(message);
  const flag = flagFor(option);
  return `warning: ${text}${flag === undefined || text.includes(flag) ? '' : ` (See ${flag}.)`}`;
}

function summary(table: string, report: LoadReport, elapsedMs: number): string {
  if (report.skipped) return `Nothing was loaded: ${table} already holds this bulk.`;
  const facts = [counted(report.newStrings, 'new string')];
  if (report.relabelled > 0) facts.push(`${counted(report.relabelled, 'code')} relabelled`);
  if (report.replaced > 0) facts.push(`${counted(report.replaced, 'row')} replaced`);
  if (report.rejected > 0) facts.push(`${counted(report.rejected, 'row')} rejected`);
  return `Loaded ${counted(report.rows, 'row')} into ${table} in ${formatDuration(elapsedMs)}: ${facts.join(', ')}.`;
}

async function load(
  store: string,
  table: string,
  files: string[],
  flags: LoadFlags,
  command: Command,
): Promise<void> {
  const options = loadOptionsOf(command.opts());
  await checkRequest(command, table, files, options);
  const startMs = performance.now();
  const report = await interruptible((signal) =>
    withStore(store, 'create', flags, (db) => db.load(table, files, { ...options, signal, onProgress })),
  ).finally(() => {
    clearProgress();
    // After a bad row, a pipe that is still open would keep the process alive.
    if (files.includes('-')) process.stdin.destroy();
  });
  for (const guess of report.guesses) if (guess.unusual) note(warning(guess));
  await printLines([
    printable(flags.json ? JSON.stringify(report) : summary(table, report, performance.now() - startMs)),
  ]);
}

export function addLoadCommand(program: Command): void {
  const command = storeCommand(program, 'load', 'load files into a table, as one atomic bulk')
    .argument('<table>', 'made if absent, as is the store')
    .argument('<file...>', 'the input; - is standard input')
    .option('--json', 'print the whole report, with every guess, as JSON')
    .addOption(
      new Option('--dictionary-index <index>', 'for the dictionaries that this load makes').choices([
        'prefix-tree',
        'array-trie',
      ]),
    )
    .action(load);
  addLoadFlags(command);
}
