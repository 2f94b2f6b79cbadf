// Reads a join's build side on the calling thread, and finds what it can tell the probe side.
import { paceSteps, type Steps } from '../../base/pacer.js';
import { arrayIn } from '../../base/room.js';
import { sharedArray } from '../../base/shared-memory.js';
import type { ArrayMaker } from '../../column/vector.js';
import { appendRange, range } from '../../plan/ranges/range-set.js';
import type { Expression } from '../../sql/expression.js';
import type { Join, Plan } from '../../sql/plan.js';
import { collect, type Context, type Hint, hintsOn, type WantedValues } from '../context.js';
import { compile } from '../expressions/compile.js';
import { Slicer } from '../expressions/slicer.js';
import { keyFilterOf } from '../keys/key-filter.js';
import { lastingExtentOf } from '../keys/slots.js';
import { type Batch, type PooledVector, poolOf, vectorIn } from '../vectors/batch.js';
import { VectorCollector } from '../vectors/collector.js';
import { aloneOf, type JoinKey, joinSides, splitKeys } from './join-keys.js';
import type { ProbeSpec } from './prober.js';

/** Up to this many keys are passed to the probe's scan as ranges, by which it can skip segments in between. */
const LISTED_KEYS = 2048;
/** Up to this many ranges, SIMD passes over the encoded column beat a key filter. */
const EXACT_RANGES = 8;

export interface BuildSide {
  readonly spec: ProbeSpec;
  /** For the probe side. Undefined if the join needs none of its rows. */
  readonly hints: Hint[] | undefined;
}

function valuesWanted(
  vector: PooledVector,
  { build: { type }, nullsMatch }: JoinKey,
): WantedValues | undefined {
  const { dictionary } = poolOf(vector);
  if (type.kind === 'double' || vector.tail || (type.kind === 'text' && !dictionary)) return undefined;
  const extent = lastingExtentOf(vector.values);
  if (extent.span === Infinity) return undefined;
  const listed: number[] = [];
  if (vector.values.length <= LISTED_KEYS)
    for (const value of vector.values.toSorted()) appendRange(listed, value, value + 1);
  const values = listed.length > 0 ? listed : range(extent.low, extent.low + extent.span);
  // As many keys as there are values in their extent hardly ever leave one out.
  const isFull = extent.span === vector.values.length;
  const needsFilter = !nullsMatch && !isFull && (listed.length === 0 || listed.length > 2 * EXACT_RANGES);
  return {
    values,
    nulls: nullsMatch,
    dictionary,
    filter: needsFilter ? keyFilterOf(vector.values, extent) : undefined,
  };
}

/** Only a scan that is told works them out. */
function keyHints(keys: readonly JoinKey[], vectors: readonly PooledVector[]): Hint[] {
  return keys.flatMap((key, index) => {
    if (key.probe.kind !== 'column') return [];
    let known: [WantedValues | undefined] | undefined;
    return [{ columnId: key.probe.id, wanted: () => (known ??= [valuesWanted(vectors[index], key)])[0] }];
  });
}

/** A row that is dropped below the join must not turn its partner into a row without one. */
function passedHints(plan: Join, side: Plan, hints: readonly Hint[]): Hint[] {
  return plan.type === 'inner' || (plan.type !== 'full' && side === plan.left)
    ? hintsOn(hints, side.columns)
    : [];
}

function* valuesOf(expression: Expression, rows: Batch, newArray: ArrayMaker): Steps<PooledVector> {
  if (expression.kind === 'column') return vectorIn(rows, expression);
  const [evaluate, values] = [compile(expression), new VectorCollector(expression.type)];
  if (rows.length > 0) yield* new Slicer([expression]).mapBatch(rows, (slice) => values.add(evaluate(slice)));
  return yield* values.finishInSteps(newArray);
}

export async function readBuildSide(
  plan: Join,
  hints: readonly Hint[],
  context: Context,
): Promise<BuildSide> {
  const { pacer, planner } = context.environment;
  const { build, probe } = joinSides(plan);
  const { keys, rest } = splitKeys(plan);
  const room = context.environment.roomFor(build);
  const newArray: ArrayMaker = (type, length) => arrayIn(room, type, length) ?? sharedArray(type, length);
  const built = await collect(build, context, { hints: passedHints(plan, build, hints), room }, newArray);
  const keyVectors: PooledVector[] = [];
  for (const key of keys) keyVectors.push(await paceSteps(valuesOf(key.build, built, newArray), pacer));
  const [buildAlone, probeAlone] = [
    aloneOf(plan, plan.build === 'left'),
    aloneOf(plan, plan.build === 'right'),
  ];
  const spec: ProbeSpec = {
    kind: 'probe',
    columns: plan.columns,
    keys,
    rest,
    yieldsPairs: plan.type !== 'semi' && plan.type !== 'anti',
    buildAlone,
    probeAlone,
    buildLength: built.length,
    buildIds: build.columns.map(({ id }) => id),
    vectors: [...build.columns.map((column) => vectorIn(built, column)), ...keyVectors],
    expectedProbes: planner.estimator.rows(probe),
    buildMatched: sharedArray(Uint8Array, buildAlone ? built.length : 0),
  };
  const passed = passedHints(plan, probe, hints);
  if (probeAlone === 'unmatched') return { spec, hints: passed };
  return { spec, hints: built.length > 0 ? [...passed, ...keyHints(keys, keyVectors)] : undefined };
}
