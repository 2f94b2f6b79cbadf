import type { AlterTableCmd, AlterTableStmt, RangeVar, RenameStmt } from 'libpg-query';
import { matchName } from '../../../base/names.js';
import { quoted } from '../../../base/printable.js';
import type { TableInfo } from '../../../storage/catalog.js';
import { type Binder, required } from '../binder.js';
import { unknownTable } from '../table.js';
import { bindColumnDefinition, bindConstraints } from './columns.js';
import {
  allowClauses,
  checkFree,
  checkFreeRelation,
  columnIndexIn,
  findRelation,
  holderOf,
  relationName,
  targetTable,
} from './names.js';
import type { Step } from './step.js';
import { changeSources, followColumn } from './views.js';

const COMMAND_NAMES: Readonly<Record<string, string>> = {
  AT_AlterColumnType: 'ALTER COLUMN TYPE',
  AT_ColumnDefault: 'SET DEFAULT or DROP DEFAULT',
};

/** `OBJECT_FOREIGN_TABLE` is "FOREIGN TABLE". */
export function objectName(type: string | undefined): string {
  return (type ?? '').replace('OBJECT_', '').replaceAll('_', ' ');
}

function isMissing(binder: Binder, node: RangeVar): boolean {
  return !findRelation(binder, relationName(binder, node), node.location);
}

function addColumn(binder: Binder, table: TableInfo, { def, missing_ok }: AlterTableCmd): Step[] {
  const node = required(def && 'ColumnDef' in def ? def.ColumnDef : undefined);
  const { column, keys } = bindColumnDefinition(binder, node);
  if (missing_ok && holderOf(table.columns, column.name)) return [];
  checkFree(binder, table.columns, column.name, 'column', node.location);
  return [
    { kind: 'add column', table: table.name, column },
    ...bindConstraints(binder, { ...table, columns: [...table.columns, column] }, keys),
  ];
}

function dropColumn(
  binder: Binder,
  table: TableInfo,
  { name = '', missing_ok, behavior }: AlterTableCmd,
): Step[] {
  if (missing_ok && matchName(table.columns, binder.source.fullName(name)).length === 0) return [];
  const columnIndex = columnIndexIn(binder, table, name);
  return [
    { kind: 'drop column', table: table.name, columnIndex },
    followColumn(binder.statement.catalog, table.name, table.columns[columnIndex].name),
    { kind: 'check views', cascade: behavior === 'DROP_CASCADE' },
  ];
}

function setNotNull(binder: Binder, table: TableInfo, { name, subtype }: AlterTableCmd): Step[] {
  const columnIndex = columnIndexIn(binder, table, name);
  const column = table.columns[columnIndex].name;
  const notNull = subtype === 'AT_SetNotNull';
  if (!notNull && table.uniqueKeys?.some((key) => key.primary && key.columns.includes(column))) {
    throw binder.error('IN_USE', `Column ${quoted(column)} is in the primary key, and must stay NOT NULL.`);
  }
  return [{ kind: 'set not null', table: table.name, columnIndex, notNull }];
}

function dropConstraint(binder: Binder, table: TableInfo, { name = '', missing_ok }: AlterTableCmd): Step[] {
  const keys = (table.uniqueKeys ?? []).map((key) => ({ name: key.name ?? '', key }));
  const [found] = matchName(keys, binder.source.fullName(name));
  if (found && table.indexes?.some((index) => index.name === found.name))
    throw binder.error('INVALID_QUERY', `${quoted(found.name)} is an index. Use DROP INDEX.`);
  if (found) return [{ kind: 'drop key', table: table.name, key: found.key }];
  if (missing_ok) return [];
  const known = keys.length > 0 ? ` It has ${keys.map((key) => quoted(key.name)).join(', ')}.` : '';
  throw binder.error(
    'INVALID_QUERY',
    `Table ${quoted(table.name)} has no key named ${quoted(name)}.${known}`,
  );
}

/** Binds one command of the statement, since each must see what those before it did. */
export function bindAlterTable(binder: Binder, node: AlterTableStmt): Step[] {
  allowClauses(binder, node, ['relation', 'cmds', 'objtype', 'missing_ok']);
  if (node.objtype !== 'OBJECT_TABLE') throw binder.unsupported(`ALTER ${objectName(node.objtype)}`);
  if (node.missing_ok && isMissing(binder, required(node.relation))) return [];
  const table = targetTable(binder, required(node.relation));
  const [item] = required(node.cmds);
  const command = required('AlterTableCmd' in item ? item.AlterTableCmd : undefined);
  const { def, subtype } = command;
  if (subtype === 'AT_AddColumn') return addColumn(binder, table, command);
  if (subtype === 'AT_DropColumn') return dropColumn(binder, table, command);
  if (subtype === 'AT_SetNotNull' || subtype === 'AT_DropNotNull') return setNotNull(binder, table, command);
  if (subtype === 'AT_DropConstraint') return dropConstraint(binder, table, command);
  if (subtype === 'AT_AddConstraint' && def && 'Constraint' in def)
    return bindConstraints(binder, table, [def.Constraint]);
  const words = required(subtype)
    .slice('AT_'.length)
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toUpperCase();
  throw binder.unsupported(`ALTER TABLE … ${COMMAND_NAMES[required(subtype)] ?? words}`);
}

function renameRelation(binder: Binder, node: RangeVar, newName: string, mustBeView: boolean): Step[] {
  const name = relationName(binder, node);
  const relation = findRelation(binder, name, node.location);
  if (!relation) throw unknownTable(binder, name, node.location);
  if (mustBeView && !('sql' in relation)) {
    throw binder.error('INVALID_QUERY', `${quoted(relation.name)} is a table, not a view.`, node.location);
  }
  checkFreeRelation(binder, newName, undefined, relation.name === newName ? undefined : relation);
  const views = changeSources(binder.statement.catalog, relation.name, (source) => ({
    ...source,
    name: newName,
  })).map((view) => (view.name === relation.name ? { ...view, name: newName } : view));
  const followed: Step = { kind: 'set views', views };
  return 'sql' in relation ? [followed] : [{ kind: 'rename table', table: relation.name, newName }, followed];
}

export function bindRename(binder: Binder, node: RenameStmt): Step[] {
  const { renameType, relationType } = node;
  const ofColumn = renameType === 'OBJECT_COLUMN' && relationType === 'OBJECT_TABLE';
  if (!ofColumn && renameType !== 'OBJECT_TABLE' && renameType !== 'OBJECT_VIEW') {
    throw binder.unsupported(`This kind of RENAME (${objectName(renameType).replace('TABCON', 'CON')})`);
  }
  const relation = required(node.relation);
  if (node.missing_ok && isMissing(binder, relation)) return [];
  const newName = binder.source.fullName(node.newname ?? '');
  if (!ofColumn) return renameRelation(binder, relation, newName, renameType === 'OBJECT_VIEW');
  const table = targetTable(binder, relation);
  const columnIndex = columnIndexIn(binder, table, node.subname);
  const { name } = table.columns[columnIndex];
  checkFree(
    binder,
    name === newName ? table.columns : table.columns.toSpliced(columnIndex, 1),
    newName,
    'column',
  );
  return [
    { kind: 'rename column', table: table.name, columnIndex, newName },
    followColumn(binder.statement.catalog, table.name, name, newName),
  ];
}
