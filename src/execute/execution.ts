// One run of one statement on one snapshot. Operators pull batches from their inputs.
import { memoise } from '../base/memoise.js';
import type { Pacer } from '../base/pacer.js';
import type { Room } from '../base/room.js';
import type { Scalar } from '../base/scalar.js';
import type { Threads } from '../base/threads.js';
import type { Dictionary } from '../dictionary/dictionary.js';
import { Planner } from '../plan/planner.js';
import type { ColumnMaker } from '../sql/expression.js';
import type { Plan, SharedQuery } from '../sql/plan.js';
import { operatorsOf } from '../sql/walk-plan.js';
import type { Snapshot } from '../storage/snapshot.js';
import type { Context, Environment, OpenOptions, OperatorStatistics } from './context.js';
import { evaluateConstant } from './expressions/compile.js';
import { type MemoryBudget, Reservation } from './memory.js';
import { runOperator } from './operators/index.js';
import { borrowRoom, giveRoomBack, LEAST_ROOM_ROWS } from './spare-room.js';
import { type Batch, batchBytes, type Batches, vectorIn } from './vectors/batch.js';
import { toScalars } from './vectors/scalars.js';
import { type DecodeCounter, TextPool } from './vectors/text-pool.js';

export interface ExecutionSettings {
  readonly snapshot: Snapshot;
  /** The binder's, so that columns that the planner adds get ids of their own. */
  readonly columns: ColumnMaker;
  readonly pacer: Pacer;
  readonly budget: MemoryBudget;
  readonly threads: Threads;
  readonly optimise: boolean;
  readonly reorders: boolean;
  /** Whether the caller reads every row without delay. */
  readonly drains?: boolean;
  /** For EXPLAIN without ANALYZE: subqueries are planned but not run. */
  readonly dryRun?: boolean;
  readonly onProgress?: (progress: { rows: number; totalRows: number }) => void;
}

/** The batches of a shared query so far, and the source of more. */
interface SharedRows {
  readonly batches: Batch[];
  readonly source: AsyncIterator<Batch>;
  bytes: number;
}

export class Execution implements Environment, DecodeCounter {
  readonly snapshot: Snapshot;
  readonly pacer: Pacer;
  readonly threads: Threads;
  readonly reorders: boolean;
  readonly planner: Planner;
  readonly statistics = new WeakMap<Plan, OperatorStatistics>();
  readonly poolOf = memoise((dictionary: Dictionary) => new TextPool(dictionary, this));
  stringsDecoded = 0;
  readonly #progress = { rows: 0, totalRows: 0 };
  readonly #shared = new Map<SharedQuery, SharedRows>();
  #room: Room | undefined;
  readonly #sharedMemory: Reservation;

  constructor(readonly settings: ExecutionSettings) {
    const { snapshot, columns, optimise, dryRun } = settings;
    this.snapshot = snapshot;
    this.pacer = settings.pacer;
    this.threads = settings.threads;
    this.reorders = settings.reorders;
    this.#sharedMemory = new Reservation(settings.budget);
    const run = dryRun ? undefined : (plan: Plan): Promise<Scalar[]> => this.#valuesOf(plan);
    this.planner = new Planner({ snapshot, columns, optimise, evaluate: evaluateConstant, run });
  }

  /** The rows of a plan that this execution's planner has made. Call `close` when done with all plans. */
  run(plan: Plan, drains = false): Batches {
    for (const scan of operatorsOf(plan)) {
      if (scan.kind === 'scan')
        for (const { rowCount } of scan.table.segments) this.#progress.totalRows += rowCount;
    }
    return this.#open(plan, [], { drains });
  }

  async close(): Promise<void> {
    for (const { source } of this.#shared.values()) await source.return?.();
    this.#shared.clear();
    this.#sharedMemory.release();
    if (this.#room) giveRoomBack(this.#room);
    this.#room = undefined;
  }

  roomFor(plan: Plan): Room | undefined {
    return this.planner.estimator.rows(plan) < LEAST_ROOM_ROWS ? undefined : (this.#room ??= borrowRoom());
  }

  abandonRoom(): void {
    this.#room = undefined;
  }

  advance(rows: number): void {
    const progress = this.#progress;
    progress.rows += rows;
    // A subquery may scan a table more often than the plan shows.
    progress.totalRows = Math.max(progress.totalRows, progress.rows);
    this.settings.onProgress?.({ ...progress });
  }

  async *readShared(query: SharedQuery, drains: boolean): Batches {
    const rows = this.#shared.get(query) ?? {
      batches: [],
      source: this.run(this.planner.sharedPlan(query), drains)[Symbol.asyncIterator](),
      bytes: 0,
    };
    this.#shared.set(query, rows);
    for (let index = 0; ; index++) {
      if (index === rows.batches.length) {
        const next = await this.#nextShared(query, rows);
        if (!next) return;
      }
      yield rows.batches[index];
    }
  }

  /** A source that has failed is forgotten: it would look finished to the next reader, which must fail too. */
  async #nextShared(query: SharedQuery, rows: SharedRows): Promise<boolean> {
    const next = await rows.source.next().catch((error: unknown) => {
      this.#shared.delete(query);
      throw error;
    });
    if (next.done) return false;
    rows.batches.push(next.value);
    rows.bytes += batchBytes(next.value);
    this.#sharedMemory.hold(query, rows.bytes);
    return true;
  }

  async #valuesOf(plan: Plan): Promise<Scalar[]> {
    const column = plan.columns.at(0);
    const values: Scalar[] = [];
    for await (const batch of this.run(plan)) {
      values.push(
        ...(column
          ? toScalars(vectorIn(batch, column), column.type)
          : new Array<null>(batch.length).fill(null)),
      );
    }
    return values;
  }

  statisticsOf(plan: Plan): OperatorStatistics {
    const statistics = this.statistics.get(plan) ?? { rows: 0, elapsedMs: 0, segmentsSkipped: 0 };
    this.statistics.set(plan, statistics);
    return statistics;
  }

  async *#open(plan: Plan, above: Context['supplies'], options: OpenOptions): Batches {
    const { hints = [], supply, drains = false, room } = options;
    const supplies = supply ? [...above, supply] : above;
    const statistics = this.statisticsOf(plan);
    const memory = new Reservation(this.settings.budget);
    const open: Context['open'] = (input, passed = {}) => this.#open(input, supplies, passed);
    let startMs = performance.now();
    try {
      // Awaiting first also keeps a deep plan from growing the call stack.
      await this.pacer.checkpoint();
      for await (const batch of runOperator(plan, {
        environment: this,
        hints,
        supplies,
        drains,
        room,
        memory,
        open,
      })) {
        statistics.rows += batch.length;
        statistics.elapsedMs += performance.now() - startMs;
        yield batch;
        startMs = performance.now();
        await this.pacer.checkpoint();
      }
      statistics.elapsedMs += performance.now() - startMs;
    } finally {
      memory.release();
    }
  }
}

/** Plans and runs a bound plan in an execution of its own. */
export async function* runPlan(bound: Plan, settings: ExecutionSettings): Batches {
  const execution = new Execution(settings);
  try {
    yield* execution.run(await execution.planner.plan(bound), settings.drains);
  } finally {
    await execution.close();
  }
}
