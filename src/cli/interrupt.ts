import { LexicolError } from '../base/errors.js';
import { note } from './terminal.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/**
 * Lets Ctrl-C or SIGTERM cancel work that writes, so that it can clean up; a second one ends the process at once.
 * The process then ends by that signal, which is what stops a calling shell's loop.
 */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const stopListening = (): void => SIGNALS.forEach((name) => process.off(name, cancel));
  function cancel(name: NodeJS.Signals): void {
    stopListening();
    controller.abort(name);
  }
  for (const name of SIGNALS) process.on(name, cancel);
  try {
    return await work(controller.signal);
  } catch (error) {
    if (controller.signal.aborted && error instanceof LexicolError && error.code === 'CANCELLED') {
      note('Cancelled. Nothing was changed.');
      process.kill(process.pid, controller.signal.reason as NodeJS.Signals);
    }
    throw error;
  } finally {
    stopListening();
  }
}
