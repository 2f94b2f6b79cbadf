import type { Constraint, CreateStmt, CreateTableAsStmt, Node, RangeVar } from 'libpg-query';
import { DOUBLE, TEXT } from '../../../base/data-type.js';
import { quoted } from '../../../base/printable.js';
import type { ColumnInfo } from '../../../storage/catalog.js';
import type { ColumnRef } from '../../expression.js';
import type { Plan } from '../../plan.js';
import { inputsOf } from '../../walk-plan.js';
import { type Binder, required } from '../binder.js';
import { bindTypeName } from '../cast.js';
import { bindQuery } from '../query.js';
import { EMPTY_SCOPE, type NamedColumn, renameColumns } from '../scope.js';
import { relationsOf } from '../table.js';
import { assign, projectRows } from './assign.js';
import { bindColumnDefinition, bindConstraints, domainDictionary } from './columns.js';
import { allowClauses, checkDistinct, checkFreeRelation, holderOf, relationName } from './names.js';
import type { Step } from './step.js';

/** Undefined when the name is taken and IF NOT EXISTS makes that fine. */
function newTableName(
  binder: Binder,
  node: RangeVar,
  ifNotExists = false,
  onCommit?: string,
): string | undefined {
  const name = relationName(binder, node);
  if (onCommit !== 'ONCOMMIT_NOOP') throw binder.unsupported('ON COMMIT');
  if (ifNotExists && holderOf(relationsOf(binder.statement.catalog), name)) return undefined;
  checkFreeRelation(binder, name, node.location);
  return name;
}

function createTable(binder: Binder, table: string, columns: readonly ColumnInfo[], advice?: string): Step {
  if (columns.length === 0) throw binder.unsupported('A table without columns');
  checkDistinct(
    binder,
    columns.map(({ name }) => name),
    advice,
  );
  return { kind: 'create table', table, columns };
}

export function bindCreateTable(binder: Binder, node: CreateStmt): Step[] {
  allowClauses(binder, node, ['relation', 'tableElts', 'oncommit', 'if_not_exists']);
  const name = newTableName(binder, required(node.relation), node.if_not_exists, node.oncommit);
  if (name === undefined) return [];
  const columns: ColumnInfo[] = [];
  const constraints: Constraint[] = [];
  for (const item of node.tableElts ?? []) {
    if ('Constraint' in item) constraints.push(item.Constraint);
    else if ('ColumnDef' in item) {
      const { column, keys } = bindColumnDefinition(binder, item.ColumnDef);
      columns.push(column);
      constraints.push(...keys);
    } else throw binder.unsupported('LIKE in CREATE TABLE');
  }
  return [createTable(binder, name, columns), ...bindConstraints(binder, { name, columns }, constraints)];
}

/** The stored columns whose values a plan's column holds unchanged. Undefined stands for computed values. */
function storedOrigins(plan: Plan, column: ColumnRef): (ColumnInfo | undefined)[] {
  const index = plan.columns.findIndex(({ id }) => id === column.id);
  if (index < 0) return [];
  if (plan.kind === 'scan') return [plan.table.columns[required(plan.sources.get(column.id))]];
  if (plan.kind === 'shared') return storedOrigins(plan.query.plan, plan.sources[index]);
  const source = plan.kind === 'project' ? plan.expressions[index] : column;
  const origins =
    source.kind === 'column' ? inputsOf(plan).flatMap((input) => storedOrigins(input, source)) : [];
  return origins.length > 0 ? origins : [undefined];
}

/** The dictionaries that a select list without `*` asks for by casts to domains. */
function castDictionaries(binder: Binder, query: Node, width: number): (number | undefined)[] {
  const items = ('SelectStmt' in query && query.SelectStmt.targetList) || [];
  if (items.length !== width) return [];
  return items.map((item) => {
    const value = 'ResTarget' in item ? item.ResTarget.val : undefined;
    if (!value || !('TypeCast' in value)) return undefined;
    return domainDictionary(binder, bindTypeName(binder, required(value.TypeCast.typeName)).domain);
  });
}

function resultColumn(binder: Binder, plan: Plan, { name, column }: NamedColumn, cast?: number): ColumnInfo {
  const { type } = column;
  if (type.role === 'interval') throw binder.unsupported(`Storing the interval ${quoted(name)}`);
  if (type.kind !== 'text') return { name, type: type.role ? DOUBLE : type, origin: 'declared' };
  const [first, ...others] = storedOrigins(plan, column);
  const agreed = (field: 'dictionary' | 'maxLength'): number | undefined =>
    others.every((other) => other?.[field] === first?.[field]) ? first?.[field] : undefined;
  const shared = binder.statement.catalog.dictionaries.find(({ id }) => id === agreed('dictionary'));
  const dictionary = cast ?? (shared?.name === undefined ? undefined : shared.id);
  return { name, type: TEXT, origin: 'declared', dictionary, maxLength: agreed('maxLength') };
}

export function bindCreateTableAs(binder: Binder, node: CreateTableAsStmt): Step[] {
  allowClauses(binder, node, ['query', 'into', 'objtype', 'if_not_exists']);
  if (node.objtype !== 'OBJECT_TABLE') throw binder.unsupported('A materialized view');
  const [into, query] = [required(node.into), required(node.query)];
  allowClauses(binder, into, ['rel', 'colNames', 'onCommit', 'skipData']);
  const { plan, outputs } = bindQuery(binder, EMPTY_SCOPE, query);
  const table = newTableName(binder, required(into.rel), node.if_not_exists, into.onCommit);
  if (table === undefined) return [];
  const casts = castDictionaries(binder, query, outputs.length);
  const columns = renameColumns(binder, outputs, binder.names(into.colNames)).map((output, index) =>
    resultColumn(binder, plan, output, casts[index]),
  );
  const create = createTable(binder, table, columns, ' Give one of them an alias.');
  if (into.skipData) return [create];
  const expressions = outputs.map(({ column }, index) => assign(binder, column, columns[index]));
  return [create, { kind: 'insert', table, ...projectRows(binder, plan, columns, expressions) }];
}
