import { runSteps, type Steps } from '../../base/pacer.js';
import { type ArrayMaker, concatInSteps } from '../../column/vector.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { SqlType } from '../../sql/types.js';
import { type Batch, batchOf, keptVector, type PooledVector, vectorBytes, vectorIn } from './batch.js';
import { TextUnifier } from './text-unifier.js';

/** Joins vectors of one type end to end. */
export class VectorCollector {
  readonly #parts: PooledVector[] = [];
  readonly #unifier: TextUnifier | undefined;
  #bytes = 0;

  constructor(readonly type: SqlType) {
    if (type.kind === 'text') this.#unifier = new TextUnifier();
  }

  get byteLength(): number {
    return this.#bytes + (this.#unifier?.pool.extraBytes ?? 0);
  }

  add(vector: PooledVector): void {
    this.#parts.push(keptVector(this.#unifier?.absorb(vector) ?? vector));
    this.#bytes += vectorBytes(vector);
  }

  /** Lets go of the parts. */
  finish(): PooledVector {
    return runSteps(this.finishInSteps());
  }

  *finishInSteps(newArray?: ArrayMaker): Steps<PooledVector> {
    return {
      ...(yield* concatInSteps(this.type, this.#parts.splice(0), newArray)),
      pool: this.#unifier?.pool,
    };
  }
}

export function concatenate(type: SqlType, parts: readonly PooledVector[]): PooledVector {
  const collector = new VectorCollector(type);
  for (const part of parts) collector.add(part);
  return collector.finish();
}

/** Joins batches into one of any length. */
export class Collector {
  length = 0;
  readonly #collectors: VectorCollector[];

  constructor(readonly columns: readonly ColumnRef[]) {
    this.#collectors = columns.map(({ type }) => new VectorCollector(type));
  }

  get byteLength(): number {
    return this.#collectors.reduce((sum, collector) => sum + collector.byteLength, 0);
  }

  add(batch: Batch): void {
    this.columns.forEach((column, index) => this.#collectors[index].add(vectorIn(batch, column)));
    this.length += batch.length;
  }

  finish(): Batch {
    return runSteps(this.finishInSteps());
  }

  *finishInSteps(newArray?: ArrayMaker): Steps<Batch> {
    const vectors: PooledVector[] = [];
    for (const collector of this.#collectors) vectors.push(yield* collector.finishInSteps(newArray));
    return batchOf(this.length, this.columns, (_, index) => vectors[index]);
  }
}
