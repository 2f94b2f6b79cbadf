import { assert } from '../base/errors.js';
import type { InputHost } from '../load/input-host.js';
import type { Files } from '../storage/files.js';

/** What the engine needs of the machine that it runs on. */
export interface Platform {
  openDirectory(path: string, options: { readOnly: boolean }): Promise<Files>;
  readonly inputs: InputHost;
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
