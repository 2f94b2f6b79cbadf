import { printable } from '../../base/printable.js';
import { DOT_COMMANDS } from './dot-commands.js';
import { type ColumnFacts, sqlName } from './relations.js';

const KEYWORDS =
  `alter analyze and begin between case cast coalesce commit count create cross delete desc distinct
  domain drop else end except exists explain false filter from full group having ilike inner insert intersect into
  join left like limit not null offset order over partition recursive right rollback select table then true truncate
  union update using values view when where window with`.split(/\s+/);
const BEFORE_TABLE = /(?:\b(?:from|join|into|update|table|truncate)|^\s*\.schema)\s+$/i;
/** An open quoted name, or a bare one. */
const LAST_WORD = /(?<=^[^"]*(?:"[^"]*"[^"]*)*)"[^"]*$|[\p{L}\d_]*$/u;

function candidatesAfter(before: string, columns: readonly ColumnFacts[]): string[] {
  const tables = columns.map((column) => column.table_name);
  if (BEFORE_TABLE.test(before)) return tables;
  const qualifier = /([\p{L}\d_]+)"?\.$/u.exec(before)?.[1].toLowerCase();
  const own = columns.filter((column) => column.table_name.toLowerCase() === qualifier);
  const names = (own.length > 0 ? own : columns).map((column) => column.column_name);
  return qualifier === undefined ? [...names, ...tables] : names;
}

/** What the text before the cursor may go on to, and the part of it that is replaced, as readline wants them. */
export async function complete(line: string, columns: readonly ColumnFacts[]): Promise<[string[], string]> {
  if (/^\.\w*$/.test(line)) {
    return [DOT_COMMANDS.map(({ name }) => name).filter((name) => name.startsWith(line)), line];
  }
  const word = LAST_WORD.exec(line)?.[0] ?? '';
  const before = line.slice(0, line.length - word.length);
  const start = word.replace(/^"/, '').toLowerCase();
  const fits = (name: string): boolean => name.toLowerCase().startsWith(start) && printable(name) === name;
  const names = await Promise.all([...new Set(candidatesAfter(before, columns))].filter(fits).map(sqlName));
  if (word.startsWith('"')) return [names.map((name) => (name.startsWith('"') ? name : `"${name}"`)), word];
  const keywords =
    word === '' || before.endsWith('.') || BEFORE_TABLE.test(before) ? [] : KEYWORDS.filter(fits);
  const spelled = keywords.map((keyword) => (word === start ? keyword : keyword.toUpperCase()));
  return [[...new Set([...names, ...spelled])].sort(), word];
}
