// The definitions of columns and constraints, in CREATE TABLE and ALTER TABLE.
import type { CollateClause, ColumnDef, Constraint, Node } from 'libpg-query';
import { quoted } from '../../../base/printable.js';
import type { ColumnInfo, DictionaryId, TableInfo, UniqueKey } from '../../../storage/catalog.js';
import { type Binder, required } from '../binder.js';
import { bindTypeName } from '../cast.js';
import { bindExpression } from '../expression.js';
import { EMPTY_SCOPE } from '../scope.js';
import { allowClauses, checkDistinct, checkFree, columnIndexIn } from './names.js';
import type { Step } from './step.js';

const CONSTRAINT_NAMES: Readonly<Record<string, string>> = {
  CONSTR_DEFAULT: 'A DEFAULT other than NULL',
  CONSTR_EXCLUSION: 'EXCLUDE',
  CONSTR_FOREIGN: 'FOREIGN KEY (REFERENCES)',
  CONSTR_GENERATED: 'A generated column',
  CONSTR_IDENTITY: 'An identity column',
  CONSTR_NOTNULL: 'NOT NULL apart from its column',
};
const NULL_NODE: Node = { A_Const: { isnull: true } };

export interface BoundColumn {
  readonly column: ColumnInfo;
  /** Its PRIMARY KEY and UNIQUE, as constraints of the table. */
  readonly keys: readonly Constraint[];
}

function isKey({ contype }: Constraint): boolean {
  return contype === 'CONSTR_PRIMARY' || contype === 'CONSTR_UNIQUE';
}

function refusal(binder: Binder, { contype = 'CONSTR_CHECK', location }: Constraint): Error {
  const words = contype.replace(/^CONSTR_(ATTR_)?/, '').replaceAll('_', ' ');
  return binder.unsupported(CONSTRAINT_NAMES[contype] ?? words, location);
}

export function domainDictionary(binder: Binder, domain: string | undefined): DictionaryId | undefined {
  return binder.statement.catalog.dictionaries.find(({ name }) => domain !== undefined && name === domain)
    ?.id;
}

/** Takes the collations that an expression takes. */
export function checkCollation(binder: Binder, clause: CollateClause | undefined): void {
  if (!clause) return;
  bindExpression(
    { binder, scope: EMPTY_SCOPE, name: 'COLLATE' },
    { CollateClause: { ...clause, arg: NULL_NODE } },
  );
}

/** True for NOT NULL, false for NULL, and undefined for DEFAULT NULL, which says what holds anyway. */
function bindNullRule(binder: Binder, constraint: Constraint): boolean | undefined {
  const { contype, raw_expr: value } = constraint;
  if (contype === 'CONSTR_DEFAULT' && value && 'A_Const' in value && value.A_Const.isnull) return undefined;
  if (contype !== 'CONSTR_NOTNULL' && contype !== 'CONSTR_NULL') throw refusal(binder, constraint);
  allowClauses(binder, constraint, ['contype', 'conname', 'is_enforced', 'initially_valid']);
  return contype === 'CONSTR_NOTNULL';
}

export function bindColumnDefinition(binder: Binder, node: ColumnDef): BoundColumn {
  allowClauses(binder, node, ['colname', 'typeName', 'is_local', 'constraints', 'collClause']);
  const name = binder.source.fullName(node.colname ?? '', node.location);
  const typeName = required(node.typeName);
  const { type, maxLength, domain } = bindTypeName(binder, typeName);
  if (type.role === 'quotient') {
    const message = `Column ${quoted(name)} needs a precision and a scale, such as decimal(18,2), or the type double.`;
    throw binder.error('UNSUPPORTED', message, typeName.location);
  }
  if (type.role) throw binder.unsupported(`A column of type ${type.role}`, typeName.location);
  checkCollation(binder, node.collClause);
  const constraints = (node.constraints ?? []).flatMap((item) =>
    'Constraint' in item ? [item.Constraint] : [],
  );
  const rules = constraints.filter((each) => !isKey(each)).map((each) => bindNullRule(binder, each));
  const notNull = rules.includes(true);
  if (notNull && rules.includes(false)) {
    throw binder.error('INVALID_QUERY', `Column ${quoted(name)} is both NULL and NOT NULL.`, node.location);
  }
  return {
    column: {
      name,
      type,
      origin: 'declared',
      dictionary: domainDictionary(binder, domain),
      notNull,
      maxLength,
    },
    keys: constraints.filter(isKey).map((key) => ({ ...key, keys: [{ String: { sval: name } }] })),
  };
}

type KeyedTable = Pick<TableInfo, 'name' | 'columns' | 'uniqueKeys' | 'indexes'>;

/** PostgreSQL's name for a key or index that has none: `t_pkey`, `t_a_b_key`, `t_a_b_key1`. */
export function impliedName(parts: readonly string[], taken: readonly { readonly name?: string }[]): string {
  for (let number = 0; ; number++) {
    const candidate = `${parts.join('_')}${number || ''}`;
    if (taken.every(({ name }) => name !== candidate)) return candidate;
  }
}

function impliedKeyName(
  { name, uniqueKeys = [], indexes = [] }: KeyedTable,
  { columns, primary }: UniqueKey,
): string {
  return impliedName([name, ...(primary ? ['pkey'] : [...columns, 'key'])], [...uniqueKeys, ...indexes]);
}

function bindKey(binder: Binder, table: KeyedTable, node: Constraint): UniqueKey {
  if (!isKey(node)) throw refusal(binder, node);
  allowClauses(binder, node, ['contype', 'conname', 'keys']);
  const { conname, location } = node;
  const columns = binder
    .names(node.keys, location)
    .map((name) => table.columns[columnIndexIn(binder, table, name, location)].name);
  checkDistinct(binder, columns);
  const key = { columns, primary: node.contype === 'CONSTR_PRIMARY' };
  const name = conname === undefined ? impliedKeyName(table, key) : binder.source.fullName(conname, location);
  checkFree(binder, table.indexes ?? [], name, 'key or index', location);
  const rival = table.uniqueKeys?.find((other) => other.name === name || (other.primary && key.primary));
  if (!rival) return { ...key, name };
  const what = rival.name === name ? `a constraint named ${quoted(name)}` : 'a primary key';
  throw binder.error('ALREADY_EXISTS', `Table ${quoted(table.name)} already has ${what}.`, location);
}

/** The steps that add constraints to a table. A primary key makes its columns NOT NULL. */
export function bindConstraints(binder: Binder, table: KeyedTable, nodes: readonly Constraint[]): Step[] {
  const uniqueKeys = [...(table.uniqueKeys ?? [])];
  return nodes.flatMap((node): Step[] => {
    const key = bindKey(binder, { ...table, uniqueKeys }, node);
    uniqueKeys.push(key);
    const notNull = table.columns.flatMap(({ name }, columnIndex): Step[] =>
      key.primary && key.columns.includes(name)
        ? [{ kind: 'set not null', table: table.name, columnIndex, notNull: true }]
        : [],
    );
    return [...notNull, { kind: 'add key', table: table.name, key }];
  });
}
