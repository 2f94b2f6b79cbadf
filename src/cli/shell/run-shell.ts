import { existsSync } from 'node:fs';
import { LexicolError } from '../../base/errors.js';
import { inputLines } from '../input-lines.js';
import type { ShellFlags } from '../shell.js';
import { note } from '../terminal.js';
import { runPrompt } from './prompt.js';
import { Shell } from './shell.js';
import { StoreSession } from './store-session.js';

/** Stops at the first error, since later statements may rely on the one that failed. */
async function runPiped(shell: Shell): Promise<void> {
  let lineNumber = 0;
  let firstLine = 1;
  try {
    for await (const line of inputLines()) {
      lineNumber++;
      if (shell.pendingLines.length === 0) firstLine = lineNumber;
      await shell.take(line);
      if (shell.hasQuit) break;
    }
    await shell.finish();
  } catch (cause) {
    if (!(cause instanceof LexicolError) || lineNumber === 0) throw cause;
    throw new LexicolError(cause.code, `${cause.message}\nStopped at the input's line ${firstLine}.`, {
      cause,
    });
  }
  if (shell.store.isInTransaction) {
    throw new LexicolError(
      'INVALID_TRANSACTION',
      'The input ended without COMMIT, so its transaction was rolled back.',
    );
  }
}

async function runInteractive(shell: Shell): Promise<void> {
  const { store } = shell;
  if (existsSync(store.path)) await store.connection('read');
  else note(`There is no store at ${store.path} yet. CREATE TABLE makes one.`);
  note('End SQL with a semicolon. Type .help for more.');
  await runPrompt(shell);
  if (store.isInTransaction) note('The open transaction was rolled back.');
}

export async function runShell(path: string, flags: ShellFlags): Promise<void> {
  const shell = new Shell(new StoreSession(path, flags), flags.format);
  try {
    await (process.stdin.isTTY ? runInteractive(shell) : runPiped(shell));
  } finally {
    await shell.store.close();
  }
}
