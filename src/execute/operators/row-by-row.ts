// The operators that hold nothing from one batch to the next.
import { assert, LexicolError } from '../../base/errors.js';
import type { Filter, Limit, Project, Shared, Supplied, Union, Values } from '../../sql/plan.js';
import type { Context } from '../context.js';
import { compile, evaluateConstant } from '../expressions/compile.js';
import { pacedConditions, Slicer } from '../expressions/slicer.js';
import { type Batch, type Batches, batchOf, inBatches, sliceBatch, vectorIn } from '../vectors/batch.js';
import { fromScalars } from '../vectors/scalars.js';
import { takeBatch } from '../vectors/take.js';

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

export async function* shared({ columns, query, sources }: Shared, { environment }: Context): Batches {
  for await (const batch of environment.readShared(query))
    yield batchOf(batch.length, columns, (_, index) => vectorIn(batch, sources[index]));
}

export async function* filter({ columns, input, conditions }: Filter, context: Context): Batches {
  const meeting = pacedConditions(conditions);
  for await (const batch of context.open(input, { hints: context.hints })) {
    const rows = await meeting(batch, context.environment.pacer);
    if (rows?.length !== 0) yield takeBatch(batch, columns, rows);
  }
}

export async function* project({ columns, input, expressions }: Project, context: Context): Batches {
  const evaluators = expressions.map(compile);
  const slicer = new Slicer(expressions);
  const hints = context.hints.flatMap((hint) => {
    const source = expressions[columns.findIndex(({ id }) => id === hint.columnId)];
    return source?.kind === 'column' ? [{ ...hint, columnId: source.id }] : [];
  });
  for await (const batch of context.open(input, { hints }))
    yield* slicer.mapBatch(batch, (rows) =>
      batchOf(rows.length, columns, (_, index) => evaluators[index](rows)),
    );
}

export async function* union({ inputs }: Union, context: Context): Batches {
  for (const input of inputs) yield* context.open(input, { hints: context.hints });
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
