// A pipeline that ends in groups. Each thread has groups of its own, which the calling thread then absorbs.
import { paceSteps } from '../../base/pacer.js';
import { aggregate } from '../../sql/build-plan.js';
import type { Aggregate } from '../../sql/plan.js';
import { Grouping, type GroupingSpec } from '../aggregates/grouping.js';
import { canSplit } from '../aggregates/index.js';
import { expectsTotals } from '../aggregates/segment-totals.js';
import { type Context, hintsOn } from '../context.js';
import { PipelineRun } from './pipeline-run.js';
import { groupSink, groupUnits } from './shift.js';
import { mapGroups } from './worker-shift.js';

/** Merging costs as much as a few segments, so shifts are long. */
const UNITS_PER_THREAD = 256;
const ALWAYS_SLOTS = 1024;
const SLOTS_PER_GROUP = 2;
const MAX_SLOTS = 2 ** 25;
/** What a group takes for one call, at most, unless it holds its rows. */
const STATE_BYTES = 48;
/** Workers would each compute more strings than this, and the calling thread would look all of them up again. */
const MAX_COMPUTED_GROUPS = 65_536;

function specFor(plan: Aggregate, run: PipelineRun): GroupingSpec {
  const { keys, calls, input } = plan;
  const { estimator } = run.context.environment.planner;
  const domains = run.domainsOf([...keys, ...calls.flatMap(({ args }) => args)]);
  const affordable = run.allowedBytes(1) / (STATE_BYTES * Math.max(1, calls.length));
  const mostSlots = Math.min(
    MAX_SLOTS,
    affordable,
    Math.max(ALWAYS_SLOTS, SLOTS_PER_GROUP * estimator.rows(plan)),
  );
  return { keys, calls, domains, mostSlots, expectedRows: estimator.rows(input) };
}

/** Totals of stored entries are so quick that a worker pays only for this many times the rows that it otherwise does. */
const TOTALS_SPEED = 128;

function isQuickAlone({ input }: Aggregate, spec: GroupingSpec, run: PipelineRun): boolean {
  if (input.kind !== 'scan' || !run.isPlainScan || !expectsTotals(spec)) return false;
  if (spec.keys.length > 0 && input.conditions.length > 0) return false;
  const passes = Math.max(1, input.columns.length - spec.keys.length);
  return passes * input.table.rowCount < TOTALS_SPEED * run.context.environment.threads.leastRows;
}

function splitsWell(
  plan: Aggregate,
  { keys, calls, domains }: GroupingSpec,
  { environment }: Context,
): boolean {
  const computed = [...keys, ...calls.flatMap(({ args }) => args)].filter(
    ({ id, type }) => type.kind === 'text' && !domains.has(id),
  );
  return (
    calls.every(canSplit) &&
    environment.planner.estimator.rows(aggregate(plan.input, computed, [])) <= MAX_COMPUTED_GROUPS
  );
}

/** Release the groups when they have been read. */
export async function groupRows(plan: Aggregate, context: Context): Promise<Grouping> {
  const {
    memory,
    environment: { pacer },
  } = context;
  const hints = hintsOn(context.hints, plan.keys);
  const run = await PipelineRun.open(plan.input, context, { hints, drains: true, keepsRows: false });
  try {
    const spec = specFor(plan, run);
    const grouping = new Grouping(spec);
    const count = (): void => memory.hold(grouping, grouping.byteLength);
    for (
      const splits = !isQuickAlone(plan, spec, run) && run.helperCount > 0 && splitsWell(plan, spec, context);
      splits && run.helperCount > 0;
    ) {
      const { helperCount } = run;
      const shift = await run.nextShift((helperCount + 1) * UNITS_PER_THREAD, run.allowedBytes(helperCount));
      const goal = {
        kind: 'groups',
        grouping: spec,
        limitBytes: memory.budget.limitBytes,
        room: context.environment.roomFor(plan),
      } as const;
      const [, outputs] = await run.work(
        shift,
        goal,
        helperCount,
        groupUnits(run.pipeline, shift, grouping, Infinity),
        count,
      );
      for (const { groups } of outputs) {
        if (groups)
          await paceSteps(grouping.absorb(mapGroups(groups, (parcel) => run.parcels.unwrap(parcel))), pacer);
        count();
      }
    }
    for await (const growth of run.runRest(groupSink(grouping, count)))
      if (growth) await paceSteps(growth, pacer);
    return grouping;
  } finally {
    run.close();
  }
}
