// The shell's history file: one entry a line, the newest last. A shell works without it, so its faults pass.
import { appendFile, readFile, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import { printable } from '../../base/printable.js';

const HISTORY_SIZE = 1000;

function historyFile(): string {
  return process.env.LEXICOL_HISTORY ?? path.join(homedir(), '.lexicol_history');
}

/** The newest first. */
export async function readHistory(): Promise<string[]> {
  const text = await readFile(historyFile(), 'utf8').catch(() => '');
  const entries = text.split('\n').filter((entry) => entry !== '');
  const kept = entries.slice(-HISTORY_SIZE);
  if (entries.length > 2 * HISTORY_SIZE)
    await writeFile(historyFile(), `${kept.join('\n')}\n`).catch(() => undefined);
  return kept.reverse().map(printable);
}

export async function saveHistory(entries: readonly string[]): Promise<void> {
  await appendFile(historyFile(), `${entries.join('\n')}\n`, { mode: 0o600 }).catch(() => undefined);
}

/** A statement's lines as one entry, unless a comment or a quote that spans lines would then mean something else. */
export function historyEntries(lines: readonly string[]): string[] {
  const isPlain = (line: string): boolean =>
    !/['"]|--|\$\w*\$|\\'/.test(line.replace(/'[^'\\]*'|"[^"]*"/g, ''));
  const entries = lines.every(isPlain) ? [lines.map((line) => line.trim()).join(' ')] : lines;
  return entries.filter((entry) => entry.trim() !== '').map((entry) => entry.replaceAll('\t', ' '));
}
