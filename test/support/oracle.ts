// PostgreSQL as the oracle: the same tables in Lexicol and in PGlite, and the same SQL on both.
import { PGlite } from '@electric-sql/pglite';
import { expect } from 'vitest';
import { Database, LexicolError } from '../../src/index.js';
import { splitQueries } from './split-queries.js';

const BOOLEAN = 16;
const FLOATS = [700, 701];
const EXACT = [20, 21, 23, 1700];
const DATE = 1082;
const TIMESTAMPS = [1114, 1184];
const INTERVAL = 1186;
const AS_TEXT = Object.fromEntries(
  [BOOLEAN, ...FLOATS, ...EXACT, DATE, ...TIMESTAMPS, INTERVAL].map((id) => [id, (text) => text]),
);

let postgres;
let schemaCount = 0;

/** Starting PostgreSQL takes seconds, so a worker's test files share one, each with a schema of its own. */
function sharedPostgres() {
  return (postgres ??= PGlite.create());
}

function withoutTrailingZeros(digits) {
  return digits.includes('.') ? digits.replace(/\.?0+$/, '') : digits;
}

/** Doubles are compared as numbers, within rounding. All else is compared as exact text. */
function ourValue(value, type) {
  if (value === null || type === 'double') return value;
  if (type === 'boolean') return value ? 't' : 'f';
  if (type === 'timestamp') return value.replace('T', ' ').replace(/\.?0*Z$/, '');
  return type.startsWith('decimal') ? withoutTrailingZeros(value) : String(value);
}

function theirValue(text, typeId, ourType) {
  if (text === null) return null;
  if (ourType === 'double') return Number(text);
  if (TIMESTAMPS.includes(typeId)) return text.replace(/\+00$/, '');
  return EXACT.includes(typeId) ? withoutTrailingZeros(text) : text;
}

function rounded(value) {
  return typeof value === 'number' ? String(Number((value + 0).toPrecision(9))) : value;
}

function sortRows(rows) {
  const keyed = rows.map((row) => [JSON.stringify(row.map(rounded)), row]);
  return keyed.sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0)).map(([, row]) => row);
}

function snapToNear(ours, theirs) {
  const near = (a, b) =>
    typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= 1e-11 * Math.max(1e-3, Math.abs(b));
  return ours.map((row, at) =>
    row.map((value, index) => (near(value, theirs[at]?.[index]) ? theirs[at][index] : value)),
  );
}

export class Twins {
  static async open() {
    const twins = new Twins();
    twins.db = await Database.open(undefined, { int64: 'bigint', decimal: 'string' });
    twins.ways = {
      'optimiser on': (sql, parameters) => twins.db.query(sql, parameters),
      'optimiser off': (sql, parameters) => twins.db.query(sql, parameters, { optimise: false }),
      'tiny segments, shared among threads': splitQueries(twins.db),
    };
    twins.postgres = await sharedPostgres();
    twins.schema = `twins_${schemaCount++}`;
    await twins.postgres.exec(`create schema ${twins.schema}; set time zone 'UTC'`);
    return twins;
  }

  /** Runs SQL on PostgreSQL alone. */
  async ask(sql, parameters = []) {
    await this.postgres.exec(`set search_path to ${this.schema}`);
    return this.postgres.query(sql, parameters, { rowMode: 'array', parsers: AS_TEXT });
  }

  /** One bulk. `rows` are arrays in the order of `types`; PostgreSQL cannot hold NUL. */
  async load(table, types, rows, options = {}) {
    const names = Object.keys(types);
    const columns = names.map((name) => `"${name}" ${types[name] === 'double' ? 'float8' : types[name]}`);
    await this.ask(`create table if not exists "${table}" (${columns})`);
    const text = (value) => (value === null ? null : Object.is(value, -0) ? '-0' : String(value));
    const objects = rows.map((row) =>
      Object.fromEntries(names.map((name, index) => [name, text(row[index])])),
    );
    await this.ask(
      `insert into "${table}" select * from json_populate_recordset(null::"${table}", $1::text::json)`,
      [JSON.stringify(objects)],
    );
    const field = (value) => (value === null ? '' : `"${text(value).replaceAll('"', '""')}"`);
    const csv = [names, ...rows].map((row) => `${row.map(field).join(',')}\n`).join('');
    return this.db.load(table, new TextEncoder().encode(csv), {
      format: 'csv',
      header: true,
      delimiter: ',',
      types,
      ...options,
    });
  }

  /**
   * Expects PostgreSQL's rows, in each of the `ways`. Their order counts if the query ends in an
   * ORDER BY, which must then leave no ties between rows that differ. Returns their number.
   */
  async expectSame(sql, parameters = []) {
    const answer = await this.ask(sql, parameters);
    let outermost = sql;
    while (/\([^()]*\)/.test(outermost)) outermost = outermost.replace(/\([^()]*\)/g, ' ');
    const arrange = /\border by\b/i.test(outermost) ? (rows) => rows : sortRows;
    for (const [way, query] of Object.entries(this.ways)) {
      const result = await query(sql, parameters);
      const types = result.columns.map(({ type }) => type);
      const ours = arrange(
        result.toArrays().map((row) => row.map((value, index) => ourValue(value, types[index]))),
      );
      const theirs = arrange(
        answer.rows.map((row) =>
          row.map((text, index) => theirValue(text, answer.fields[index].dataTypeID, types[index])),
        ),
      );
      expect(snapToNear(ours, theirs), `${sql}\n(${way})`).toEqual(theirs);
      expect(
        result.columns.map(({ name }) => name.toLowerCase()),
        sql,
      ).toEqual(answer.fields.map(({ name }) => name.toLowerCase()));
    }
    return answer.rows.length;
  }

  /** Expects both to refuse the query, Lexicol with this code. */
  async expectBothFail(sql, code) {
    await expect(this.ask(sql), `PostgreSQL on ${sql}`).rejects.toThrow();
    for (const query of Object.values(this.ways)) {
      const error = await query(sql, []).then(
        () => undefined,
        (thrown) => thrown,
      );
      expect(error, sql).toBeInstanceOf(LexicolError);
      expect(error.code, `${sql}\n${error.message}`).toBe(code);
    }
  }

  close() {
    return this.db.close();
  }
}
