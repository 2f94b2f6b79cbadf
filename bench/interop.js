// Checks files against DuckDB in both directions, and times them beside it. Usage: node bench/interop.js [rows]
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { Database } from '../dist/index.js';

const FLIGHTS = path.join(import.meta.dirname, 'node_modules/vega-datasets/data/flights-3m.parquet');
const HARD_STRINGS = [
  '',
  ' ',
  'NULL',
  'null',
  '"',
  'a,b',
  'a\r\nb',
  '\t',
  '\uFEFFx',
  '=1+1',
  '007',
  '\\',
  '😀',
  '\uFFFF',
  '\u{10FFFF}',
  'a/b=%2F',
  '..',
];
/** Each column's type and, in DuckDB's SQL, its value in row `n`. */
const COLUMNS = {
  s: [
    'varchar',
    `case when n % 3 = 0 then hard[1 + n // 3 % ${HARD_STRINGS.length}] else 'é' || hash(n) % 90000 end`,
  ],
  k: ['varchar', `nullif(hard[1 + n % ${HARD_STRINGS.length}], '')`],
  b: ['boolean', 'n % 2 = 0'],
  i: ['integer', 'hash(n) % 4294967296 - 2147483648::hugeint'],
  l: ['bigint', 'hash(n) - 9223372036854775808::hugeint'],
  x: [
    'double',
    "case n % 50 when 1 then 'nan'::double when 2 then '-inf'::double else sin(n) * pow(10, n % 600 - 300) end",
  ],
  m: ['decimal(9,2)', '(n - 70000) * 0.07'],
  g: ['decimal(18,4)', '(n - 70000) * 123456789.0001'],
  w: ['decimal(38,10)', "(n - 70000) || '00000' || hash(n) % 1000000000000000 || '.0123456789'"],
  d: ['date', "date '0001-01-01' + (hash(n) % 3652058)::integer"],
  t: ['timestamp', "timestamp '1000-01-01' + to_microseconds((hash(n) % 200000000000000000)::bigint)"],
};
/** By default, enough for two row groups. */
const ROW_COUNT = Number(process.argv[2] ?? 140_000);

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-interop-'));
const at = (name) => path.join(folder, name);
const duck = await (
  await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' })
).connect();
const db = await Database.open(undefined, { threads: 1 });
const typesOf = (names) => `{${names.map((name) => `${name}: '${COLUMNS[name][0]}'`)}}`;

async function expectSame(label, left, right) {
  const sql = `select count(*)::integer from (((${left}) except all (${right})) union all ((${right}) except all (${left})))`;
  assert.equal((await duck.runAndReadAll(sql)).getRows()[0][0], 0, `${label}: rows differ`);
  console.log(`same: ${label}`);
}

async function makeTable() {
  const hard = HARD_STRINGS.map((text) => `'${text}'`);
  const values = Object.entries(COLUMNS).map(
    ([name, [type, value]], index) => `if(hash(n + ${index}) % 11 = 0, null, ${value})::${type} as ${name}`,
  );
  await duck.run(
    `create table t as select ${values} from (select range as n, [${hard}] as hard from range(${ROW_COUNT}))`,
  );
}

/** DuckDB's files in, and out again. */
async function checkImports() {
  const types = Object.fromEntries(Object.entries(COLUMNS).map(([name, [type]]) => [name, type]));
  const codecs = ['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw'];
  const files = [
    ...codecs.map((codec, index) => [
      `${codec}.parquet`,
      `(compression '${codec}', parquet_version v${1 + (index % 2)})`,
    ]),
    ['in.csv', ''],
    ['in.jsonl', ''],
  ];
  for (const [name, options] of files) {
    await duck.run(`copy t to '${at(name)}' ${options}`);
    await db.exec('drop table if exists t');
    await db.load('t', at(name), name.endsWith('.parquet') ? {} : { types });
    await db.export('t', at('back.parquet'));
    await expectSame(`DuckDB's ${name}`, 'from t', `from '${at('back.parquet')}'`);
  }
}

async function checkExports() {
  const columns = typesOf(Object.keys(COLUMNS));
  const csv = (name) =>
    `from read_csv('${at(name)}', columns = ${columns}, header = true, allow_quoted_nulls = false)`;
  // DuckDB's JSON reader rounds a fraction to a double, so long decimals are taken from each object's text.
  const digits = (name) =>
    `try_cast(regexp_extract(json::varchar, ',"${name}":([^,]+)', 1) as ${COLUMNS[name][0]}) as ${name}`;
  const json = (name) =>
    `select * exclude (json) replace (${digits('g')}, ${digits('w')}) ` +
    `from read_json('${at(name)}', columns = ${columns}) positional join read_json_objects('${at(name)}')`;
  for (const [name, read] of [
    ['t.csv', csv],
    ['t.tsv', csv],
    ['t.csv.gz', csv],
    ['t.json', json],
    ['t.jsonl', json],
  ]) {
    await db.export('t', at(name));
    await expectSame(name, 'from t', read(name));
  }
  // DuckDB reads Arrow files only through an extension that it must download, so these go by way of Parquet.
  for (const name of ['t.arrow', 't.arrows']) {
    await db.export('t', at(name));
    await db.load(name, at(name));
    await db.export(name, at('back.parquet'));
    await expectSame(`${name}, loaded again`, 'from t', `from '${at('back.parquet')}'`);
  }
  await db.export('t', at('t.parquet'));
  for (const name of Object.keys(COLUMNS)) {
    const extremes = (source) =>
      `from ${source} where ${name} = (select max(${name}) from t) or ${name} = (select min(${name}) from t)`;
    await expectSame(`Parquet statistics of ${name}`, extremes('t'), extremes(`'${at('t.parquet')}'`));
  }
}

async function checkDataSets() {
  const hive = (name) => `read_parquet('${at(name)}/**/*.parquet', hive_types = ${typesOf(['k', 'b'])})`;
  await db.export('t', at('set'), { partitionBy: ['k', 'b'] });
  await expectSame('partitions', 'from t', `select ${Object.keys(COLUMNS)} from ${hive('set')}`);
  await db.export('t', at('coded'), { partitionBy: ['k', 'b'], codes: true });
  const dictionary = `'${at('coded/dictionaries/t.s/*.parquet')}'`;
  await expectSame(
    'codes',
    'select s, k, l from t',
    `select value, k, l from ${hive('coded/rows')} left join ${dictionary} on s = code`,
  );
  const bound = (aggregate) => `(select ${aggregate}(code) from ${dictionary} where value like 'é1%')`;
  await expectSame(
    'a range of codes',
    "select l from t where s like 'é1%'",
    `select l from ${hive('coded/rows')} where s between ${bound('min')} and ${bound('max')}`,
  );
}

async function cpuMs(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return Math.round((user + system) / 1000);
}

async function checkFlights() {
  const times = {};
  const race = async (label, ours, sql) => {
    const [lexicol, duckdb] = [await cpuMs(ours), await cpuMs(() => duck.run(sql))];
    times[label] = { 'Lexicol, CPU ms': lexicol, 'DuckDB, CPU ms': duckdb };
  };
  const dictionaries = { airport: ['origin', 'destination'] };
  await race(
    'load Parquet',
    () => db.load('flights', FLIGHTS, { dictionaries }),
    `create table flights as from '${FLIGHTS}'`,
  );
  const airport = (await db.info()).dictionaries.find(({ name }) => name === 'airport');
  const airports = await duck.runAndReadAll(
    'select origin from flights union select destination from flights',
  );
  assert.deepEqual([airport.users.length, airport.stringCount], [2, airports.currentRowCount]);
  for (const name of ['f.parquet', 'f.csv', 'f.jsonl'])
    await race(
      `export ${name}`,
      () => db.export('flights', at(name)),
      `copy flights to '${at(`duck-${name}`)}'`,
    );
  await race(
    'load JSON Lines',
    () => db.load('again', at('f.jsonl')),
    `create table again as from '${at('f.jsonl')}'`,
  );
  const digest = (source) => `select count(*), sum(hash(f)) from ${source} f`;
  await expectSame(
    `flights, ${airport.stringCount} airports in one dictionary`,
    digest('flights'),
    digest(`'${at('f.parquet')}'`),
  );
  console.table(times);
}

try {
  await makeTable();
  await checkImports();
  await checkExports();
  await checkDataSets();
  await checkFlights();
} finally {
  fs.rmSync(folder, { recursive: true });
}
