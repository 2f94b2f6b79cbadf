import type { FuncCall } from 'libpg-query';
import { INTEGER } from '../../base/data-type.js';
import { quoted } from '../../base/printable.js';
import { constant, type Expression } from '../expression.js';
import { isVolatile } from '../expression-facts.js';
import { AGGREGATE_NAMES, bindAggregateCall } from './aggregate-call.js';
import { required } from './binder.js';
import type { Clause } from './clause.js';
import { bindExpression } from './expression.js';
import { SCALAR_FUNCTIONS } from './functions/index.js';
import { PARAMETER_NAMES } from './functions/time.js';

/** Puts arguments that are written `name => value` in their places. */
function bindArguments(clause: Clause, name: string, { args = [], location }: FuncCall): Expression[] {
  const names = PARAMETER_NAMES.get(name);
  if (!names) return args.map((arg) => bindExpression(clause, arg));
  const placed = new Map<number, Expression>();
  for (const [index, arg] of args.entries()) {
    const named = 'NamedArgExpr' in arg ? arg.NamedArgExpr : undefined;
    const place = named ? names.indexOf(named.name ?? '') : index;
    if (place < 0 || place >= names.length || placed.has(place)) {
      throw clause.binder.error(
        'INVALID_QUERY',
        `${name} takes ${names.join(', ')}, each at most once.`,
        location,
      );
    }
    placed.set(place, bindExpression(clause, named ? required(named.arg) : arg));
  }
  return names.map((_, place) => placed.get(place) ?? constant(0n, INTEGER));
}
import { bindWindowCall, isWindowFunction } from './window-call.js';

export function bindFunctionCall(clause: Clause, node: FuncCall): Expression {
  const { binder } = clause;
  const { location } = node;
  const path = binder.names(node.funcname, location);
  const name = path[path.length - 1];
  if (path.length > 1 && path[0] !== 'pg_catalog') {
    throw binder.unsupported(`The function ${quoted(path.join('.'))}`, location);
  }
  if (node.over || isWindowFunction(name)) return bindWindowCall(clause, name, node);
  if (AGGREGATE_NAMES.includes(name)) return bindAggregateCall(clause, name, node);
  const args = bindArguments(clause, name, node);
  const result = SCALAR_FUNCTIONS.bind(binder, name, args, location, AGGREGATE_NAMES);
  if (node.agg_star || node.agg_distinct || node.agg_filter || node.agg_order) {
    const message = `${name} is not an aggregate, so it takes no *, DISTINCT, FILTER or ORDER BY.`;
    throw binder.error('INVALID_QUERY', message, location);
  }
  binder.allowOnly(node, ['funcname', 'args', 'funcformat']);
  if (args.length === 0 && isVolatile(result)) binder.statement.volatileCalls++;
  return result;
}
