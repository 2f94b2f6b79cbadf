// Deciding what a folder is, before anything is written to it.
import { LexicolError } from '../../base/errors.js';
import { printable, quoted } from '../../base/printable.js';
import { isPackName, MANIFEST_NAME, NEXT_MANIFEST_NAME, occupants, packName } from './file-names.js';
import { damaged, type Files } from '../files.js';
import { type ManifestFile, readManifestFile } from './manifest-file.js';
import type { Manifest } from './manifest.js';

export function notAStore(files: Files, reason: string): LexicolError {
  return new LexicolError('NOT_A_STORE', `${printable(files.location)} is not a store: ${reason}.`);
}

/** The folder's manifest, or undefined if the folder is empty. Refuses a folder that holds something else. */
export async function findManifest(files: Files): Promise<ManifestFile | undefined> {
  const found = await readManifestFile(files);
  if (found) return found;
  const names = occupants(await files.list());
  if (names.length === 0) return undefined;
  // Another process has just made the store.
  if (names.includes(MANIFEST_NAME)) return readManifestFile(files);
  if (names.some(isPackName)) throw damaged(files, MANIFEST_NAME, 'it is missing');
  throw notAStore(
    files,
    `it holds other files, such as ${quoted(names[0])}. Choose an empty or new directory`,
  );
}

/** Removes what a writer that was killed or cut off left behind. The caller holds the lock. */
export async function removeLeftovers(files: Files, manifest: Manifest): Promise<void> {
  // That writer may have renamed this manifest without syncing. The one before it needs the leftovers.
  await files.syncNames();
  const used = new Set(manifest.packs.map(([packId]) => packName(packId)));
  for (const name of await files.list()) {
    if (name === NEXT_MANIFEST_NAME || (isPackName(name) && !used.has(name))) await files.remove(name);
  }
}
