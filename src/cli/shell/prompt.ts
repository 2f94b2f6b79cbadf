// The shell at a terminal.
import { createInterface, type Interface } from 'node:readline/promises';
import { LexicolError } from '../../base/errors.js';
import { describeError, note } from '../terminal.js';
import { complete } from './complete.js';
import { historyEntries, readHistory, saveHistory } from './history.js';
import { listColumns } from './relations.js';
import type { Shell } from './shell.js';

function promptOf({ pendingLines, store }: Shell): string {
  const prompt = store.isInTransaction ? 'lexicol*> ' : 'lexicol> ';
  return pendingLines.length > 0 ? '...> '.padStart(prompt.length) : prompt;
}

class Prompt {
  readonly #editor: Interface;
  readonly #screen = process.stdout.isTTY ? process.stdout : process.stderr;
  /** Lines that were typed or pasted ahead. Ctrl-C drops them. */
  readonly #queue: string[] = [];
  #running: AbortController | undefined;
  #wake: (() => void) | undefined;
  #isClosed = false;

  /** The editor reads `history`, newest first, but adds no lines to it: whole statements belong there. */
  constructor(
    readonly shell: Shell,
    readonly history: string[],
  ) {
    const completer = (line: string): Promise<[string[], string]> => this.#complete(line);
    this.#editor = createInterface({
      input: process.stdin,
      output: this.#screen,
      history,
      historySize: 0,
      completer,
    });
    this.#editor.on('line', (line) => {
      this.#queue.push(line);
      this.#wake?.();
    });
    this.#editor.on('close', () => {
      this.#isClosed = true;
      this.#wake?.();
    });
    this.#editor.on('SIGINT', () => this.#interrupt());
  }

  async run(): Promise<void> {
    try {
      while (!this.shell.hasQuit) {
        const line = await this.#nextLine();
        if (line === undefined) break;
        await this.#take(line);
      }
    } finally {
      if (this.#isClosed) this.#screen.write('\n');
      this.#editor.close();
    }
  }

  async #nextLine(): Promise<string | undefined> {
    if (this.#queue.length === 0 && !this.#isClosed) {
      await this.shell.store.releaseLock();
      this.#show();
    }
    while (this.#queue.length === 0 && !this.#isClosed)
      await new Promise<void>((wake) => (this.#wake = wake));
    return this.#queue.shift();
  }

  #show(): void {
    if (this.#isClosed) return;
    this.#editor.setPrompt(promptOf(this.shell));
    this.#editor.prompt(true);
  }

  async #take(line: string): Promise<void> {
    const lines = [...this.shell.pendingLines, line];
    this.#running = new AbortController();
    try {
      await this.shell.take(line, this.#running.signal);
    } catch (error) {
      note(error instanceof LexicolError && error.code === 'CANCELLED' ? 'Cancelled.' : describeError(error));
    }
    this.#running = undefined;
    if (this.shell.pendingLines.length > 0) return;
    const entries = historyEntries(lines).filter((entry) => entry !== this.history[0]);
    this.history.unshift(...entries.toReversed());
    if (entries.length > 0) await saveHistory(entries);
  }

  #interrupt(): void {
    this.#queue.length = 0;
    if (this.#running) return this.#running.abort();
    this.shell.discardPending();
    // What was typed stays on the screen, and the editor starts again below it.
    const typed = this.#editor.line;
    this.#editor.write(null, { ctrl: true, name: 'e' });
    this.#editor.write(null, { ctrl: true, name: 'u' });
    this.#screen.write(`${typed}^C\n`);
    this.#show();
  }

  async #complete(line: string): Promise<[string[], string]> {
    // Keywords still complete where there is no store yet.
    const columns = this.#running
      ? []
      : await this.shell.store
          .connection('read')
          .then(listColumns)
          .catch(() => []);
    return complete(line, columns);
  }
}

export async function runPrompt(shell: Shell): Promise<void> {
  await new Prompt(shell, await readHistory()).run();
}
