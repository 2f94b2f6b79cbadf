// Statements that only read: a query, or EXPLAIN of one.
import type { ExplainStmt, Node } from 'libpg-query';
import { TEXT } from '../base/data-type.js';
import { quoted } from '../base/printable.js';
import { Execution, type ExecutionSettings, runPlan } from '../execute/execution.js';
import { explain } from '../execute/explain.js';
import { type Batches, batchOf } from '../execute/vectors/batch.js';
import { fromScalars } from '../execute/vectors/scalars.js';
import { type Binder, required } from '../sql/bind/binder.js';
import { bindQuery } from '../sql/bind/query.js';
import { EMPTY_SCOPE } from '../sql/bind/scope.js';
import type { ColumnRef } from '../sql/expression.js';
import type { Plan } from '../sql/plan.js';
import type { Output } from './result.js';

/** A statement that has been bound. Nothing runs until its batches are read. */
export interface Reading {
  readonly outputs: readonly Output[];
  readonly batches: Batches;
}

async function* explainPlan(bound: Plan, column: ColumnRef, settings: ExecutionSettings): Batches {
  const execution = new Execution(settings);
  const startMs = performance.now();
  try {
    const plan = await execution.planner.plan(bound);
    let rows = 0;
    if (!settings.dryRun) for await (const batch of execution.run(plan, true)) rows += batch.length;
    const elapsedMs = (performance.now() - startMs).toFixed(2);
    const totals = `Total: rows ${rows}, time ${elapsedMs} ms, strings decoded ${execution.stringsDecoded}`;
    const lines = [...explain(plan, execution), ...(settings.dryRun ? [] : [totals])];
    yield batchOf(lines.length, [column], () => fromScalars(lines, TEXT));
  } finally {
    await execution.close();
  }
}

function wantsAnalyze(binder: Binder, { options = [] }: ExplainStmt): boolean {
  let analyze = false;
  for (const { defname = '', arg, location } of options.flatMap((option) =>
    'DefElem' in option ? [option.DefElem] : [],
  )) {
    const word = !arg
      ? 'true'
      : 'String' in arg
        ? arg.String.sval
        : 'Integer' in arg
          ? String(arg.Integer.ival ?? 0)
          : '';
    const on = ['true', 'on', '1'].includes(word ?? '');
    if (defname !== 'analyze' || (!on && !['false', 'off', '0'].includes(word ?? ''))) {
      throw binder.unsupported(
        `The EXPLAIN option ${quoted(`${defname}${arg ? ` ${word}` : ''}`)}`,
        location,
      );
    }
    analyze = on;
  }
  return analyze;
}

export function onlyReads(node: Node): boolean {
  return 'SelectStmt' in node || 'ExplainStmt' in node;
}

/** Whether a statement leaves the store as it is. COPY … TO does, but has no answer. */
export function keepsStore(node: Node): boolean {
  return onlyReads(node) || ('CopyStmt' in node && !node.CopyStmt.is_from);
}

export function bindReading(binder: Binder, node: Node, settings: ExecutionSettings): Reading {
  if (!('ExplainStmt' in node)) {
    const { plan, outputs } = bindQuery(binder, EMPTY_SCOPE, node);
    return { outputs, batches: runPlan(plan, settings) };
  }
  const dryRun = !wantsAnalyze(binder, node.ExplainStmt);
  const { plan } = bindQuery(binder, EMPTY_SCOPE, required(node.ExplainStmt.query));
  const column = binder.columns.make('QUERY PLAN', TEXT);
  return {
    outputs: [{ name: column.name, column }],
    batches: explainPlan(plan, column, { ...settings, dryRun }),
  };
}
