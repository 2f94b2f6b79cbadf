import type { DropStmt, TruncateStmt } from 'libpg-query';
import { quoted } from '../../../base/printable.js';
import { type Binder, itemsOf, required } from '../binder.js';
import { type Relation, unknownTable } from '../table.js';
import { objectName } from './alter-table.js';
import { dropDomain } from './domain.js';
import { dropIndex } from './indexes.js';
import { allowClauses, dottedName, findRelation, targetTable } from './names.js';
import type { Step } from './step.js';

function relationsToDrop(
  binder: Binder,
  names: readonly string[],
  { removeType, missing_ok }: DropStmt,
): Relation[] {
  return names.flatMap((name) => {
    const relation = findRelation(binder, name);
    if (!relation && missing_ok) return [];
    if (!relation) throw unknownTable(binder, name);
    const kind = 'sql' in relation ? 'VIEW' : 'TABLE';
    if (kind === objectName(removeType)) return [relation];
    throw binder.error(
      'INVALID_QUERY',
      `${quoted(relation.name)} is a ${kind.toLowerCase()}. Use DROP ${kind}.`,
    );
  });
}

function dropSteps(binder: Binder, node: DropStmt, cascade: boolean): Step[] {
  const names = new Set(
    required(node.objects).map((item) =>
      dottedName(binder, 'TypeName' in item ? item.TypeName.names : itemsOf(item)),
    ),
  );
  if (node.removeType === 'OBJECT_DOMAIN') {
    return [...names].flatMap((name) => dropDomain(binder, name, node.missing_ok ?? false, cascade));
  }
  if (node.removeType === 'OBJECT_INDEX')
    return [...names].flatMap((name) => dropIndex(binder, name, node.missing_ok ?? false));
  const dropped = new Set(relationsToDrop(binder, [...names], node));
  if (node.removeType === 'OBJECT_TABLE')
    return [...dropped].map(({ name }) => ({ kind: 'drop table', table: name }));
  const { views = [] } = binder.statement.catalog;
  return dropped.size > 0 ? [{ kind: 'set views', views: views.filter((view) => !dropped.has(view)) }] : [];
}

export function bindDrop(binder: Binder, node: DropStmt): Step[] {
  const what = objectName(node.removeType);
  if (!['TABLE', 'VIEW', 'DOMAIN', 'INDEX'].includes(what)) throw binder.unsupported(`DROP ${what}`);
  allowClauses(binder, node, ['objects', 'removeType', 'behavior', 'missing_ok', 'concurrent']);
  const cascade = node.behavior === 'DROP_CASCADE';
  return [...dropSteps(binder, node, cascade), { kind: 'check views', cascade }];
}

/** There are no foreign keys, so CASCADE has nothing more to empty. */
export function bindTruncate(binder: Binder, node: TruncateStmt): Step[] {
  allowClauses(binder, node, ['relations', 'behavior']);
  return required(node.relations).flatMap((item): Step[] =>
    'RangeVar' in item ? [{ kind: 'truncate', table: targetTable(binder, item.RangeVar).name }] : [],
  );
}
