// From a plan to a pipeline's parts: its stages, with each join's build side read, and its source, opened.
import type { Plan, Project } from '../../sql/plan.js';
import type { Context, Hint } from '../context.js';
import { readBuildSide } from '../joins/build-side.js';
import { joinSides } from '../joins/join-keys.js';
import { ScanSource } from '../scan/scan-source.js';
import { BATCH_ROWS, type Batches, VECTOR_ROWS } from '../vectors/batch.js';
import type { StageSpec } from './stages.js';

/** Each stage deepens the call stack. Further operators are a pipeline of their own. */
const MAX_STAGES = 32;
const NARROW_COLUMNS = 3;

export function isPipelined(plan: Plan): boolean {
  return plan.kind === 'scan' ? plan.summary !== 'bounds' : ['filter', 'project', 'join'].includes(plan.kind);
}

export function hintsBelow({ columns, expressions }: Project, hints: readonly Hint[]): Hint[] {
  return hints.flatMap((hint) => {
    const source = expressions[columns.findIndex(({ id }) => id === hint.columnId)];
    return source?.kind === 'column' ? [{ ...hint, columnId: source.id }] : [];
  });
}

/** An operator of the pipeline, and how long it took to prepare. */
interface Level {
  readonly plan: Plan;
  readonly preparedMs: number;
}

export interface Parts {
  /** From the source up. The source's is absent unless it is a scan. */
  readonly levels: readonly (Level | undefined)[];
  readonly stages: readonly StageSpec[];
  /** Undefined if a join needs no row of it. */
  readonly source: ScanSource | Batches | undefined;
}

export async function prepareParts(
  top: Plan,
  given: readonly Hint[],
  drains: boolean,
  context: Context,
): Promise<Parts> {
  const [levels, stages]: [(Level | undefined)[], StageSpec[]] = [[], []];
  let [plan, hints]: [Plan, readonly Hint[] | undefined] = [top, given];
  while (hints && stages.length < MAX_STAGES) {
    const [own, { columns }, startMs] = [plan, plan, performance.now()];
    if (own.kind === 'filter') {
      stages.unshift({ kind: 'filter', columns, expressions: own.conditions });
      plan = own.input;
    } else if (own.kind === 'project') {
      stages.unshift({ kind: 'project', columns, expressions: own.expressions });
      [plan, hints] = [own.input, hintsBelow(own, hints)];
    } else if (own.kind === 'join') {
      const side = await readBuildSide(own, hints, context);
      stages.unshift(side.spec);
      [plan, hints] = [joinSides(own).probe, side.hints];
    } else break;
    levels.unshift({ plan: own, preparedMs: performance.now() - startMs });
  }
  if (!hints || plan.kind !== 'scan' || !isPipelined(plan))
    return { levels: [undefined, ...levels], stages, source: hints && context.open(plan, { hints, drains }) };
  const startMs = performance.now();
  const source = await ScanSource.open(plan, hints, context.environment);
  return { levels: [{ plan, preparedMs: performance.now() - startMs }, ...levels], stages, source };
}

/** A batch should fit the processor's cache, so a narrow pipeline can take more rows at a time. */
export function vectorRowsFor({ stages, source }: Parts): number {
  if (!(source instanceof ScanSource)) return VECTOR_ROWS;
  const width = Math.max(...[source.spec, ...stages].map(({ columns }) => columns.length)) + stages.length;
  // Rows without columns are only counted.
  return width === 0 ? 2 ** 30 : width <= NARROW_COLUMNS ? BATCH_ROWS : VECTOR_ROWS;
}
