// A shift is some segments of a scan, which the threads work through together. Each runs a pipeline of its own and
// claims segments from one counter. The calling thread runs the same code as the workers.
import { LexicolError } from '../../base/errors.js';
import type { Steps } from '../../base/pacer.js';
import type { ColumnRef } from '../../sql/expression.js';
import type { Grouping } from '../aggregates/grouping.js';
import type { ScanUnit } from '../scan/scanner.js';
import { type Batch, type PooledVector, vectorBytes, vectorIn } from '../vectors/batch.js';
import type { Vector } from '../../column/vector.js';
import type { Pipeline, Sink } from './pipeline.js';

const [NEXT_UNIT, STOPPED] = [0, 1];
export const CONTROL_WORDS = 2;

export interface Shift {
  /** With all their columns. */
  readonly units: readonly ScanUnit[];
  /** Of the columns that were read for it, which may have pushed earlier ones out of the cache. */
  readonly freshBytes: number;
  /** In shared memory. */
  readonly control: Int32Array;
  /** A thread that holds more than this of rows or groups takes no further unit. */
  readonly allowedBytes: number;
}

/** A batch's vectors in the order of the pipeline's columns. */
export interface Rows<V> {
  readonly length: number;
  readonly vectors: readonly V[];
}

export function rowsOf(batch: Batch, columns: readonly ColumnRef[]): Rows<PooledVector> {
  return { length: batch.length, vectors: columns.map((column) => vectorIn(batch, column)) };
}

export function claimedCount({ control, units }: Shift): number {
  return Math.min(units.length, Atomics.load(control, NEXT_UNIT));
}

function claim({ control, units }: Shift): number | undefined {
  const index = Atomics.add(control, NEXT_UNIT, 1);
  return index < units.length ? index : undefined;
}

/** Tells all threads to drop their work, which nobody will read. */
export function stop({ control, units }: Shift): void {
  Atomics.store(control, STOPPED, 1);
  Atomics.store(control, NEXT_UNIT, units.length);
}

export function isStopped({ control }: Shift): boolean {
  return Atomics.load(control, STOPPED) === 1;
}

/** The steps that it may give are to be run before the next batch. */
export function groupSink(grouping: Grouping, afterAdding?: () => void): Sink<Steps<void> | undefined> {
  const sink = (batch: Batch): Steps<void> | undefined => {
    grouping.add(batch);
    afterAdding?.();
    return grouping.growth();
  };
  return Object.assign(sink, { segments: grouping.segmentSink(afterAdding) });
}

/** Adds the rows of the units that this thread gets to its groups. */
export function* groupUnits(
  pipeline: Pipeline,
  shift: Shift,
  grouping: Grouping,
  allowedBytes: number,
): Steps<void> {
  function* claimed(): Generator<ScanUnit> {
    for (let index; grouping.byteLength <= allowedBytes && (index = claim(shift)) !== undefined;)
      yield shift.units[index];
  }
  for (const step of pipeline.scan(claimed(), groupSink(grouping))) {
    yield;
    if (isStopped(shift)) return;
    if (typeof step === 'object') yield* step;
  }
}

/**
 * The rows of each unit that this thread gets. It gives up a unit that fails or yields too much, and ends there. The
 * calling thread runs that unit again in its turn, so an error comes where it would without threads.
 */
export function* collectUnits<V extends Vector>(
  pipeline: Pipeline,
  shift: Shift,
  keep: (batch: Batch) => Rows<V>,
): Steps<Map<number, Rows<V>[]>> {
  const done = new Map<number, Rows<V>[]>();
  let bytes = 0;
  for (let index = claim(shift); index !== undefined; index = claim(shift)) {
    const [parts, tallied]: [Rows<V>[], Float64Array] = [[], pipeline.tally.rows.slice()];
    try {
      for (const rows of pipeline.scan([shift.units[index]], keep)) {
        if (typeof rows === 'object') {
          parts.push(rows);
          bytes += rows.vectors.reduce((sum, vector) => sum + vectorBytes(vector), rows.length);
        }
        if (bytes > shift.allowedBytes) break;
        yield;
      }
    } catch (error) {
      if (!(error instanceof LexicolError)) throw error;
      bytes = Infinity;
    }
    if (bytes > shift.allowedBytes) {
      pipeline.tally.rows.set(tallied);
      break;
    }
    done.set(index, parts);
  }
  return done;
}
