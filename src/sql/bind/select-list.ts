import type { Node, ResTarget } from 'libpg-query';
import { required } from './binder.js';
import type { Clause } from './clause.js';
import { bindExpression } from './expression.js';
import type { Target } from './order.js';
import { resolveColumn, resolveTable } from './scope.js';

const UNNAMED = '?column?';

/** The name that PostgreSQL gives an item without an alias, except that a column keeps its own spelling. */
function impliedName(clause: Clause, node: Node): string | undefined {
  const { binder, scope } = clause;
  if ('ColumnRef' in node) {
    const { fields, location } = node.ColumnRef;
    return resolveColumn(binder, scope, binder.names(fields, location), location).name;
  }
  if ('FuncCall' in node) return binder.names(node.FuncCall.funcname).at(-1);
  if ('CollateClause' in node) return impliedName(clause, required(node.CollateClause.arg));
  if ('TypeCast' in node)
    return innermostName(clause, node) ?? binder.names(node.TypeCast.typeName?.names).at(-1);
  if ('CaseExpr' in node) return innermostName(clause, node) ?? 'case';
  if ('CoalesceExpr' in node) return 'coalesce';
  if ('GroupingFunc' in node) return 'grouping';
  if ('MinMaxExpr' in node) return node.MinMaxExpr.op === 'IS_GREATEST' ? 'greatest' : 'least';
  if ('SQLValueFunction' in node) return node.SQLValueFunction.op?.replace(/^SVFOP_|_N$/g, '').toLowerCase();
  if ('A_Expr' in node && node.A_Expr.kind === 'AEXPR_NULLIF') return 'nullif';
  return 'SubLink' in node && node.SubLink.subLinkType === 'EXISTS_SUBLINK' ? 'exists' : undefined;
}

/** A column's or function's name under casts and ELSE branches, which outranks the names of those. */
function innermostName(clause: Clause, node: Node | undefined): string | undefined {
  if (node && 'TypeCast' in node) return innermostName(clause, node.TypeCast.arg);
  if (node && 'CaseExpr' in node) return innermostName(clause, node.CaseExpr.defresult);
  return node && impliedName(clause, node);
}

function bindTarget(clause: Clause, target: ResTarget): Target[] {
  const { binder, scope } = clause;
  const { location = 0 } = target;
  binder.allowOnly(target, ['name', 'val']);
  const node = required(target.val);
  if ('ColumnRef' in node && node.ColumnRef.fields?.some((field) => 'A_Star' in field)) {
    const table = binder.names(node.ColumnRef.fields, location).at(-1);
    if (scope.tables.length + scope.columns.length === 0 && table === undefined) {
      throw binder.error('INVALID_QUERY', 'SELECT * needs a FROM clause.', location);
    }
    const { columns } = table === undefined ? scope : resolveTable(binder, scope, table, location);
    return columns.map(({ name, column }) => ({ name, expression: column }));
  }
  const expression = bindExpression(clause, node);
  if (target.name !== undefined)
    return [{ name: binder.source.aliasSpelling(target.name, location), expression }];
  const subqueryName =
    'SubLink' in node && expression.kind === 'subquery' ? expression.result?.name : undefined;
  return [{ name: subqueryName ?? impliedName(clause, node) ?? UNNAMED, expression }];
}

export function bindSelectList(clause: Clause, items: readonly Node[] = []): Target[] {
  return items.flatMap((item) => ('ResTarget' in item ? bindTarget(clause, item.ResTarget) : []));
}
