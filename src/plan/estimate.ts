// Row counts and distinct counts of any plan.
import type { Dictionary } from '../dictionary/dictionary.js';
import { type ColumnId, type ColumnRef, type Expression, isCall } from '../sql/expression.js';
import { type Apply, type Join, type Plan, ROW_ADDRESS, type Scan, type SharedQuery } from '../sql/plan.js';
import { columnsIn, idsOf, inputsOf, operatorsOf, usesOnly } from '../sql/walk-plan.js';
import type { Snapshot } from '../storage/snapshot.js';
import { conditionsShare } from './condition-share.js';
import { distinctBound, sampleDistinct } from './distinct-values.js';
import { columnIndex, splitConditions } from './ranges/scan-filter.js';
import { filterShare } from './scan-estimate.js';

/** An anti join is taken to keep at least this share of its rows. */
const LEAST_UNMATCHED = 0.25;
/** How many times its seed a recursive query is taken to yield. */
const RECURSION_GROWTH = 10;

/** The operator that first yields a column's values, with the column or expression that they are there. */
interface Origin {
  readonly plan: Plan;
  readonly value: Expression;
}

/** How many values the two sides of a join's equalities are drawn from. */
interface Domains {
  readonly left: number;
  readonly right: number;
}

/** The two sides of each equality between the plans, left first, and the remaining conditions. */
function keysOf(
  left: Plan,
  right: Plan,
  conditions: readonly Expression[],
): { keys: (readonly Expression[])[]; others: Expression[] } {
  const [leftIds, rightIds] = [idsOf(left.columns), idsOf(right.columns)];
  const [keys, others]: [(readonly Expression[])[], Expression[]] = [[], []];
  for (const condition of conditions) {
    const sides = isCall(condition, '=') || isCall(condition, 'same') ? condition.args : [];
    const key = sides.length > 0 && usesOnly(sides[0], leftIds) ? sides : sides.toReversed();
    if (key.length > 0 && usesOnly(key[0], leftIds) && usesOnly(key[1], rightIds)) keys.push(key);
    else others.push(condition);
  }
  return { keys, others };
}

export class Estimator {
  /** Must hold the dictionaries of the columns in a scan's conditions before that scan is estimated. */
  readonly dictionaries = new Map<ColumnId, Dictionary>();
  /** By key, the subqueries that run once for many outer values. */
  readonly applies = new Map<number, Apply>();
  readonly #sampled = new Map<ColumnId, number>();
  readonly #rows = new WeakMap<Plan, number>();

  constructor(
    readonly snapshot: Snapshot,
    readonly sharedPlan: (query: SharedQuery) => Plan,
  ) {}

  /** Samples the stored columns on which the plan joins. Call it before the plan is estimated. */
  async sampleKeys(plan: Plan): Promise<void> {
    for (const join of operatorsOf(plan)) {
      if (join.kind !== 'join') continue;
      for (const column of keysOf(join.left, join.right, join.conditions).keys.flat().flatMap(columnsIn)) {
        const side = join.left.columns.some(({ id }) => id === column.id) ? join.left : join.right;
        const { plan: scan, value } = this.#origin(side, column);
        if (scan.kind !== 'scan' || value.kind !== 'column' || this.#sampled.has(value.id)) continue;
        const index = columnIndex(scan, value);
        const count =
          index === ROW_ADDRESS ? undefined : await sampleDistinct(this.snapshot, scan.table, index);
        this.#sampled.set(value.id, count ?? Infinity);
      }
    }
  }

  rows(plan: Plan): number {
    let rows = this.#rows.get(plan);
    if (rows === undefined) this.#rows.set(plan, (rows = Math.min(Math.max(1, this.#count(plan)), 1e100)));
    return rows;
  }

  /** The share of all pairs of rows that meet conditions on the two plans. */
  pairShare(left: Plan, right: Plan, conditions: readonly Expression[]): number {
    const { keys, others } = keysOf(left, right, conditions);
    const domains = this.#keyDomains(left, right, keys);
    return conditionsShare(others) / Math.max(domains.left, domains.right);
  }

  /** Keys between the same two tables are not independent: together they take no more values than either has rows. */
  #keyDomains(left: Plan, right: Plan, keys: readonly (readonly Expression[])[]): Domains {
    const composites: { sources: Plan[]; domains: Domains }[] = [];
    for (const [leftKey, rightKey] of keys) {
      const sources = [this.#sourceOf(left, leftKey), this.#sourceOf(right, rightKey)];
      const domains = { left: this.#domain(left, leftKey), right: this.#domain(right, rightKey) };
      const same = composites.find((each) => each.sources.every((source, side) => source === sources[side]));
      if (!same) composites.push({ sources, domains });
      else {
        const most = Math.min(...sources.map((source) => this.#unfilteredRows(source)));
        const together = (side: keyof Domains): number =>
          Math.max(same.domains[side], domains[side], Math.min(same.domains[side] * domains[side], most));
        same.domains = { left: together('left'), right: together('right') };
      }
    }
    const product = (side: keyof Domains): number =>
      composites.reduce((count, { domains }) => count * domains[side], 1);
    return { left: product('left'), right: product('right') };
  }

  #unfilteredRows(plan: Plan): number {
    return plan.kind === 'scan' ? plan.table.rowCount : this.rows(plan);
  }

  #sourceOf(plan: Plan, key: Expression): Plan {
    const columns = columnsIn(key);
    return columns.length === 1 ? this.#origin(plan, columns[0]).plan : plan;
  }

  #origin(plan: Plan, column: ColumnRef): Origin {
    const has = ({ columns }: Plan): boolean => columns.some(({ id }) => id === column.id);
    const position = plan.columns.findIndex(({ id }) => id === column.id);
    const follow = (below: Plan, value: Expression): Origin =>
      value.kind === 'column' ? this.#origin(below, value) : { plan: below, value };
    if (plan.kind === 'project' && position >= 0) return follow(plan.input, plan.expressions[position]);
    const below =
      plan.kind === 'supplied'
        ? [this.applies.get(plan.key)?.input]
        : plan.kind === 'union'
          ? []
          : inputsOf(plan);
    const source = below.find((input) => input && has(input));
    return source ? this.#origin(source, column) : { plan, value: column };
  }

  /** The number of values from which an expression's values are drawn, however few rows are left. */
  #domain(within: Plan, expression: Expression): number {
    if (expression.kind !== 'column')
      return columnsIn(expression).reduce((product, column) => product * this.#domain(within, column), 1);
    const { plan, value } = this.#origin(within, expression);
    if (value.kind !== 'column') return this.#domain(plan, value);
    if (plan.kind !== 'scan') return this.rows(plan);
    const index = columnIndex(plan, value);
    if (index === ROW_ADDRESS) return Math.max(1, plan.table.rowCount);
    const bound = distinctBound(this.snapshot.catalog, plan.table, index);
    return Math.min(bound, this.#sampled.get(value.id) ?? bound);
  }

  /** The distinct values that the columns take together. */
  #groups(plan: Plan, keys: readonly ColumnRef[]): number {
    return Math.min(
      this.rows(plan),
      keys.reduce((groups, key) => groups * this.#domain(plan, key), 1),
    );
  }

  #scanRows(scan: Scan): number {
    if (scan.summary === 'bounds') return 2 * scan.table.segments.length;
    const { filter, rest } = splitConditions(scan, this);
    return scan.table.rowCount * filterShare(scan, filter, this.dictionaries) * conditionsShare(rest);
  }

  #joinRows({ type, left, right, conditions }: Join): number {
    const [leftRows, rightRows] = [this.rows(left), this.rows(right)];
    const pairs = leftRows * rightRows * this.pairShare(left, right, conditions);
    if (type === 'inner') return pairs;
    if (type === 'left' || type === 'full') return Math.max(pairs, leftRows, type === 'full' ? rightRows : 0);
    const domains = this.#keyDomains(left, right, keysOf(left, right, conditions).keys);
    const matched = Math.min(pairs, leftRows * Math.min(1, domains.right / domains.left));
    return type === 'semi' ? matched : Math.max(leftRows * LEAST_UNMATCHED, leftRows - matched);
  }

  #count(plan: Plan): number {
    switch (plan.kind) {
      case 'scan':
        return this.#scanRows(plan);
      case 'values':
        return plan.rows.length;
      case 'filter':
        return this.rows(plan.input) * conditionsShare(plan.conditions);
      case 'join':
        return this.#joinRows(plan);
      case 'aggregate':
        return this.#groups(plan.input, plan.keys);
      case 'limit':
        return Math.min(
          this.rows(plan.input),
          plan.count.kind === 'constant' ? Number(plan.count.value ?? Infinity) : Infinity,
        );
      case 'sort':
        return Math.min(this.rows(plan.input), plan.top ?? Infinity);
      case 'union':
        return plan.inputs.reduce((rows, input) => rows + this.rows(input), 0);
      case 'supplied': {
        const apply = this.applies.get(plan.key);
        return apply ? this.#groups(apply.input, apply.correlated) : 1;
      }
      case 'recursive':
        return this.rows(plan.seed) * RECURSION_GROWTH;
      case 'shared':
        return this.rows(this.sharedPlan(plan.query));
      default:
        return this.rows(plan.input);
    }
  }
}
