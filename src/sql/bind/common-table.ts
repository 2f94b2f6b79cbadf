// WITH, recursive or not.
import type { CommonTableExpr, SelectStmt, WithClause } from 'libpg-query';
import { quoted } from '../../base/printable.js';
import type { ColumnRef } from '../expression.js';
import type { Plan, SharedQuery } from '../plan.js';
import { identicalTypes } from '../types.js';
import { inputsOf, outerColumns } from '../walk-plan.js';
import { type Binder, required } from './binder.js';
import { bindQuery, bindSelectStatement, checkSelectFields } from './query.js';
import {
  type BoundQuery,
  type CommonTable,
  EMPTY_SCOPE,
  enclosingScopes,
  type NamedColumn,
  renameColumns,
  type Scope,
} from './scope.js';
import { asColumns, unifiedColumns } from './set-operation.js';

/** Each widening of a recursive query's types binds its step again; chains of conversions are shorter than this. */
const MAX_WIDENINGS = 50;

function freshOutputs(
  binder: Binder,
  outputs: readonly NamedColumn[],
): { columns: ColumnRef[]; outputs: NamedColumn[] } {
  const columns = outputs.map(({ name, column }) => binder.columns.make(name, column.type));
  return { columns, outputs: columns.map((column) => ({ name: column.name, column })) };
}

export function readShared(binder: Binder, query: SharedQuery, sources: readonly NamedColumn[]): BoundQuery {
  query.readers++;
  const { columns, outputs } = freshOutputs(binder, sources);
  return { plan: { kind: 'shared', columns, query, sources: sources.map(({ column }) => column) }, outputs };
}

function withTable(outer: Scope, table: CommonTable): Scope {
  return { ...EMPTY_SCOPE, commonTables: [table], outer };
}

/** Binds the query after UNION over rows of the given columns. Undefined if it does not read them. */
function bindStep(
  binder: Binder,
  outer: Scope,
  name: string,
  node: SelectStmt,
  columns: readonly ColumnRef[],
): BoundQuery | undefined {
  let readings = 0;
  const scope: Scope = withTable(outer, {
    name,
    read(from, location) {
      const between = enclosingScopes(from).slice(0, enclosingScopes(from).indexOf(scope));
      if (++readings > 1 || between.some(({ inExpression }) => inExpression)) {
        const message = `The recursive query ${quoted(name)} may read itself once, and not in a subquery expression.`;
        throw binder.error('INVALID_QUERY', message, location);
      }
      const fresh = freshOutputs(
        binder,
        columns.map((column) => ({ name: column.name, column })),
      );
      return {
        plan: { kind: 'supplied', columns: fresh.columns, key: columns[0].id, label: name },
        outputs: fresh.outputs,
      };
    },
  });
  const step = bindSelectStatement(binder, scope, node);
  return readings > 0 ? step : undefined;
}

/** Undefined if the query turns out not to read itself. */
function bindRecursive(
  binder: Binder,
  outer: Scope,
  name: string,
  names: string[],
  node: SelectStmt,
): BoundQuery | undefined {
  checkSelectFields(binder, node);
  const scope = bindWith(binder, outer, node.withClause);
  const first = bindSelectStatement(binder, scope, required(node.larg));
  if (first.outputs.length === 0) return undefined;
  const seed = { plan: first.plan, outputs: renameColumns(binder, first.outputs, names) };
  let { columns } = freshOutputs(binder, seed.outputs);
  for (let widenings = 0; widenings < MAX_WIDENINGS; widenings++) {
    const step = bindStep(binder, scope, name, required(node.rarg), columns);
    if (!step) return undefined;
    if (node.sortClause || node.limitCount || node.limitOffset) {
      throw binder.unsupported('ORDER BY, LIMIT or OFFSET on a recursive query');
    }
    const outputs = columns.map((column) => ({ name: column.name, column }));
    const widened = unifiedColumns(binder, 'UNION', { plan: seed.plan, outputs }, step);
    if (widened.every(({ type }, index) => identicalTypes(type, columns[index].type))) {
      const [seedPlan, stepPlan] = [seed, step].map((part) => asColumns(binder, part, columns));
      const key = columns[0].id;
      return {
        plan: { kind: 'recursive', columns, key, seed: seedPlan, step: stepPlan, distinct: !node.all },
        outputs,
      };
    }
    columns = widened;
  }
  throw binder.error(
    'TYPE_MISMATCH',
    `The types of the recursive query ${quoted(name)} do not settle. Add casts.`,
  );
}

function readsSupplied(plan: Plan): boolean {
  return plan.kind === 'supplied' || (plan.kind !== 'recursive' && inputsOf(plan).some(readsSupplied));
}

function bindCommonTable(
  binder: Binder,
  outer: Scope,
  node: CommonTableExpr,
  recursive: boolean,
): CommonTable {
  binder.allowOnly(node, ['ctename', 'aliascolnames', 'ctematerialized', 'ctequery']);
  const name = binder.source.fullName(node.ctename ?? '', node.location);
  const names = binder.names(node.aliascolnames, node.location);
  const body = required(node.ctequery);
  const bindBody = (): BoundQuery => {
    const union =
      recursive && 'SelectStmt' in body && body.SelectStmt.op === 'SETOP_UNION' && body.SelectStmt;
    const recursion = union
      ? binder.nested(() => bindRecursive(binder, outer, name, names, union))
      : undefined;
    const { plan, outputs } = recursion ?? bindQuery(binder, outer, body);
    return { plan, outputs: renameColumns(binder, outputs, names, node.location) };
  };
  const volatileCalls = binder.statement.volatileCalls;
  const { plan, outputs } = bindBody();
  // Rows that depend on a query around them differ from one reading to the next, and cannot be shared.
  if (outerColumns(plan).length > 0) return { name, read: bindBody };
  if (readsSupplied(plan))
    throw binder.unsupported('A recursive query that reads itself in a WITH', node.location);
  const computeOnce =
    binder.statement.volatileCalls > volatileCalls || node.ctematerialized === 'CTEMaterializeAlways';
  const query: SharedQuery = { name, plan, readers: computeOnce ? 1 : 0 };
  return { name, read: () => readShared(binder, query, outputs) };
}

/** The scope in which a WITH clause's tables are known. Each sees those before it. */
export function bindWith(binder: Binder, outer: Scope, clause: WithClause | undefined): Scope {
  const nodes = (clause?.ctes ?? []).flatMap((item) =>
    'CommonTableExpr' in item ? [item.CommonTableExpr] : [],
  );
  const repeated = nodes.find(
    (node, index) => nodes.findIndex(({ ctename }) => ctename === node.ctename) < index,
  );
  if (repeated) {
    throw binder.error(
      'AMBIGUOUS_NAME',
      `WITH names ${quoted(repeated.ctename ?? '')} twice.`,
      repeated.location,
    );
  }
  // Each table may read the one before it, so the list can be as deep as it is long.
  return binder.nested(
    () =>
      nodes.reduce(
        (scope, node) => withTable(scope, bindCommonTable(binder, scope, node, !!clause?.recursive)),
        outer,
      ),
    nodes.length,
  );
}
