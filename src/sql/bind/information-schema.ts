// The standard's tables that describe the catalog, as lists of constants. Types have PostgreSQL's names here.
import { INTEGER, TEXT } from '../../base/data-type.js';
import { quoted } from '../../base/printable.js';
import type { ColumnInfo, ViewInfo } from '../../storage/catalog.js';
import { constant } from '../expression.js';
import { type Family, familyOf, type SqlType } from '../types.js';
import { type Binder, StatementState } from './binder.js';
import type { BoundQuery } from './scope.js';
import { suggestion } from './suggest.js';
import { bindView } from './view.js';

type Row = readonly (string | number | undefined)[];
type Described = Omit<ColumnInfo, 'origin' | 'type'> & { readonly type: SqlType };

interface SystemTable {
  /** They follow `table_catalog`, `table_schema` and `table_name`. A row starts with the last of those. */
  readonly columns: Readonly<Record<string, SqlType>>;
  rows(statement: StatementState): Row[];
}

const TYPE_NAMES: Partial<Record<Family, string>> = {
  double: 'double precision',
  decimal: 'numeric',
  quotient: 'numeric',
  timestamp: 'timestamp without time zone',
};
const PRECISION_BITS: Partial<Record<Family, number>> = { integer: 32, bigint: 64, double: 53 };

/** Binds a view for its types alone. It gets no rows from here, since it may itself be among those rows. */
class Describing extends StatementState {}

function viewColumns({ catalog, parse }: StatementState, view: ViewInfo): Described[] {
  const { outputs } = bindView(new Describing(catalog, [], parse), view);
  return outputs.map(({ name, column }) => ({ name, type: column.type }));
}

function precisionAndScale(type: SqlType): Row {
  if (type.kind === 'decimal' && !type.role) return [type.precision, type.scale];
  const isInteger = type.kind === 'integer' || type.kind === 'bigint';
  return [PRECISION_BITS[familyOf(type)], isInteger ? 0 : undefined];
}

function columnRows(statement: StatementState): Row[] {
  const { tables, views = [], dictionaries } = statement.catalog;
  const relations: { name: string; columns: readonly Described[] }[] = [
    ...tables,
    ...views.map((view) => ({ name: view.name, columns: viewColumns(statement, view) })),
  ];
  return relations.flatMap((relation) =>
    relation.columns.map(({ name, type, notNull, maxLength, dictionary }, index) => [
      ...[relation.name, name, index + 1, undefined, notNull ? 'NO' : 'YES'],
      maxLength ? 'character varying' : (TYPE_NAMES[familyOf(type)] ?? familyOf(type)),
      maxLength,
      ...precisionAndScale(type),
      dictionaries.find(({ id }) => id === dictionary)?.name,
    ]),
  );
}

const SYSTEM_TABLES = new Map<string, SystemTable>([
  [
    'tables',
    {
      columns: { table_type: TEXT, is_insertable_into: TEXT },
      rows: ({ catalog: { tables, views = [] } }) => [
        ...tables.map(({ name }) => [name, 'BASE TABLE', 'YES']),
        ...views.map(({ name }) => [name, 'VIEW', 'NO']),
      ],
    },
  ],
  [
    'columns',
    {
      columns: {
        column_name: TEXT,
        ordinal_position: INTEGER,
        column_default: TEXT,
        is_nullable: TEXT,
        data_type: TEXT,
        character_maximum_length: INTEGER,
        numeric_precision: INTEGER,
        numeric_scale: INTEGER,
        domain_name: TEXT,
      },
      rows: columnRows,
    },
  ],
  [
    'views',
    {
      columns: { view_definition: TEXT },
      rows: ({ catalog: { views = [] } }) => views.map(({ name, sql }) => [name, sql]),
    },
  ],
]);

export function bindInformationSchema(binder: Binder, name: string, location: number): BoundQuery {
  const table = SYSTEM_TABLES.get(name);
  if (!table) {
    const message = `information_schema has no table ${quoted(name)}.${suggestion(name, SYSTEM_TABLES.keys())}`;
    throw binder.error('UNKNOWN_TABLE', message, location);
  }
  const types = { table_catalog: TEXT, table_schema: TEXT, table_name: TEXT, ...table.columns };
  const columns = Object.entries(types).map(([columnName, type]) => binder.columns.make(columnName, type));
  const rows = (binder.statement instanceof Describing ? [] : table.rows(binder.statement)).map((row) =>
    ['lexicol', 'public', ...row].map((value, index) =>
      constant(typeof value === 'number' ? BigInt(value) : (value ?? null), columns[index].type),
    ),
  );
  return {
    plan: { kind: 'values', columns, rows },
    outputs: columns.map((column) => ({ name: column.name, column })),
  };
}
