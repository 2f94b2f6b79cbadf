import type { Command } from 'commander';
import { LexicolError } from '../base/errors.js';
import { printable } from '../base/printable.js';
import { storeCommand, type StoreFlags } from './arguments.js';
import { withStore } from './open-store.js';
import { counted, formatBytes } from './output/amounts.js';
import { printLines } from './terminal.js';

async function verify(store: string, flags: StoreFlags): Promise<void> {
  const { problems, fileCount, byteCount } = await withStore(store, 'read', flags, (db) => db.verify());
  if (problems.length > 0) {
    const heading = `The store has ${counted(problems.length, 'problem')}:`;
    throw new LexicolError('CORRUPT', [heading, ...problems.map(printable)].join('\n  '));
  }
  await printLines([
    `The store is sound: ${formatBytes(byteCount)} in ${counted(fileCount, 'data file')} checked.`,
  ]);
}

export function addVerifyCommand(program: Command): void {
  storeCommand(program, 'verify', 'check every checksum and invariant').action(verify);
}
