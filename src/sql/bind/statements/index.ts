import type { ParsedStatement } from '../../parse.js';
import { type Binder, nodeKind } from '../binder.js';
import { statementName } from '../query.js';
import { bindAlterTable, bindRename } from './alter-table.js';
import { bindCreateTable, bindCreateTableAs } from './create-table.js';
import { bindCreateDomain } from './domain.js';
import { bindDrop, bindTruncate } from './drop.js';
import { bindCreateIndex } from './indexes.js';
import { bindInsert } from './insert.js';
import type { Step } from './step.js';
import { bindDelete, bindUpdate } from './update.js';
import { bindCreateView } from './views.js';

const REFUSALS: Readonly<Record<string, string>> = {
  VacuumStmt: 'VACUUM and ANALYZE are not supported. Use compact().',
  VariableSetStmt: 'SET is not supported.',
  VariableShowStmt: 'SHOW is not supported.',
};

/** The parts of a statement that must be bound and run one after another. */
export function partsOf(statement: ParsedStatement): ParsedStatement[] {
  if (!('AlterTableStmt' in statement.node)) return [statement];
  const alter = statement.node.AlterTableStmt;
  return (alter.cmds ?? []).map((command) => ({
    ...statement,
    node: { AlterTableStmt: { ...alter, cmds: [command] } },
  }));
}

/** Binds one of the `partsOf` a statement that is no query. */
export function bindChange(binder: Binder, statement: ParsedStatement): Step[] {
  const { node, start } = statement;
  if ('InsertStmt' in node) return bindInsert(binder, node.InsertStmt);
  if ('UpdateStmt' in node) return bindUpdate(binder, node.UpdateStmt);
  if ('DeleteStmt' in node) return bindDelete(binder, node.DeleteStmt);
  if ('TruncateStmt' in node) return bindTruncate(binder, node.TruncateStmt);
  if ('CreateStmt' in node) return bindCreateTable(binder, node.CreateStmt);
  if ('CreateTableAsStmt' in node) return bindCreateTableAs(binder, node.CreateTableAsStmt);
  if ('CreateDomainStmt' in node) return bindCreateDomain(binder, node.CreateDomainStmt);
  if ('IndexStmt' in node) return bindCreateIndex(binder, node.IndexStmt);
  if ('ViewStmt' in node) return bindCreateView(binder, node.ViewStmt, statement);
  if ('AlterTableStmt' in node) return bindAlterTable(binder, node.AlterTableStmt);
  if ('RenameStmt' in node) return bindRename(binder, node.RenameStmt);
  if ('DropStmt' in node) return bindDrop(binder, node.DropStmt);
  const name = statementName(node).replace(/^(CREATE|ALTER) SEQ$/, '$1 SEQUENCE');
  throw binder.error('UNSUPPORTED', REFUSALS[nodeKind(node)] ?? `${name} is not supported.`, start);
}
