// One run of a pipeline, as the calling thread leads it: it hands segments to the threads a shift at a time.
import type { Steps } from '../../base/pacer.js';
import { sharedArray } from '../../base/shared-memory.js';
import { columnBytes } from '../../column/encode-segment.js';
import type { ColumnId, ColumnRef } from '../../sql/expression.js';
import type { Plan } from '../../sql/plan.js';
import { wantsRegexEngine } from '../../sql/regex/engine.js';
import type { Context, Hint } from '../context.js';
import { expectedBytes } from '../joins/prober.js';
import type { Domain } from '../keys/key-codecs.js';
import { ensureShared, type Parcel, Parcels } from '../parcels.js';
import { ScanSource } from '../scan/scan-source.js';
import { NEEDS_COLUMNS, type ScanUnit } from '../scan/scanner.js';
import { BATCH_ROWS, poolOf } from '../vectors/batch.js';
import { type ColumnDomain, domainsOf } from './domains.js';
import { type Parts, prepareParts, vectorRowsFor } from './parts.js';
import { type Flow, Pipeline, type PipelineSpec, type Sink } from './pipeline.js';
import { claimedCount, CONTROL_WORDS, type Shift, stop } from './shift.js';
import { type Goal, mapSpec, type ShiftOutput, workShift } from './worker-shift.js';

/** Fewer segments stay on the calling thread. */
const MIN_SHARED_UNITS = 4;
/** So do up to this many of a light scan. */
const MOST_LIGHT_UNITS = 512;
/** Computed strings are copied to each worker, so a build side may have only so many. */
const MAX_SENT_STRINGS = 65_536;
/** The workers together may hold this share of the memory that queries have left, and a shift's columns as much. */
const SHARE_OF_FREE_MEMORY = 1 / 4;

/** A worker keeps the columns that it has seen until it collects garbage, so a shift reads only so much. */
const MOST_FRESH_BYTES = 64 * 2 ** 20;

let nextPipelineId = 0;

interface RunOptions {
  readonly hints: readonly Hint[];
  readonly drains: boolean;
  /** Its batches are handed on, and not just added to groups. */
  readonly keepsRows: boolean;
}

export class PipelineRun {
  readonly pipeline: Pipeline;
  readonly parcels: Parcels;
  readonly #id = nextPipelineId++;
  readonly #parts: Parts;
  readonly #scan: ScanSource | undefined;
  readonly #starting: Steps<void>;
  #sentSpec: PipelineSpec<Parcel, number> | undefined;

  private constructor(
    parts: Parts,
    { drains, keepsRows }: RunOptions,
    readonly context: Context,
  ) {
    const { environment } = context;
    const poolFor = environment.poolOf.bind(environment);
    this.#parts = parts;
    this.#scan = parts.source instanceof ScanSource ? parts.source : undefined;
    const batchRows = keepsRows ? BATCH_ROWS : vectorRowsFor(parts);
    const settings = { batchRows, startsSmall: !drains, reorders: environment.reorders };
    this.pipeline = new Pipeline({ scan: this.#scan?.spec, stages: parts.stages, settings }, poolFor);
    this.parcels = new Parcels(poolFor);
    this.#starting = this.pipeline.start();
  }

  /** The pipeline that ends in `top`. Call `close` when done. */
  static async open(top: Plan, context: Context, options: RunOptions): Promise<PipelineRun> {
    return new PipelineRun(await prepareParts(top, options.hints, options.drains, context), options, context);
  }

  columnDomains(columns: readonly ColumnRef[]): Map<ColumnId, ColumnDomain> {
    return domainsOf(columns, this.#parts.stages, this.#scan);
  }

  /** The same as plain data, for other threads. */
  domainsOf(columns: readonly ColumnRef[]): Map<ColumnId, Domain> {
    return new Map(
      [...this.columnDomains(columns)].map(([id, { low, span, nullable }]) => [id, { low, span, nullable }]),
    );
  }

  get #spareBytes(): number {
    const { limitBytes, usedBytes } = this.context.memory.budget;
    return SHARE_OF_FREE_MEMORY * (limitBytes - usedBytes);
  }

  /** Whether it is just a scan that tests a few ranges, or nothing. */
  get isPlainScan(): boolean {
    return this.#parts.stages.length === 0 && this.#scan?.testsFewRanges === true;
  }

  /** How many workers it is worth asking for the rest of the source. */
  get helperCount(): number {
    const { threads } = this.context.environment;
    const source = this.#scan;
    if (!source || threads.count === 1 || source.remainingCount < MIN_SHARED_UNITS) return 0;
    if (source.scan.table.rowCount < threads.leastRows) return 0;
    const probes = this.#parts.stages.filter((stage) => stage.kind === 'probe');
    // Workers would save a light scan less than they cost, and would need the columns of segments that have no row.
    if (source.remainingCount <= MOST_LIGHT_UNITS && probes.length === 0 && source.isLight) return 0;
    if (
      probes.some(({ vectors }) => vectors.some((vector) => poolOf(vector).extras.length > MAX_SENT_STRINGS))
    )
      return 0;
    const tableBytes = probes.reduce((sum, probe) => sum + expectedBytes(probe), 1);
    return Math.min(threads.count - 1, source.remainingCount - 1, Math.floor(this.#spareBytes / tableBytes));
  }

  /** What each of that many threads may hold. */
  allowedBytes(threadCount: number): number {
    return this.#spareBytes / threadCount;
  }

  /** Up to `mostUnits` further segments, with their columns. */
  async nextShift(mostUnits: number, allowedBytes: number): Promise<Shift> {
    const { pacer } = this.context.environment;
    const units: ScanUnit[] = [];
    let [bytes, freshBytes] = [0, 0];
    while (
      this.#scan &&
      units.length < mostUnits &&
      bytes <= this.#spareBytes &&
      freshBytes < MOST_FRESH_BYTES
    ) {
      if (pacer.isDue) await pacer.checkpoint();
      const unit = this.#scan.next();
      if (!unit) break;
      const isFresh = unit.loaded !== 'all';
      if (isFresh) await this.#scan.load(unit, 'all');
      const unitBytes = [...unit.columns.values()].reduce((sum, column) => sum + columnBytes(column), 0);
      bytes += unitBytes;
      if (isFresh) freshBytes += unitBytes;
      units.push(unit);
    }
    this.#scan?.report();
    return { units, freshBytes, control: sharedArray(Int32Array, CONTROL_WORDS), allowedBytes };
  }

  /** Has workers reach for the goal while this thread does `own`. `afterStep` is called between its steps. */
  async work<T>(
    shift: Shift,
    goal: Goal,
    helperCount: number,
    own: Steps<T>,
    afterStep?: () => void,
  ): Promise<[T, ShiftOutput[]]> {
    const { environment } = this.context;
    const { threads, pacer } = environment;
    const { parcels } = this;
    const spec = (this.#sentSpec ??= mapSpec(
      this.pipeline.spec,
      (vector) => parcels.wrap(vector, ensureShared),
      (each) => parcels.numberOf(each),
    ));
    const isLast = this.#scan?.remainingCount === 0;
    const input = {
      pipelineId: this.#id,
      isLast,
      spec,
      dictionaries: parcels.sent,
      wantsRegex: wantsRegexEngine(),
      shift,
      goal,
    };
    const helpers = threads.enlist(
      workShift,
      input,
      Math.min(helperCount, Math.max(0, shift.units.length - 1)),
    );
    let outputs: Promise<ShiftOutput[]> | undefined;
    let reportedCount = 0;
    const report = (count: number): void => {
      for (; reportedCount < count; reportedCount++) environment.advance(shift.units[reportedCount].rowCount);
    };
    try {
      await this.#start();
      let step = own.next();
      for (; !step.done; step = own.next()) {
        afterStep?.();
        report(claimedCount(shift) - 1 - helperCount);
        if (pacer.isDue) await pacer.checkpoint();
      }
      const theirs = await pacer.waitFor((outputs = helpers.finish()));
      report(shift.units.length);
      for (const { talliedRows, stringsDecoded = 0 } of theirs) {
        talliedRows?.forEach((count, level) => (this.pipeline.tally.rows[level] += count));
        environment.stringsDecoded += stringsDecoded;
      }
      return [step.value, theirs];
    } catch (error) {
      stop(shift);
      environment.abandonRoom();
      own.return(undefined as T);
      (outputs ?? helpers.finish()).catch(() => undefined);
      throw error;
    }
  }

  /** Runs some segments on this thread. It yields what the sink gives, unless that is undefined. */
  async *runUnits<T>(units: Iterable<ScanUnit>, sink: Sink<T>): AsyncGenerator<T> {
    await this.#start();
    let latest: ScanUnit | undefined;
    function* noted(): Generator<ScanUnit> {
      for (latest of units) yield latest;
    }
    yield* this.#paced(this.pipeline.scan(noted(), sink), () => latest);
  }

  /** Takes up to this many segments from the scan, each when it is asked for. */
  *nextUnits(count = Infinity): Generator<ScanUnit> {
    const source = this.#scan;
    for (let unit; source && count-- > 0 && (unit = source.next());) {
      source.unreportedRows += unit.rowCount;
      yield unit;
    }
  }

  /** Runs all that is left on this thread, as `runUnits` does. */
  async *runRest<T>(sink: Sink<T>): AsyncGenerator<T> {
    const { source } = this.#parts;
    if (this.#scan) yield* this.runUnits(this.nextUnits(), sink);
    else await this.#start();
    if (source && !(source instanceof ScanSource)) {
      let startMs = performance.now();
      for await (const batch of source) {
        this.pipeline.tally.elapsedMs[0] += performance.now() - startMs;
        yield* this.#paced(this.pipeline.feed(batch, sink));
        startMs = performance.now();
      }
    }
    yield* this.#paced(this.pipeline.leftovers(sink));
  }

  /** Adds to the statistics of the operators, but for one that its caller counts. */
  close(counted?: Plan): void {
    const { rows, elapsedMs } = this.pipeline.tally;
    let totalMs = 0;
    this.pipeline.release();
    this.#parts.levels.forEach((level, index) => {
      totalMs += elapsedMs[index] + (level?.preparedMs ?? 0);
      if (!level || level.plan === counted) return;
      const statistics = this.context.environment.statisticsOf(level.plan);
      statistics.rows += rows[index];
      statistics.elapsedMs += totalMs;
    });
  }

  async #start(): Promise<void> {
    // A table that outgrows the limit is refused as it grows.
    for (let done: boolean | undefined; !done;) {
      await this.context.environment.pacer.checkpoint();
      ({ done } = this.#starting.next());
      this.context.memory.hold(this, this.pipeline.byteLength);
    }
  }

  async *#paced<T>(flow: Flow<T>, latestUnit?: () => ScanUnit | undefined): AsyncGenerator<T> {
    const { pacer } = this.context.environment;
    for (const step of flow) {
      this.#scan?.report();
      const unit = step === NEEDS_COLUMNS ? latestUnit?.() : undefined;
      if (unit) await this.#scan?.load(unit, unit.loaded === 'nothing' ? 'tests' : 'all');
      else if (step !== undefined) yield step as T;
      if (pacer.isDue) await pacer.checkpoint();
    }
    this.#scan?.report();
  }
}
