// The engines, reading stores that are already built. `answer` gives exact numbers as text or bigints.
import { DuckDBInstance, DuckDBTypeId } from '@duckdb/node-api';
import { Database } from '../../dist/index.js';

async function openLexicol(store, threads) {
  const db = await Database.open(store, { threads, readOnly: true, int64: 'bigint', decimal: 'string' });
  return {
    run: (sql) => db.query(sql),
    answer: async (sql) => ({ rows: (await db.query(sql)).toArrays() }),
    plan: async (sql) => (await db.query(`explain analyze ${sql}`)).toArrays().join('\n'),
    close: () => db.close(),
  };
}

async function openDuckDb(store, threads, inMemory) {
  const instance = await DuckDBInstance.create(':memory:', { threads: String(threads) });
  const connection = await instance.connect();
  await connection.run(`attach '${store.replaceAll("'", "''")}' as stored (read_only)`);
  await connection.run(inMemory ? 'copy from database stored to memory; detach stored' : 'use stored');
  return {
    run: (sql) => connection.run(sql),
    async answer(sql) {
      const reader = await connection.runAndReadAll(sql);
      const columns = reader
        .columnNames()
        .map((name, index) => ({ name, isDouble: reader.columnTypeId(index) === DuckDBTypeId.DOUBLE }));
      return { columns, rows: reader.getRowsJson() };
    },
    plan: async (sql) => (await connection.runAndReadAll(`explain analyze ${sql}`)).getRows()[0][1],
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}

export const ENGINES = {
  lexicol: { store: 'lexicol', open: openLexicol },
  memory: { store: 'duckdb', open: (store, threads) => openDuckDb(store, threads, true) },
  file: { store: 'duckdb', open: (store, threads) => openDuckDb(store, threads, false) },
};
