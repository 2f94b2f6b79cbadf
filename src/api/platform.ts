import { assert } from '../base/errors.js';
import type { Threads } from '../base/threads.js';
import type { InputHost } from '../load/input-host.js';
import type { Files } from '../storage/files.js';
import type { OutputHost } from './export/output-host.js';

/** A value that follows a call through all that it awaits or schedules, as Node's `AsyncLocalStorage` does. */
export interface CallContext {
  run<T>(value: object, work: () => T): T;
  getStore(): object | undefined;
  /** Stops following until the next `run`. Following slows every promise of the process. */
  disable(): void;
}

export interface ThreadPool extends Threads {
  close(): Promise<void>;
}

/** What the engine needs of the machine that it runs on. */
export interface Platform {
  openDirectory(path: string, options: { readOnly: boolean }): Promise<Files>;
  readonly inputs: InputHost;
  readonly outputs: OutputHost;
  newCallContext(): CallContext;
  /** Starts no thread before there is work for it. The default count is that of the available cores. */
  newThreadPool(count?: number): ThreadPool;
}

let installed: Platform | undefined;

/** The package's entry point calls this on import. */
export function setPlatform(platform: Platform): void {
  installed = platform;
}

export function platform(): Platform {
  assert(installed, 'the entry point has set a platform');
  return installed;
}
