// DuckDB-Wasm as it runs under Node: one thread, in memory.
import { createRequire } from 'node:module';
import { linesOf } from '../digest.js';
import { literal } from '../queries.js';

const require = createRequire(import.meta.url);

function rowsOf(table) {
  const columns = table.schema.fields.map((_, index) => [...table.getChildAt(index)]);
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}

export async function openDuckDbWasm() {
  const duckdb = require('@duckdb/duckdb-wasm/dist/duckdb-node-blocking.cjs');
  const bundle = (name) => ({ mainModule: require.resolve(`@duckdb/duckdb-wasm/dist/duckdb-${name}.wasm`) });
  const bundles = { mvp: bundle('mvp'), eh: bundle('eh') };
  const db = await duckdb.createDuckDB(bundles, new duckdb.VoidLogger(), duckdb.NODE_RUNTIME);
  await db.instantiate();
  const connection = db.connect();
  const run = (query, round) => connection.query(query.sql(round));
  return {
    load(table, files) {
      for (const [index, file] of files.entries()) {
        const target = index > 0 ? `insert into ${table}` : `create table ${table} as`;
        connection.query(`${target} select * from read_csv(${literal(file)})`);
      }
    },
    run,
    rows: rowsOf,
    lines: (query, round) => [linesOf(rowsOf(run(query, round)))],
    close() {
      connection.close();
      db.reset();
    },
  };
}
