// The process's streams: results go to standard output, and all else to standard error.
import { LexicolError } from '../base/errors.js';
import { printable } from '../base/printable.js';
import { withFlagNames } from './load-flags.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

let progressDrawnMs: number | undefined;

/** A failed write is dealt with in `print`, and must not also end the process as an unhandled event. */
export function watchStreams(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
}

/** Draws a line that the next output replaces, on a terminal only. Without a `share`, it has no bar. */
export function showProgress(share: number | undefined, text: string): void {
  if (!process.stderr.isTTY || performance.now() - (progressDrawnMs ?? -Infinity) < REDRAW_MS) return;
  progressDrawnMs = performance.now();
  const done = Math.min(share ?? 0, 1);
  const bar = '█'.repeat(done * BAR_WIDTH).padEnd(BAR_WIDTH, '░');
  const line = share === undefined ? text : `${bar} ${String(Math.floor(done * 100)).padStart(3)}%  ${text}`;
  process.stderr.write(ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
}

export function clearProgress(): void {
  if (progressDrawnMs !== undefined) process.stderr.write(ERASE_LINE);
  progressDrawnMs = undefined;
}

/** Resolves when the text has been taken, so a slow reader holds the writer back; false if the reader has gone. */
export function print(text: string | Uint8Array): Promise<boolean> {
  clearProgress();
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (cause?: NodeJS.ErrnoException | null) => {
      if (!cause) resolve(true);
      else if (cause.code === 'EPIPE' || cause.code === 'ERR_STREAM_DESTROYED') resolve(false);
      else reject(new LexicolError('IO_ERROR', `Cannot write the output: ${cause.message}.`, { cause }));
    });
  });
}

export async function printLines(lines: readonly string[]): Promise<void> {
  await print(lines.map((line) => `${line}\n`).join(''));
}

/** Writes to standard error. Line breaks are the only control characters that pass. */
export function note(message: string): void {
  clearProgress();
  process.stderr.write(`${message.split('\n').map(printable).join('\n')}\n`);
}

/** An error that is not Lexicol's own is a fault in it, so its stack is shown. */
export function describeError(error: unknown): string {
  if (error instanceof LexicolError) return `error: ${withFlagNames(error.message)}`;
  return `error: ${error instanceof Error ? error.stack : String(error)}`;
}

export function reportError(error: unknown): void {
  note(describeError(error));
  process.exitCode = 1;
}
