// The names of a store's tables, views and columns, as SQL would write them.
import type { Connection } from '../../api/connection.js';
import { loadParser, type Parser } from '../../sql/parse.js';

export interface ColumnFacts {
  table_name: string;
  column_name: string;
  data_type: string;
  domain_name: string | null;
  is_nullable: 'YES' | 'NO';
  numeric_precision: number | null;
  numeric_scale: number | null;
}

export async function listColumns(connection: Connection): Promise<ColumnFacts[]> {
  const sql = 'select * from information_schema.columns order by table_name, ordinal_position';
  return (await connection.query<ColumnFacts>(sql)).rows;
}

/** The parser knows which words are reserved. */
function standsAlone(name: string, parse: Parser): boolean {
  if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name)) return false;
  try {
    parse(`create table ${name} ()`);
    return true;
  } catch {
    return false;
  }
}

/** Puts a name in quotes if SQL needs them. */
export async function sqlName(name: string): Promise<string> {
  return standsAlone(name, await loadParser()) ? name : `"${name.replaceAll('"', '""')}"`;
}
