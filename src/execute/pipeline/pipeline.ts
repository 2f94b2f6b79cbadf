// A source of rows and the stages that they pass through, on one thread. A unit of work goes all the way, into a
// sink, before the next starts, so its vectors can live in an arena.
import { assert } from '../../base/errors.js';
import type { Pause, Steps } from '../../base/pacer.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { arenaMark, inArena, releaseTo } from '../../kernels/arena.js';
import { NEEDS_COLUMNS, Scanner, type ScanSpec, type ScanUnit, type SegmentSink } from '../scan/scanner.js';
import { type Batch, inBatches, type PooledVector } from '../vectors/batch.js';
import { newStage, type Stage, type StageSettings, type StageSpec } from './stages.js';

export interface PipelineSpec<V = PooledVector, D = Dictionary> {
  readonly scan: ScanSpec<D> | undefined;
  /** From the source up. */
  readonly stages: readonly StageSpec<V>[];
  readonly settings: Omit<StageSettings, 'poolOf'>;
}

/** For the source and then each stage, the rows that it has yielded and the milliseconds that it has taken itself. */
export interface Tally {
  readonly rows: Float64Array;
  readonly elapsedMs: Float64Array;
}

/** Takes a batch, which is valid only during the call. */
export interface Sink<T> {
  (batch: Batch): T;
  /** For a sink that needs no order: a shortcut, which is taken where no stage comes before it. */
  readonly segments?: SegmentSink;
}
/** What a sink has made, a call for columns, or just a chance to pause. */
export type Flow<T> = Generator<T | typeof NEEDS_COLUMNS | Pause, void>;

export class Pipeline {
  readonly tally: Tally;
  readonly #scanner: Scanner | undefined;
  readonly #stages: Stage[];

  constructor(
    readonly spec: PipelineSpec,
    poolOf: StageSettings['poolOf'],
  ) {
    const settings = { ...spec.settings, poolOf };
    this.#scanner = spec.scan && new Scanner(spec.scan, settings);
    this.#stages = spec.stages.map((stage) => newStage(stage, settings));
    const count = 1 + spec.stages.length;
    this.tally = { rows: new Float64Array(count), elapsedMs: new Float64Array(count) };
  }

  /** Hands its working memory on. Nothing may run afterwards. */
  release(): void {
    this.#scanner?.release();
    for (const stage of this.#stages) stage.release?.();
  }

  get byteLength(): number {
    return this.#stages.reduce((sum, { byteLength }) => sum + (byteLength ?? 0), 0);
  }

  /** Builds the joins' tables. Nothing may run before it has ended. */
  *start(): Steps<void> {
    for (const [index, stage] of this.#stages.entries()) {
      const startMs = performance.now();
      if (stage.start) yield* stage.start();
      this.tally.elapsedMs[index + 1] += performance.now() - startMs;
    }
  }

  scan<T>(units: Iterable<ScanUnit>, sink: Sink<T>): Flow<T> {
    assert(this.#scanner, 'the pipeline starts with a scan');
    const { segments } = sink;
    const tallied: SegmentSink | undefined = segments && {
      take: (segment, marked) => {
        const isTaken = segments.take(segment, marked);
        if (isTaken) this.tally.rows[0] += marked?.count ?? segment.unit.rowCount;
        return isTaken;
      },
      flush: () => segments.flush(),
    };
    return inArena(
      this.#flow(this.#scanner.run(units, this.#stages.length === 0 ? tallied : undefined), 0, sink),
    );
  }

  feed<T>(batch: Batch, sink: Sink<T>): Flow<T> {
    return inArena(this.#flow(this.#slices(batch), 0, sink));
  }

  *leftovers<T>(sink: Sink<T>): Flow<T> {
    for (const [index, stage] of this.#stages.entries())
      if (stage.leftovers) yield* inArena(this.#flow(stage.leftovers(), index + 1, sink));
  }

  *#slices(batch: Batch): Generator<Batch> {
    const mark = arenaMark();
    for (const slice of inBatches(batch, this.spec.settings.batchRows)) {
      yield slice;
      releaseTo(mark);
    }
  }

  /** Takes the batches of the source, at level 0, or of a stage through all stages after it. */
  *#flow<T>(batches: Flow<Batch> | Generator<Batch | Pause>, level: number, sink: Sink<T>): Flow<T> {
    const { rows, elapsedMs } = this.tally;
    for (;;) {
      const startMs = performance.now();
      const { done, value: batch } = batches.next() as IteratorResult<
        Batch | typeof NEEDS_COLUMNS | undefined,
        undefined
      >;
      elapsedMs[level] += performance.now() - startMs;
      if (done) return;
      if (batch === NEEDS_COLUMNS) yield batch;
      else if (!batch || batch.length === 0) yield;
      else {
        rows[level] += batch.length;
        if (level < this.#stages.length) yield* this.#flow(this.#stages[level].run(batch), level + 1, sink);
        else yield sink(batch);
      }
    }
  }
}
