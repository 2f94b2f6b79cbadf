// The engines, behind one interface. `run` ends when the whole answer is held in the engine's own columns, and
// `rows` gives it as arrays of JavaScript values, in parts.
import fs from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { Database } from '../../dist/index.js';

function remove(path) {
  for (const each of [path, `${path}.wal`]) fs.rmSync(each, { recursive: true, force: true });
}

export async function openLexicol(path, threads) {
  remove(path);
  const db = await Database.open(path, { threads });
  return {
    load: (table, file) => db.load(table, file, { dictionaries: { name: ['pkg'] } }),
    settle() {},
    run: (sql, options) => db.query(sql, [], options),
    async *rows(sql) {
      for await (const part of db.stream(sql)) yield part.toArrays();
    },
    storedBytes: async () => (await db.info()).storedBytes,
    close: () => db.close(),
  };
}

/** Without a path, in memory. */
export async function openDuckDb(path, threads) {
  if (path) remove(path);
  const instance = await DuckDBInstance.create(path ?? ':memory:', { threads: String(threads) });
  const connection = await instance.connect();
  const tables = new Set();
  return {
    async load(table, file) {
      const target = tables.has(table) ? `insert into ${table}` : `create table ${table} as`;
      tables.add(table);
      await connection.run(`${target} select * from read_csv($1)`, [file]);
    },
    // Moves what is still in the write-ahead log into the file.
    settle: () => connection.run('checkpoint'),
    run: (sql) => connection.run(sql),
    async *rows(sql) {
      yield* (await connection.stream(sql)).yieldRows();
    },
    storedBytes: () => fs.statSync(path).size,
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}
