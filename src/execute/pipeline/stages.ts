// The operators that a batch passes through without waiting for the next: filters, projections and join probes.
import type { Pause, Steps } from '../../base/pacer.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import type { ColumnRef, Expression } from '../../sql/expression.js';
import { compile } from '../expressions/compile.js';
import { conditionTest, Sieve } from '../expressions/sieve.js';
import { Slicer } from '../expressions/slicer.js';
import { Prober, type ProbeSpec } from '../joins/prober.js';
import { type Batch, batchOf, type PooledVector } from '../vectors/batch.js';
import { takeBatch, takeRows } from '../vectors/take.js';
import type { TextPool } from '../vectors/text-pool.js';

interface RowSpec<Kind> {
  readonly kind: Kind;
  readonly columns: readonly ColumnRef[];
  /** The conditions, or one expression for each column. */
  readonly expressions: readonly Expression[];
}

export type StageSpec<V = PooledVector> = RowSpec<'filter'> | RowSpec<'project'> | ProbeSpec<V>;

export interface StageSettings {
  /** The most rows that a stage makes at a time. */
  readonly batchRows: number;
  /** The first batches are short, for a reader that may stop early. */
  readonly startsSmall: boolean;
  readonly reorders: boolean;
  readonly poolOf: (dictionary: Dictionary) => TextPool;
}

/** It yields no batch, or an empty one, to let the thread pause. A batch is valid until it is resumed. */
export interface Stage {
  readonly byteLength?: number;
  start?(): Steps<void>;
  run(batch: Batch): Generator<Batch | Pause>;
  /** The rows that are due once all threads have run all batches. One thread yields them. */
  leftovers?(): Generator<Batch>;
  release?(): void;
}

function filterStage({ columns, expressions }: RowSpec<'filter'>, { reorders }: StageSettings): Stage {
  const sieve = new Sieve(expressions.map(conditionTest), reorders);
  return {
    *run(batch): Generator<Batch | Pause> {
      yield takeBatch(
        batch,
        columns,
        yield* sieve.sift(batch.length, (some, rows) => takeRows(batch, some, rows)),
      );
    },
  };
}

function projectStage({ columns, expressions }: RowSpec<'project'>): Stage {
  const [evaluators, slicer] = [expressions.map(compile), new Slicer(expressions)];
  return {
    run: (batch) =>
      slicer.mapBatch(batch, (rows) => batchOf(rows.length, columns, (_, index) => evaluators[index](rows))),
  };
}

export function newStage(spec: StageSpec, settings: StageSettings): Stage {
  if (spec.kind === 'probe') return new Prober(spec, settings);
  return spec.kind === 'filter' ? filterStage(spec, settings) : projectStage(spec);
}
