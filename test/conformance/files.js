// What the suites of file formats share: a file must load with the values that the format's own library reads,
// and each column that no type can hold must be refused by its name.
import assert from 'node:assert/strict';
import { Database } from '../../dist/index.js';

export function spellDecimal(unscaled, scale) {
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  const text = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return unscaled < 0n ? `-${text}` : text;
}

/** Undefined for a time that is finer than a microsecond. */
export function spellNanoseconds(nanos) {
  const fraction = ((nanos % 1_000_000n) + 1_000_000n) % 1_000_000n;
  if (fraction % 1000n !== 0n) return undefined;
  const iso = new Date(Number((nanos - fraction) / 1_000_000n)).toISOString();
  return fraction === 0n ? iso : iso.replace('Z', `${String(fraction / 1000n).padStart(3, '0')}Z`);
}

const comparable = (value) => (typeof value === 'bigint' ? String(value) : value);

/** `expected` maps each column's name to its values, among which undefined is one that cannot be held. */
export async function checkFile(file, expected) {
  const db = await Database.open(undefined, { int64: 'bigint', decimal: 'string' });
  const names = [...expected.keys()];
  const held = names.filter((name) => !expected.get(name).includes(undefined));
  for (const name of names.filter((name) => !held.includes(name))) {
    const isNamed = (error) => error.name === 'LexicolError' && error.message.includes(`"${name}"`);
    await assert.rejects(db.load('t', file, { columns: [name] }), isNamed);
  }
  if (names.length === 0) await assert.rejects(db.load('t', file), /no columns/);
  if (held.length > 0) {
    await db.load('t', file, { columns: held.length < names.length ? held : undefined });
    const { columns, rows } = await db.query('select * from t');
    assert.deepEqual(
      columns.map(({ name }) => name),
      held,
    );
    for (const name of held)
      assert.deepEqual(
        rows.map((row) => comparable(row[name])),
        expected.get(name).map(comparable),
        name,
      );
  }
  await db.close();
}
