import type { Command } from 'commander';
import { printable } from '../base/printable.js';
import { storeCommand, type StoreFlags } from './arguments.js';
import { interruptible } from './interrupt.js';
import { withStore } from './open-store.js';
import { printLines } from './terminal.js';

async function backup(store: string, target: string, flags: StoreFlags): Promise<void> {
  await interruptible((signal) => withStore(store, 'read', flags, (db) => db.backup(target, { signal })));
  await printLines([printable(`Copied ${store} to ${target}.`)]);
}

export function addBackupCommand(program: Command): void {
  storeCommand(program, 'backup', 'copy the latest commit, also while another process writes')
    .argument('<target>', 'a new or empty directory')
    .action(backup);
}
