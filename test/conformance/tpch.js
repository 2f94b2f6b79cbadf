// The 22 TPC-H queries, with PostgreSQL (PGlite) supplying the answers.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { PGlite } from '@electric-sql/pglite';
import { Database } from '../../dist/index.js';

const DATE_TYPE = 1082;
/** Without these, PostgreSQL takes minutes over the correlated subqueries. */
const ORACLE_INDEXES = [
  'lineitem (l_partkey, l_suppkey)',
  'lineitem (l_orderkey)',
  'partsupp (ps_partkey)',
  'orders (o_custkey)',
];

async function loadTables(folder, db, postgres) {
  const schema = fs.readFileSync(path.join(folder, 'schema.sql'), 'utf8');
  await db.exec(schema);
  await postgres.exec(schema);
  for (const [, table] of schema.matchAll(/create table (\w+)/gi)) {
    const file = path.join(folder, `${table}.tbl.gz`);
    const { columns } = await db.query(`select * from ${table}`);
    await db.load(table, file, { format: 'csv', delimiter: '|', header: columns.map(({ name }) => name) });
    const blob = new Blob([gunzipSync(fs.readFileSync(file)).toString().replaceAll('|\n', '\n')]);
    await postgres.query(`copy ${table} from '/dev/blob' (delimiter '|')`, [], { blob });
  }
  await postgres.exec(`${ORACLE_INDEXES.map((index) => `create index on ${index};`).join('')} analyze`);
}

/** Exact types must agree in every digit, and doubles in twelve. */
function sameValue(ours, theirs, type) {
  if (ours === null || theirs === null) return ours === theirs;
  if (type === 'double') return Math.abs(ours - Number(theirs)) <= 1e-12 * Math.abs(ours);
  return String(ours) === String(theirs);
}

export async function checkTpch(folder, runCase) {
  const db = await Database.open(undefined, { int64: 'bigint', decimal: 'string' });
  const postgres = await PGlite.create();
  await loadTables(folder, db, postgres);
  const queries = fs.readFileSync(path.join(folder, 'queries.sql'), 'utf8').trim().split('\n');
  for (const [index, sql] of queries.entries()) {
    await runCase(`query ${index + 1}`, async () => {
      const expected = await postgres.query(sql, [], {
        rowMode: 'array',
        parsers: { [DATE_TYPE]: (text) => text },
      });
      const result = await db.query(sql);
      assert.deepEqual(
        result.columns.map(({ name }) => name),
        expected.fields.map(({ name }) => name),
      );
      assert.equal(result.rowCount, expected.rows.length);
      for (const [at, row] of result.toArrays().entries()) {
        const same = row.every((value, column) =>
          sameValue(value, expected.rows[at][column], result.columns[column].type),
        );
        assert.ok(same, `Row ${at + 1} is ${row}, not ${expected.rows[at]}.`);
      }
    });
  }
  await Promise.all([db.close(), postgres.close()]);
}
