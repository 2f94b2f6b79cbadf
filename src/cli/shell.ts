import type { Command } from 'commander';
import {
  formatOption,
  RESULT_FORMATS,
  type ResultFormat,
  storeCommand,
  type StoreFlags,
} from './arguments.js';

export interface ShellFlags extends StoreFlags {
  readonly format: ResultFormat;
}

async function shell(store: string, flags: ShellFlags): Promise<void> {
  const { runShell } = await import('./shell/run-shell.js');
  await runShell(store, flags);
}

export function addShellCommand(program: Command): void {
  storeCommand(program, 'shell', 'run SQL interactively, or from standard input')
    .addOption(formatOption(RESULT_FORMATS))
    .action(shell);
}
