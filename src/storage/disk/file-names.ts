// Every name that a store gives a file. None comes from a user.

export const MANIFEST_NAME = 'lexicol.manifest';
/** The next manifest, until it is renamed into place. */
export const NEXT_MANIFEST_NAME = 'lexicol.manifest.next';
/** A lock may keep files whose names start with this. */
export const LOCK_PREFIX = 'lexicol.lock.';

/** What operating systems put into a folder that their users take to be empty. */
const SYSTEM_NAMES = ['.DS_Store', 'desktop.ini', 'Thumbs.db', 'lost+found'];

export function packName(packId: number): string {
  return `${String(packId).padStart(8, '0')}.lxpack`;
}

export function isPackName(name: string): boolean {
  return /^\d{8,}\.lxpack$/.test(name);
}

/** The names that keep a folder from becoming a new store. */
export function occupants(names: readonly string[]): string[] {
  return names.filter(
    (name) => name !== NEXT_MANIFEST_NAME && !name.startsWith(LOCK_PREFIX) && !SYSTEM_NAMES.includes(name),
  );
}
