import type { Command } from 'commander';
import { namedList, storeCommand, type StoreFlags } from './arguments.js';
import { interruptible } from './interrupt.js';
import { withStore } from './open-store.js';
import { formatBytes } from './output/amounts.js';
import { printLines } from './terminal.js';

interface CompactFlags extends StoreFlags {
  readonly clusterBy?: Record<string, string[]>;
}

function compact(store: string, flags: CompactFlags): Promise<void> {
  return interruptible((signal) =>
    withStore(store, 'change', flags, async (db) => {
      const before = await db.info();
      await db.compact({ clusterBy: flags.clusterBy, signal });
      const after = await db.info();
      await printLines([
        `Compacted from ${formatBytes(before.storedBytes)} to ${formatBytes(after.storedBytes)}.`,
      ]);
    }),
  );
}

export function addCompactCommand(program: Command): void {
  storeCommand(program, 'compact', 'drop deleted rows and unused strings, and spread the codes again')
    .option(
      '--cluster-by <table=columns>',
      'sort a table, so that ranges skip segments; repeatable',
      namedList,
    )
    .action(compact);
}
