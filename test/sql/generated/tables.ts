// Three small tables with the same columns. Few distinct values make ties and join partners likely.
import fc from 'fast-check';
import { Twins } from '../../support/oracle.js';
import { hardString } from '../../support/strings.js';

/** PostgreSQL cannot hold NUL. */
const text = hardString.filter(({ length }) => length < 1000).map((string) => string.replaceAll('\0', 'A'));
const small = fc.integer({ min: -2, max: 5 });

/** `kind` is what the query writer knows: see expressions.ts. Doubles are quarters, so that sums are exact. */
export const COLUMNS = [
  { name: 'i', type: 'integer', kind: 'int', values: small },
  { name: 'j', type: 'bigint', kind: 'int', values: small },
  {
    name: 'b',
    type: 'bigint',
    kind: 'exact',
    values: small.map((n) => BigInt(n) + (n > 2 ? 2n ** 53n - 3n : 0n)),
  },
  {
    name: 'd',
    type: 'decimal(6,2)',
    kind: 'exact',
    values: small.map((n) => (n * (n % 2 ? 0.35 : 1)).toFixed(2)),
  },
  { name: 'f', type: 'double', kind: 'double', values: small.map((n) => n * 0.75) },
  { name: 's', type: 'text', kind: 'text' },
  { name: 'u', type: 'text', kind: 'text' },
  {
    name: 'due',
    type: 'date',
    kind: 'date',
    values: fc.constantFrom('2024-02-29', '2024-03-01', '2024-01-31', '1969-12-31'),
  },
  { name: 'ok', type: 'boolean', kind: 'bool', values: fc.boolean() },
];

/** The columns of each table that are in the shared dictionary. The others have one of their own. */
const SHARED = { t1: ['s'], t2: ['s', 'u'], t3: [] };
export const TABLE_NAMES = Object.keys(SHARED);

const deletion = fc.tuple(
  fc.constantFrom(...TABLE_NAMES),
  fc.constantFrom('false', 'ok', 'i < 1', 's is not null'),
);

/** The words that the tables and the queries draw from, each table's bulks, and rows to delete afterwards. */
export const contents = fc.uniqueArray(text, { minLength: 8, maxLength: 12 }).chain((words) => {
  const fields = COLUMNS.map(({ values = fc.constantFrom(...words) }) => fc.option(values, { freq: 6 }));
  const bulks = fc.array(fc.array(fc.tuple(...fields), { minLength: 1, maxLength: 5 }), {
    minLength: 1,
    maxLength: 3,
  });
  return fc.record({ words: fc.constant(words), bulks: fc.tuple(...TABLE_NAMES.map(() => bulks)), deletion });
});

export async function loadTables({ bulks, deletion: [deletedFrom, condition] }) {
  const twins = await Twins.open();
  const types = Object.fromEntries(COLUMNS.map(({ name, type }) => [name, type]));
  for (const [index, table] of TABLE_NAMES.entries()) {
    const options = SHARED[table].length > 0 ? { dictionaries: { words: SHARED[table] } } : {};
    for (const rows of bulks[index]) await twins.load(table, types, rows, options);
  }
  const sql = `delete from ${deletedFrom} where ${condition}`;
  await Promise.all([twins.ask(sql), twins.db.exec(sql)]);
  return twins;
}
