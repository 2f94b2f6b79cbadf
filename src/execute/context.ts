import { type Pacer, paceSteps } from '../base/pacer.js';
import type { Room } from '../base/room.js';
import type { Threads } from '../base/threads.js';
import type { ArrayMaker } from '../column/vector.js';
import type { Dictionary } from '../dictionary/dictionary.js';
import type { Planner } from '../plan/planner.js';
import type { RangeSet } from '../plan/ranges/range-set.js';
import type { ColumnId, ColumnRef } from '../sql/expression.js';
import type { Plan, SharedQuery } from '../sql/plan.js';
import type { Snapshot } from '../storage/snapshot.js';
import type { KeyFilter } from './keys/key-filter.js';
import type { Reservation } from './memory.js';
import type { Batch, Batches, PooledVector } from './vectors/batch.js';
import { Collector } from './vectors/collector.js';
import type { TextPool } from './vectors/text-pool.js';

/** The values of a column that an operator above can use. With a dictionary, they are its ranks. */
export interface WantedValues {
  readonly values: RangeSet;
  readonly nulls: boolean;
  readonly dictionary: Dictionary | null;
  /** Tells more exactly which of the values are wanted. No NULL is. */
  readonly filter?: KeyFilter;
}

/** Lets a scan drop rows early. Ignoring a hint is always right. Its owner may narrow it at any time. */
export interface Hint {
  readonly columnId: ColumnId;
  readonly wanted: () => WantedValues | undefined;
  /** It is expected to narrow until hardly any row is wanted. */
  readonly keepsFew?: boolean;
}

export interface OperatorStatistics {
  rows: number;
  /** With the time of its inputs. */
  elapsedMs: number;
  segmentsSkipped: number;
}

/** What the operators of one execution share. */
export interface Environment {
  readonly snapshot: Snapshot;
  readonly planner: Planner;
  readonly pacer: Pacer;
  readonly threads: Threads;
  /** Whether conditions may change places as they run. */
  readonly reorders: boolean;
  stringsDecoded: number;
  /** For the rows of an operator, if it has enough of them. Arrays there are valid until the execution ends. */
  roomFor(plan: Plan): Room | undefined;
  /** A worker may go on using the room, so no other execution must get it. */
  abandonRoom(): void;
  statisticsOf(plan: Plan): OperatorStatistics;
  /** The one pool of a dictionary's ranks. */
  poolOf(dictionary: Dictionary): TextPool;
  /** A scan has dealt with this many more rows. */
  advance(rows: number): void;
  /** The rows of a shared query, from the start, computed only as far as they are read. */
  readShared(query: SharedQuery, drains: boolean): Batches;
}

export interface OpenOptions {
  readonly hints?: readonly Hint[];
  /** Every row will be read, so an operator may work far ahead. */
  readonly drains?: boolean;
  /** A pipeline may put its vectors there. */
  readonly room?: Room;
  /** Rows for the `supplied` operators under this key. */
  readonly supply?: {
    readonly key: number;
    readonly vectors: readonly PooledVector[];
    readonly length: number;
  };
}

/** What one running operator is given. */
export interface Context {
  readonly environment: Environment;
  readonly hints: readonly Hint[];
  readonly supplies: readonly NonNullable<OpenOptions['supply']>[];
  /** See `OpenOptions`. */
  readonly drains: boolean;
  readonly room: Room | undefined;
  /** Released when the operator ends. */
  readonly memory: Reservation;
  open(plan: Plan, options?: OpenOptions): Batches;
}

export type Operator<P extends Plan> = (plan: P, context: Context) => Batches | Iterable<Batch>;

export function hintsOn(hints: readonly Hint[], columns: readonly ColumnRef[]): Hint[] {
  return hints.filter(({ columnId }) => columns.some(({ id }) => id === columnId));
}

/** All rows of an input as one batch, counted against the memory limit. */
export async function collect(
  plan: Plan,
  context: Context,
  options?: OpenOptions,
  newArray?: ArrayMaker,
): Promise<Batch> {
  const collector = new Collector(plan.columns);
  for await (const batch of context.open(plan, { ...options, drains: true })) {
    collector.add(batch);
    // For a moment the parts and the whole both exist.
    context.memory.hold(plan, 2 * collector.byteLength);
  }
  context.memory.hold(plan, collector.byteLength);
  return paceSteps(collector.finishInSteps(newArray), context.environment.pacer);
}
