// TPC-H at a larger size, made of copies of a small data set whose keys are shifted from copy to copy.
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { Database } from '../../dist/index.js';
import { remove } from '../standard/measure.js';

/** The table whose key a column holds. Nations and regions are not copied. */
const KEYS = { suppkey: 'supplier', custkey: 'customer', partkey: 'part', orderkey: 'orders' };
const SINGLE_TABLES = ['nation', 'region'];
/** These spell their row's key in nine digits, as in Customer#000000001. */
const NAMES_OF_KEYS = ['c_name', 's_name'];

function readSchema(source) {
  const sql = fs.readFileSync(path.join(source, 'schema.sql'), 'utf8');
  const tables = [...sql.matchAll(/create table (\w+) \((.*)\)/gi)].map(([, name, columns]) => ({
    name,
    columns: columns.split(', ').map((column) => column.split(' ')[0]),
  }));
  return { sql, tables };
}

function readRows(source, table) {
  const text = gunzipSync(fs.readFileSync(path.join(source, `${table}.tbl.gz`))).toString();
  return text
    .trimEnd()
    .split('\n')
    .map((line) => line.split('|').slice(0, -1));
}

function fieldInCopy(column, lastKeys) {
  const step = lastKeys[KEYS[column.split('_')[1]]];
  if (step) return (field, copy) => Number(field) + copy * step;
  if (!NAMES_OF_KEYS.includes(column)) return (field) => field;
  return (field, copy, key) => field.slice(0, -9) + String(key).padStart(9, '0');
}

/** Writes a CSV file for each table into `folder`, unless an earlier run has. */
export function writeTables(source, folder, copies) {
  const { tables } = readSchema(source);
  const lastKeys = {};
  for (const table of Object.values(KEYS)) lastKeys[table] = Number(readRows(source, table).at(-1)[0]);
  fs.mkdirSync(folder, { recursive: true });
  for (const { name, columns } of tables) {
    const file = path.join(folder, `${name}.csv`);
    if (fs.existsSync(file)) continue;
    const rows = readRows(source, name);
    const fields = columns.map((column) => fieldInCopy(column, lastKeys));
    fs.writeFileSync(`${file}.part`, `${columns.join('|')}\n`);
    for (let copy = 0; copy < (SINGLE_TABLES.includes(name) ? 1 : copies); copy++) {
      const lines = rows.map((row) => {
        const key = fields[0](row[0], copy);
        return `${row.map((field, index) => fields[index](field, copy, key)).join('|')}\n`;
      });
      fs.appendFileSync(`${file}.part`, lines.join(''));
    }
    fs.renameSync(`${file}.part`, file);
  }
}

async function buildLexicol(store, { sql, tables }, folder) {
  const db = await Database.open(store);
  await db.exec(sql);
  for (const { name } of tables)
    await db.load(name, path.join(folder, `${name}.csv`), { delimiter: '|', trim: false });
  await db.close();
}

async function buildDuckDb(store, { sql, tables }, folder) {
  const instance = await DuckDBInstance.create(store);
  const connection = await instance.connect();
  await connection.run(sql);
  for (const { name } of tables) {
    const file = path.join(folder, `${name}.csv`);
    await connection.run(`insert into ${name} from read_csv($1, delim = '|', all_varchar = true)`, [file]);
  }
  await connection.run('checkpoint');
  connection.closeSync();
  instance.closeSync();
}

/** The path of the `lexicol` or `duckdb` store in `folder`. With `reuse`, one that exists is not built again. */
export async function buildStore(kind, source, folder, reuse) {
  const store = path.join(folder, `store.${kind}`);
  if (reuse && fs.existsSync(store)) return store;
  console.error(`Building ${store}…`);
  const draft = `${store}.part`;
  remove(draft);
  await { lexicol: buildLexicol, duckdb: buildDuckDb }[kind](draft, readSchema(source), folder);
  remove(store);
  fs.renameSync(draft, store);
  return store;
}
