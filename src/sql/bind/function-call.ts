import type { FuncCall } from 'libpg-query';
import { quoted } from '../../base/printable.js';
import type { Expression } from '../expression.js';
import { isVolatile } from '../expression-facts.js';
import { AGGREGATE_NAMES, bindAggregateCall } from './aggregate-call.js';
import type { Clause } from './clause.js';
import { bindExpression } from './expression.js';
import { SCALAR_FUNCTIONS } from './functions/index.js';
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
  const args = (node.args ?? []).map((arg) => bindExpression(clause, arg));
  const result = SCALAR_FUNCTIONS.bind(binder, name, args, location, AGGREGATE_NAMES);
  if (node.agg_star || node.agg_distinct || node.agg_filter || node.agg_order) {
    const message = `${name} is not an aggregate, so it takes no *, DISTINCT, FILTER or ORDER BY.`;
    throw binder.error('INVALID_QUERY', message, location);
  }
  binder.allowOnly(node, ['funcname', 'args', 'funcformat']);
  if (args.length === 0 && isVolatile(result)) binder.statement.volatileCalls++;
  return result;
}
