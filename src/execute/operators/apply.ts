import { LexicolError } from '../../base/errors.js';
import { paceSteps } from '../../base/pacer.js';
import { vectorOf } from '../../column/vector.js';
import { SEVERAL_ROWS } from '../../plan/planner.js';
import { firstRows, project } from '../../sql/build-plan.js';
import { conjuncts, constant } from '../../sql/expression.js';
import type { Apply } from '../../sql/plan.js';
import { replaceInPlan, substitution } from '../../sql/walk-plan.js';
import { collect, type Context, hintsOn } from '../context.js';
import { conditionTest, Sieve } from '../expressions/sieve.js';
import { KeyTable } from '../keys/key-table.js';
import {
  allNull,
  allRows,
  type Batch,
  BATCH_ROWS,
  type Batches,
  batchOf,
  inBatches,
  type PooledVector,
  vectorIn,
} from '../vectors/batch.js';
import { Collector, VectorCollector } from '../vectors/collector.js';
import { toScalars } from '../vectors/scalars.js';
import { take, takeOrNull, takeRows } from '../vectors/take.js';

/** The subquery runs once for about this many outer rows: seldom, but in bounded memory. */
const OUTER_ROWS = 2 ** 21;

function severalRows(): LexicolError {
  return new LexicolError('INVALID_VALUE', SEVERAL_ROWS);
}

async function resultsAtOnce(
  plan: Apply,
  { key, number }: NonNullable<Apply['atOnce']>,
  bindings: KeyTable,
  context: Context,
): Promise<PooledVector> {
  const { count } = bindings;
  const vectors = [vectorOf(new Float64Array(allRows(count))), ...bindings.keys()];
  const found = await collect(plan.subquery, context, { supply: { key, vectors, length: count } });
  const rowOf = new Int32Array(count).fill(-1);
  vectorIn(found, number).values.forEach((binding, row) => {
    if (rowOf[binding] >= 0) throw severalRows();
    rowOf[binding] = row;
  });
  return takeOrNull(vectorIn(found, plan.result), plan.result.type, rowOf);
}

async function resultsInTurn(
  { correlated, subquery, result }: Apply,
  bindings: KeyTable,
  context: Context,
): Promise<PooledVector> {
  const values = bindings.keys().map((vector, index) => toScalars(vector, correlated[index].type));
  const open = project(firstRows(subquery, 2), [result], [result]);
  const results = new VectorCollector(result.type);
  for (let binding = 0; binding < bindings.count; binding++) {
    const constants = correlated.map(({ type }, index) => constant(values[index][binding], type));
    const plan = await context.environment.planner.plan(
      replaceInPlan(open, substitution(correlated, constants)),
    );
    const found = await collect(plan, context);
    context.memory.hold(plan, 0);
    if (found.length > 1) throw severalRows();
    results.add(found.length === 1 ? vectorIn(found, result) : allNull(result.type, 1));
  }
  return results.finish();
}

async function withSubquery(plan: Apply, collected: Collector, context: Context): Promise<Batch> {
  const { correlated, output, atOnce } = plan;
  const { pacer } = context.environment;
  const outer = await paceSteps(collected.finishInSteps(), pacer);
  const guards = conjuncts(plan.guard);
  const sieve = new Sieve(guards.map(conditionTest), false);
  const guarded = sieve.sift(outer.length, (columns, rows) => takeRows(outer, columns, rows));
  const rows = (await paceSteps(guarded, pacer)) ?? allRows(outer.length);
  const bindings = new KeyTable(correlated.map(({ type }) => type));
  const numberOf = new Int32Array(outer.length).fill(-1);
  for (let start = 0; start < rows.length; start += BATCH_ROWS) {
    await pacer.checkpoint();
    const growth = bindings.growth();
    if (growth) await paceSteps(growth, pacer);
    const some = rows.subarray(start, start + BATCH_ROWS);
    const numbers = bindings.assign(
      correlated.map((column) => take(vectorIn(outer, column), some)),
      some.length,
    );
    for (let index = 0; index < some.length; index++) numberOf[some[index]] = numbers[index];
  }
  const results = await (atOnce && rows.length > 0
    ? resultsAtOnce(plan, atOnce, bindings, context)
    : resultsInTurn(plan, bindings, context));
  return batchOf(outer.length, plan.columns, (column) =>
    column.id === output.id ? takeOrNull(results, output.type, numberOf) : vectorIn(outer, column),
  );
}

export async function* apply(plan: Apply, context: Context): Batches {
  const { input } = plan;
  let outer = new Collector(input.columns);
  // The first rows go out soon, for a limit above; each later run takes more.
  const { drains } = context;
  let wantedRows = drains ? OUTER_ROWS : 1;
  for await (const batch of context.open(input, { hints: hintsOn(context.hints, input.columns), drains })) {
    outer.add(batch);
    context.memory.hold(input, 2 * outer.byteLength);
    if (outer.length < wantedRows) continue;
    yield* inBatches(await withSubquery(plan, outer, context));
    [outer, wantedRows] = [new Collector(input.columns), OUTER_ROWS];
  }
  if (outer.length > 0) yield* inBatches(await withSubquery(plan, outer, context));
}
