// A worker's part in a shift.
import { memoise } from '../../base/memoise.js';
import type { Steps } from '../../base/pacer.js';
import { copyIn, type Room } from '../../base/room.js';
import { countTowardsCollection } from '../../base/shared-memory.js';
import type { Task } from '../../base/threads.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import type { ColumnRef } from '../../sql/expression.js';
import { loadWantedRegexEngine, wantRegexEngine } from '../../sql/regex/engine.js';
import { Grouping, type GroupingSpec, type SavedGroups } from '../aggregates/grouping.js';
import { MemoryBudget, Reservation } from '../memory.js';
import { buffersOf, copyPlain, type Parcel, Parcels, type SentDictionaries } from '../parcels.js';
import { type Packing, packPart } from '../sort/parts.js';
import type { ArrayCopier } from '../vectors/batch.js';
import { TextPool } from '../vectors/text-pool.js';
import { Pipeline, type PipelineSpec } from './pipeline.js';
import {
  claimedCount,
  collectUnits,
  groupUnits,
  isStopped,
  type Rows,
  rowsOf,
  type Shift,
  stop,
} from './shift.js';

export type Goal =
  | {
      readonly kind: 'groups';
      readonly grouping: GroupingSpec;
      readonly limitBytes: number;
      readonly room: Room | undefined;
    }
  | {
      readonly kind: 'rows';
      readonly columns: readonly ColumnRef[];
      readonly packing?: Packing;
      readonly room: Room | undefined;
    };

export interface ShiftInput {
  readonly pipelineId: number;
  readonly isLast: boolean;
  readonly spec: PipelineSpec<Parcel, number>;
  readonly dictionaries: SentDictionaries;
  readonly wantsRegex: boolean;
  readonly shift: Shift;
  readonly goal: Goal;
}

export interface ShiftOutput {
  /** As in `Tally`. Times are the calling thread's alone, which works for as long as the workers do. */
  readonly talliedRows?: Float64Array;
  readonly stringsDecoded?: number;
  readonly groups?: SavedGroups<Parcel>;
  readonly rows?: ReadonlyMap<number, readonly Rows<Parcel>[]>;
}

export function mapSpec<V, D, W, E>(
  spec: PipelineSpec<V, D>,
  vector: (from: V) => W,
  dictionary: (from: D) => E,
): PipelineSpec<W, E> {
  const { scan, stages } = spec;
  return {
    ...spec,
    scan: scan && {
      ...scan,
      dictionaries: new Map([...scan.dictionaries].map(([id, each]) => [id, dictionary(each)])),
    },
    stages: stages.map((stage) =>
      stage.kind === 'probe' ? { ...stage, vectors: stage.vectors.map(vector) } : stage,
    ),
  };
}

export function mapGroups<V, W>(
  { groupCount, keys, states }: SavedGroups<V>,
  vector: (from: V) => W,
): SavedGroups<W> {
  return { groupCount, keys: keys.map(vector), states: states.map((state) => state.map(vector)) };
}

class WorkerPipeline {
  stringsDecoded = 0;
  readonly parcels: Parcels;
  readonly pipeline: Pipeline;
  /** Goes on where an earlier shift left it. */
  readonly starting: Steps<void>;

  constructor({ spec, dictionaries }: ShiftInput) {
    const poolOf = memoise((dictionary: Dictionary) => new TextPool(dictionary, this));
    const parcels = (this.parcels = new Parcels(poolOf).receive(dictionaries));
    const unwrapped = mapSpec(
      spec,
      (parcel) => parcels.unwrap(parcel),
      (number) => parcels.dictionaryOf(number),
    );
    this.pipeline = new Pipeline(unwrapped, poolOf);
    this.starting = this.pipeline.start();
  }

  *work({ shift, goal }: ShiftInput): Steps<ShiftOutput> {
    const { pipeline, parcels } = this;
    if (goal.kind === 'rows') {
      const { columns, packing, room } = goal;
      const copy: ArrayCopier = (array) => copyIn(room, array) ?? copyPlain(array);
      const rows = yield* collectUnits<Parcel>(pipeline, shift, (batch) => {
        const { length, vectors } = rowsOf(batch, columns);
        if (packing) return packPart(packing, [{ length, vectors }]);
        return { length, vectors: vectors.map((vector) => parcels.wrap(vector, copy)) };
      });
      return { rows };
    }
    const [grouping, memory] = [
      new Grouping(goal.grouping),
      new Reservation(new MemoryBudget(goal.limitBytes)),
    ];
    for (const pause of groupUnits(pipeline, shift, grouping, shift.allowedBytes)) {
      memory.hold(grouping, grouping.byteLength);
      yield pause;
    }
    const saved = pipeline.tally.rows.at(-1) === 0 ? undefined : grouping.save();
    // The grouping ends here, so an array that has a buffer to itself can go as it is.
    const handOver: ArrayCopier = (array) =>
      copyIn(goal.room, array) ?? (array.byteLength === array.buffer.byteLength ? array : copyPlain(array));
    const groups = saved && mapGroups(saved, (vector) => parcels.wrap(vector, handOver));
    grouping.release();
    return { groups };
  }

  /** What has been counted since the last call. */
  takeCounts(): ShiftOutput {
    const { rows } = this.pipeline.tally;
    const counts = {
      talliedRows: rows.slice(),
      stringsDecoded: this.stringsDecoded,
    };
    rows.fill(0);
    this.stringsDecoded = 0;
    return counts;
  }
}

/** The pipeline of the last shift, if more are to come: its joins' tables need not be built again. */
let unfinished: { readonly id: number; readonly own: WorkerPipeline } | undefined;

export const workShift: Task<ShiftInput, ShiftOutput> = {
  name: "work on a pipeline's segments",
  prepare({ wantsRegex, shift }) {
    countTowardsCollection(shift.freshBytes);
    if (wantsRegex) wantRegexEngine();
    return loadWantedRegexEngine();
  },
  run(input) {
    const { shift, pipelineId: id } = input;
    const isOver = (): boolean => claimedCount(shift) === shift.units.length;
    if (isOver()) return {};
    const own = unfinished?.id === id ? unfinished.own : new WorkerPipeline(input);
    unfinished = input.isLast ? undefined : { id, own };
    try {
      while (!own.starting.next().done) if (isOver()) return {};
      const steps = own.work(input);
      for (;;) {
        const step = isStopped(shift) ? steps.return({}) : steps.next();
        if (step.done) return { ...step.value, ...own.takeCounts() };
      }
    } catch (error) {
      // The query has failed, and the calling thread learns that only when no unit is left.
      stop(shift);
      throw error;
    } finally {
      if (!unfinished) own.pipeline.release();
    }
  },
  transfers({ groups, rows }) {
    if (groups) return buffersOf([...groups.keys, ...groups.states.flat()]);
    return buffersOf([...(rows?.values() ?? [])].flat().flatMap(({ vectors }) => vectors));
  },
};
