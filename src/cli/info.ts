import type { Command } from 'commander';
import { printable } from '../base/printable.js';
import { formatOption, storeCommand, type StoreFlags } from './arguments.js';
import { withStore } from './open-store.js';
import { printLines } from './terminal.js';

async function info(store: string, flags: StoreFlags & { format: 'table' | 'json' }): Promise<void> {
  const report = await withStore(store, 'read', flags, (db) => db.info());
  if (flags.format === 'json') return printLines(JSON.stringify(report, null, 2).split('\n').map(printable));
  const { describeStore } = await import('./output/store-info.js');
  return printLines(describeStore(report));
}

export function addInfoCommand(program: Command): void {
  storeCommand(program, 'info', 'show the tables and dictionaries, and the space that they take')
    .addOption(formatOption(['table', 'json']))
    .action(info);
}
