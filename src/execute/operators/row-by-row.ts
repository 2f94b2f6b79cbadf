// The operators that hold nothing from one batch to the next, and are no part of a pipeline.
import { assert, LexicolError } from '../../base/errors.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { Limit, Project, Shared, Supplied, Union, Values } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { evaluateConstant } from '../expressions/compile.js';
import { hintsBelow, isPipelined } from '../pipeline/parts.js';
import { type Batch, type Batches, batchOf, inBatches, sliceBatch, vectorIn } from '../vectors/batch.js';
import { fromScalars } from '../vectors/scalars.js';

export function values({ columns, rows }: Values): Iterable<Batch> {
  return inBatches(
    batchOf(rows.length, columns, ({ type }, index) =>
      fromScalars(
        rows.map((row) => evaluateConstant(row[index])),
        type,
      ),
    ),
  );
}

export function supplied({ columns, key }: Supplied, { supplies }: Context): Iterable<Batch> {
  const supply = supplies.findLast((candidate) => candidate.key === key);
  assert(supply, 'an operator above supplies these rows');
  return inBatches(batchOf(supply.length, columns, (_, index) => supply.vectors[index]));
}

function renamed(batch: Batch, from: readonly ColumnRef[], to: readonly ColumnRef[]): Batch {
  return batchOf(batch.length, to, (_, index) => vectorIn(batch, from[index]));
}

export async function* shared(
  { columns, query, sources }: Shared,
  { environment, drains }: Context,
): Batches {
  for await (const batch of environment.readShared(query, drains)) yield renamed(batch, sources, columns);
}

/** Whether a projection only picks columns of an input that is no pipeline, and so need not become one. */
export function onlyPicks(plan: Project): boolean {
  return !isPipelined(plan.input) && plan.expressions.every(({ kind }) => kind === 'column');
}

export async function* pick(plan: Project, context: Context): Batches {
  const { input, columns, expressions } = plan;
  for await (const batch of context.open(input, {
    hints: hintsBelow(plan, context.hints),
    drains: context.drains,
  }))
    yield renamed(batch, expressions as readonly ColumnRef[], columns);
}

export async function* union({ inputs }: Union, context: Context): Batches {
  for (const input of inputs) yield* context.open(input, { hints: context.hints, drains: context.drains });
}

export async function* limit({ input, count, offset }: Limit, context: Context): Batches {
  let [remaining, toSkip] = [Number(evaluateConstant(count) ?? Infinity), Number(evaluateConstant(offset))];
  if (remaining < 0 || toSkip < 0)
    throw new LexicolError('INVALID_VALUE', `${toSkip < 0 ? 'OFFSET' : 'LIMIT'} must not be negative.`);
  if (remaining === 0) return;
  for await (const batch of context.open(input)) {
    const start = Math.min(toSkip, batch.length);
    const end = Math.min(batch.length, start + remaining);
    toSkip -= start;
    remaining -= end - start;
    if (end > start) yield sliceBatch(batch, start, end);
    if (remaining === 0) return;
  }
}
