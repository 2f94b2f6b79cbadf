// Runs the built `lexicol` command as a subprocess.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = path.resolve(import.meta.dirname, '../..');
export const MAIN = path.join(ROOT, 'dist/cli/main.js');

/** An empty folder that goes when the test ends, and the command with that folder as its working one. */
export function workspace() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-test-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  const at = (name) => path.join(folder, name);

  /** Leaves standard input open. */
  function start(...words) {
    const child = spawn(process.execPath, [MAIN, ...words], { cwd: folder });
    onTestFinished(() => void child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    child.stdin.on('error', () => undefined);
    const ended = once(child, 'close').then(([code, signal]) => ({ status: code ?? signal, ...output }));
    return { child, ended };
  }

  function pipe(input, ...words) {
    const { child, ended } = start(...words);
    child.stdin.end(input);
    return ended;
  }

  return { folder, at, start, pipe, lexicol: (...words) => pipe('', ...words) };
}
