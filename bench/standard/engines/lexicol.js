import { Database } from '../../../dist/bundle/index.js';
import { linesOf } from '../digest.js';
import { remove } from '../measure.js';

export async function openLexicol({ store, threads }) {
  remove(store);
  const db = await Database.open(store, { threads });
  return {
    db,
    async load(table, files) {
      for (const file of files) await db.load(table, file, { dictionaries: { name: ['pkg'] } });
    },
    run: (query, round) => db.query(query.sql(round)),
    rows: (result) => result.toArrays(),
    async *lines(query, round) {
      for await (const part of db.stream(query.sql(round))) yield linesOf(part.toArrays());
    },
    async bytes() {
      const { storedBytes, cachedBytes } = await db.info();
      return { stored: storedBytes, memory: cachedBytes };
    },
    async close() {
      await db.close();
      remove(store);
    },
  };
}
