import { parse } from 'node:path';
import type { Database } from '../api/database.js';
import type { StoreFlags } from './arguments.js';

/** `read` takes no lock. Only `create` makes a store, so that a mistyped path is otherwise an error. */
export type StoreUse = 'read' | 'change' | 'create';

/** Opens a store such that every value comes back exact. */
export async function openStore(path: string, use: StoreUse, flags: StoreFlags): Promise<Database> {
  if (use === 'change') await (await openStore(path, 'read', flags)).close();
  const [{ Database }] = await Promise.all([import('../api/database.js'), import('../node/platform.js')]);
  const { threads, memoryLimit, dictionaryIndex } = flags;
  const readOnly = use === 'read';
  // Whoever runs the command may use any file that the system allows.
  const allowedDirectories = [parse(process.cwd()).root];
  return Database.open(path, {
    readOnly,
    allowedDirectories,
    threads,
    memoryLimit,
    dictionaryIndex,
    int64: 'bigint',
    decimal: 'string',
  });
}

export async function withStore<T>(
  path: string,
  use: StoreUse,
  flags: StoreFlags,
  work: (db: Database) => Promise<T>,
): Promise<T> {
  const db = await openStore(path, use, flags);
  try {
    return await work(db);
  } finally {
    await db.close();
  }
}
