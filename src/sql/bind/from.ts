import type { Alias, JoinExpr, Node } from 'libpg-query';
import { matchName } from '../../base/names.js';
import { quoted } from '../../base/printable.js';
import { Extension, join, ONE_ROW } from '../build-plan.js';
import { call, conjuncts, type Expression } from '../expression.js';
import { SQL_LIMITS } from '../limits.js';
import type { Plan } from '../plan.js';
import { type Binder, required } from './binder.js';
import { unify } from './coerce.js';
import { bindCondition } from './expression.js';
import { bindQuery } from './query.js';
import {
  findName,
  innerScope,
  type NamedColumn,
  type Namespace,
  renameColumns,
  type Scope,
} from './scope.js';
import { bindTable } from './table.js';

export interface FromItem extends Namespace {
  readonly plan: Plan;
}

function aliased(
  binder: Binder,
  plan: Plan,
  given: readonly NamedColumn[],
  alias?: Alias,
  ownName?: string,
): FromItem {
  const columns = renameColumns(binder, given, binder.names(alias?.colnames));
  const name = alias?.aliasname === undefined ? ownName : binder.source.fullName(alias.aliasname);
  return { plan, columns, tables: name === undefined ? [] : [{ name, columns }] };
}

function bothSides(binder: Binder, left: Namespace, right: Namespace): Namespace {
  const repeated = right.tables.find(({ name }) => left.tables.some((table) => table.name === name));
  if (repeated) {
    throw binder.error(
      'AMBIGUOUS_NAME',
      `FROM names ${quoted(repeated.name)} twice. Give one of them an alias.`,
    );
  }
  return { tables: [...left.tables, ...right.tables], columns: [...left.columns, ...right.columns] };
}

function joinPlans(
  type: JoinExpr['jointype'],
  left: Plan,
  right: Plan,
  conditions: readonly Expression[],
): Plan {
  if (type === 'JOIN_RIGHT') return join('left', right, left, conditions);
  return join(
    type === 'JOIN_LEFT' ? 'left' : type === 'JOIN_FULL' ? 'full' : 'inner',
    left,
    right,
    conditions,
  );
}

function bindUsing(binder: Binder, node: JoinExpr, left: FromItem, right: FromItem): FromItem {
  const names = node.isNatural
    ? left.columns.map(({ name }) => name).filter((name) => matchName(right.columns, name).length > 0)
    : binder.names(node.usingClause);
  const pairs = names.map((name) => {
    const sides = [left, right].map((side) => {
      const column = findName(binder, side.columns, name, undefined);
      if (column) return column;
      const message = `The ${side === left ? 'left' : 'right'} side of the join has no column ${quoted(name)}.`;
      throw binder.error('UNKNOWN_COLUMN', message);
    });
    return {
      sides,
      values: unify(
        binder,
        sides.map(({ column }) => column),
        'USING',
      ),
    };
  });
  const conditions = pairs.map(({ values }) => call('=', values));
  const extension = new Extension(
    joinPlans(node.jointype, left.plan, right.plan, conditions),
    binder.columns,
  );
  const merged = pairs.map(({ sides, values }) => {
    const preserved = values[node.jointype === 'JOIN_RIGHT' ? 1 : 0];
    const value = node.jointype === 'JOIN_FULL' ? call('coalesce', values, preserved.type) : preserved;
    return { name: sides[0].name, column: extension.columnOf(value) };
  });
  const { tables, columns } = bothSides(binder, left, right);
  const others = columns.filter((column) => !pairs.some(({ sides }) => sides.includes(column)));
  return { plan: extension.plan, tables, columns: [...merged, ...others] };
}

function bindJoin(binder: Binder, outer: Scope, node: JoinExpr): FromItem {
  binder.allowOnly(node, ['jointype', 'larg', 'rarg', 'quals', 'usingClause', 'isNatural', 'alias']);
  const left = bindFromItem(binder, outer, required(node.larg));
  const right = bindFromItem(binder, outer, required(node.rarg));
  if (node.isNatural || node.usingClause) return bindUsing(binder, node, left, right);
  const names = bothSides(binder, left, right);
  const on = node.quals && bindCondition({ binder, scope: innerScope(outer, names), name: 'ON' }, node.quals);
  return { ...names, plan: joinPlans(node.jointype, left.plan, right.plan, on ? conjuncts(on) : []) };
}

function bindFromItem(binder: Binder, outer: Scope, node: Node): FromItem {
  if ('JoinExpr' in node) {
    const joined = binder.nested(() => bindJoin(binder, outer, node.JoinExpr));
    return node.JoinExpr.alias ? aliased(binder, joined.plan, joined.columns, node.JoinExpr.alias) : joined;
  }
  if (++binder.statement.relationCount > SQL_LIMITS.relations) {
    throw binder.error('LIMIT_EXCEEDED', `The statement reads more than ${SQL_LIMITS.relations} tables.`);
  }
  if ('RangeVar' in node) {
    const { plan, outputs, name } = bindTable(binder, outer, node.RangeVar);
    return aliased(binder, plan, outputs, node.RangeVar.alias, name);
  }
  if (!('RangeSubselect' in node)) throw binder.unsupportedNode(node);
  binder.allowOnly(node.RangeSubselect, ['subquery', 'alias']);
  const { plan, outputs } = bindQuery(binder, outer, required(node.RangeSubselect.subquery));
  return aliased(binder, plan, outputs, node.RangeSubselect.alias);
}

export function bindFrom(binder: Binder, outer: Scope, items: readonly Node[] = []): FromItem {
  if (items.length === 0) return { plan: ONE_ROW, tables: [], columns: [] };
  // A list of tables is as deep as the chain of joins that it means.
  return binder
    .nested(() => items.map((item) => bindFromItem(binder, outer, item)), items.length - 1)
    .reduce((left, right) => ({
      ...bothSides(binder, left, right),
      plan: join('inner', left.plan, right.plan, []),
    }));
}
