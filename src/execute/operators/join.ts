// Every join: one side is held in a table by the equalities between the sides, and the other streams past it.
// The remaining conditions are computed for the pairs with equal keys, which is all pairs if there is no key.
import { and, type ColumnRef, type Expression, isCall } from '../../sql/expression.js';
import { isVolatile } from '../../sql/expression-facts.js';
import type { Join, Plan } from '../../sql/plan.js';
import { columnsIn, idsOf, usesOnly } from '../../sql/walk-plan.js';
import { collect, type Context, type Hint, hintsOn } from '../context.js';
import { compileConditions } from '../expressions/compile.js';
import { Slicer } from '../expressions/slicer.js';
import {
  allNull,
  allRows,
  type Batch,
  BATCH_ROWS,
  type Batches,
  batchOf,
  rowsWhere,
  type Selection,
  vectorIn,
} from '../vectors/batch.js';
import { narrow, take } from '../vectors/take.js';
import { type JoinKey, JoinTable, type Pairs } from './join-table.js';

/** Which of a side's rows are yielded on their own, beside any pairs. */
type Alone = 'matched' | 'unmatched' | undefined;

const NO_ROWS: Batch = { length: 0, vectors: new Map() };

export function joinSides({ build, left, right }: Join): { build: Plan; probe: Plan } {
  return build === 'left' ? { build: left, probe: right } : { build: right, probe: left };
}

export function splitKeys(plan: Join): { keys: JoinKey[]; rest: Expression[] } {
  const sides = joinSides(plan);
  const [buildIds, probeIds] = [idsOf(sides.build.columns), idsOf(sides.probe.columns)];
  const [keys, rest]: [JoinKey[], Expression[]] = [[], []];
  for (const condition of plan.conditions) {
    const operands =
      (isCall(condition, '=') || isCall(condition, 'same')) && !isVolatile(condition) ? condition.args : [];
    const from = (ids: Set<number>): Expression | undefined =>
      operands.find((each) => columnsIn(each).length > 0 && usesOnly(each, ids));
    const [build, probe] = [from(buildIds), from(probeIds)];
    if (build && probe) keys.push({ build, probe, nullsMatch: isCall(condition, 'same') });
    else rest.push(condition);
  }
  return { keys, rest };
}

function aloneOf({ type }: Join, isLeft: boolean): Alone {
  if (type === 'full' || (isLeft && (type === 'left' || type === 'anti'))) return 'unmatched';
  return isLeft && type === 'semi' ? 'matched' : undefined;
}

/** Rows of one side, with NULL for the other's columns. */
function* rowsAlone(
  side: Batch,
  matched: Uint8Array,
  alone: Alone,
  columns: readonly ColumnRef[],
  own: Set<number>,
): Generator<Batch> {
  const all = rowsWhere(matched, alone === 'matched' ? 1 : 0);
  for (let start = 0; start < all.length; start += BATCH_ROWS) {
    const rows = all.subarray(start, start + BATCH_ROWS);
    yield batchOf(rows.length, columns, (column) =>
      own.has(column.id) ? take(vectorIn(side, column), rows) : allNull(column.type, rows.length),
    );
  }
}

function mark(flags: Uint8Array, rows: Selection): void {
  if (!rows) flags.fill(1);
  else for (let index = 0; index < rows.length; index++) flags[rows[index]] = 1;
}

/** Probes the table with batch after batch, and remembers which of its rows have found a partner. */
class Prober {
  readonly #buildIds: Set<number>;
  readonly #probeIds: Set<number>;
  readonly #buildAlone: Alone;
  readonly #probeAlone: Alone;
  readonly #yieldsPairs: boolean;
  /** A semi or anti join on keys alone needs no pairs: a group is matched or it is not. */
  readonly #byGroup: boolean;
  readonly #buildMatched: Uint8Array;
  readonly #meetingRest: (batch: Batch) => Selection;
  readonly #keySlicer: Slicer;
  readonly #pairSlicer: Slicer;

  constructor(
    readonly plan: Join,
    readonly built: Batch,
    readonly table: JoinTable,
    readonly rest: readonly Expression[],
  ) {
    const sides = joinSides(plan);
    [this.#buildIds, this.#probeIds] = [idsOf(sides.build.columns), idsOf(sides.probe.columns)];
    [this.#buildAlone, this.#probeAlone] = [
      aloneOf(plan, plan.build === 'left'),
      aloneOf(plan, plan.build === 'right'),
    ];
    this.#yieldsPairs = plan.type !== 'semi' && plan.type !== 'anti';
    this.#byGroup = !this.#yieldsPairs && rest.length === 0;
    this.#buildMatched = new Uint8Array(this.#buildAlone ? built.length : 0);
    this.#meetingRest = compileConditions(rest);
    this.#keySlicer = new Slicer(table.keys.map(({ probe }) => probe));
    this.#pairSlicer = new Slicer(rest);
  }

  /** Yields an empty batch for pairs that came to nothing, so that the caller can pause. */
  *probe(batch: Batch): Generator<Batch> {
    for (const [rows, groups] of this.#keySlicer.mapBatch(
      batch,
      (rows) => [rows, this.table.probe(rows)] as const,
    )) {
      yield* this.#joinRows(rows, groups);
      yield NO_ROWS;
    }
  }

  *#joinRows(batch: Batch, groups: Int32Array): Generator<Batch> {
    const matched = new Uint8Array(this.#probeAlone ? batch.length : 0);
    if (this.#byGroup) this.#markGroups(groups, matched);
    const settled = this.#probeAlone && !this.#yieldsPairs ? matched : null;
    for (const pairs of this.#byGroup ? [] : this.#pairsMeeting(batch, groups, settled)) {
      if (this.#probeAlone) mark(matched, pairs.probeRows);
      if (this.#buildAlone) mark(this.#buildMatched, pairs.buildRows);
      yield this.#yieldsPairs ? this.#combine(batch, pairs, this.plan.columns) : NO_ROWS;
    }
    if (this.#probeAlone)
      yield* rowsAlone(batch, matched, this.#probeAlone, this.plan.columns, this.#probeIds);
  }

  *finish(): Generator<Batch> {
    if (!this.#buildAlone) return;
    const flags = this.#buildMatched;
    const matched = this.#byGroup ? Uint8Array.from(this.table.groupOfRow, (group) => flags[group]) : flags;
    yield* rowsAlone(this.built, matched, this.#buildAlone, this.plan.columns, this.#buildIds);
  }

  #markGroups(groups: Int32Array, probeMatched: Uint8Array): void {
    const groupMatched = this.#buildMatched;
    if (this.#probeAlone)
      for (let row = 0; row < groups.length; row++) probeMatched[row] = ~groups[row] >>> 31;
    else for (let row = 0; row < groups.length; row++) if (groups[row] >= 0) groupMatched[groups[row]] = 1;
  }

  *#pairsMeeting(batch: Batch, groups: Int32Array, settled: Uint8Array | null): Generator<Pairs> {
    for (const { probeRows, buildRows } of this.table.pairs(groups, settled)) {
      const { length } = buildRows;
      yield* this.#pairSlicer.map(length, (start, end) =>
        this.#meeting(batch, {
          probeRows: end - start === length ? probeRows : (probeRows ?? allRows(end)).subarray(start, end),
          buildRows: buildRows.subarray(start, end),
        }),
      );
    }
  }

  #meeting(batch: Batch, pairs: Pairs): Pairs {
    if (this.rest.length === 0) return pairs;
    const met = this.#meetingRest(this.#combine(batch, pairs, columnsIn(and(this.rest))));
    return {
      probeRows: narrow(pairs.probeRows, met),
      buildRows: narrow(pairs.buildRows, met) ?? pairs.buildRows,
    };
  }

  #combine(batch: Batch, { probeRows, buildRows }: Pairs, columns: readonly ColumnRef[]): Batch {
    return batchOf(buildRows.length, columns, (column) =>
      this.#buildIds.has(column.id)
        ? take(vectorIn(this.built, column), buildRows)
        : take(vectorIn(batch, column), probeRows),
    );
  }
}

/** A row that is dropped below the join must not turn its partner into a row without one. */
function passedHints(plan: Join, side: Plan, { hints }: Context): Hint[] {
  return plan.type === 'inner' || (plan.type !== 'full' && side === plan.left)
    ? hintsOn(hints, side.columns)
    : [];
}

function keyHints(table: JoinTable): Hint[] {
  const wanted = table.wantedValues();
  return table.keys.flatMap(({ probe }, index) =>
    probe.kind === 'column' ? [{ columnId: probe.id, wanted: () => wanted[index] }] : [],
  );
}

export async function* join(plan: Join, context: Context): Batches {
  const { pacer, planner } = context.environment;
  const { build, probe } = joinSides(plan);
  const { keys, rest } = splitKeys(plan);
  const built = await collect(build, context, { hints: passedHints(plan, build, context) });
  const table = new JoinTable(
    keys,
    Math.max(built.length, keys.length > 0 ? planner.estimator.rows(probe) / 4 : 0),
  );
  await table.fill(built, pacer);
  context.memory.hold(table, table.byteLength);
  const prober = new Prober(plan, built, table, rest);
  const needsEveryProbeRow = aloneOf(plan, plan.build === 'right') === 'unmatched';
  if (built.length === 0 && !needsEveryProbeRow) return;
  const hints = [...passedHints(plan, probe, context), ...(needsEveryProbeRow ? [] : keyHints(table))];
  for await (const batch of context.open(probe, { hints })) {
    for (const joined of prober.probe(batch)) {
      if (joined.length > 0) yield joined;
      else await pacer.checkpoint();
    }
  }
  yield* prober.finish();
}
