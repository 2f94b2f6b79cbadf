// Row counts and distinct counts of any plan.
import type { Dictionary } from '../dictionary/dictionary.js';
import { type ColumnId, type Expression, isCall } from '../sql/expression.js';
import type { Join, Plan, Scan, SharedQuery } from '../sql/plan.js';
import { columnsIn, idsOf, inputsOf, usesOnly } from '../sql/walk-plan.js';
import type { Catalog } from '../storage/catalog.js';
import { splitConditions } from './ranges/scan-filter.js';
import { distinctValues, filterShare } from './scan-estimate.js';

/** The share of rows that is taken to pass a condition about which nothing is known. */
export const UNKNOWN_SHARE = 0.25;
/** How many times its seed a recursive query is taken to yield. */
const RECURSION_GROWTH = 10;

export class Estimator {
  /** Must hold the dictionaries of the columns in a scan's conditions before that scan is estimated. */
  readonly dictionaries = new Map<ColumnId, Dictionary>();
  readonly suppliedRows = new Map<number, number>();
  readonly #rows = new WeakMap<Plan, number>();

  constructor(
    readonly catalog: Catalog,
    readonly sharedPlan: (query: SharedQuery) => Plan,
  ) {}

  rows(plan: Plan): number {
    let rows = this.#rows.get(plan);
    if (rows === undefined) this.#rows.set(plan, (rows = Math.min(Math.max(1, this.#count(plan)), 1e100)));
    return rows;
  }

  /** The distinct values that an expression takes in the plan's rows. */
  distinct(plan: Plan, expression: Expression): number {
    return Math.min(this.rows(plan), this.#domain(plan, expression));
  }

  /** The share of all pairs of rows that meet conditions on the two plans. */
  pairShare(left: Plan, right: Plan, conditions: readonly Expression[]): number {
    const keys = this.#keyDomains(left, right, conditions);
    return UNKNOWN_SHARE ** keys.others / Math.max(keys.left, keys.right);
  }

  /** How many values the two sides of a join's equalities are drawn from, and how many conditions are not such. */
  #keyDomains(
    left: Plan,
    right: Plan,
    conditions: readonly Expression[],
  ): { left: number; right: number; others: number } {
    const [leftIds, rightIds] = [idsOf(left.columns), idsOf(right.columns)];
    const domains = { left: 1, right: 1, others: 0 };
    for (const condition of conditions) {
      const sides = isCall(condition, '=') || isCall(condition, 'same') ? condition.args : [];
      const [first, second] = sides.length > 0 && usesOnly(sides[0], leftIds) ? sides : sides.toReversed();
      if (sides.length > 0 && usesOnly(first, leftIds) && usesOnly(second, rightIds)) {
        domains.left *= this.#domain(left, first);
        domains.right *= this.#domain(right, second);
      } else domains.others++;
    }
    // The columns of a composite key are not independent: together they take no more values than there are rows.
    if (conditions.length - domains.others < 2) return domains;
    const most = Math.min(this.#unfilteredRows(left), this.#unfilteredRows(right));
    return { ...domains, left: Math.min(domains.left, most), right: Math.min(domains.right, most) };
  }

  #unfilteredRows(plan: Plan): number {
    return Math.max(this.rows(plan), plan.kind === 'scan' ? plan.table.rowCount : 1);
  }

  /** The number of values from which an expression's values are drawn, however few rows are left. */
  #domain(plan: Plan, expression: Expression): number {
    if (expression.kind !== 'column') {
      return columnsIn(expression).reduce((product, column) => product * this.#domain(plan, column), 1);
    }
    if (plan.kind === 'scan') return Math.max(1, distinctValues(this.catalog, plan, expression));
    const position = plan.columns.findIndex(({ id }) => id === expression.id);
    if (plan.kind === 'project' && position >= 0) return this.#domain(plan.input, plan.expressions[position]);
    const source =
      plan.kind === 'union'
        ? undefined
        : inputsOf(plan).find(({ columns }) => columns.some(({ id }) => id === expression.id));
    return source ? this.#domain(source, expression) : this.rows(plan);
  }

  #scanRows(scan: Scan): number {
    if (scan.summary === 'bounds') return 2 * scan.table.segments.length;
    const { filter, rest } = splitConditions(scan, this);
    return scan.table.rowCount * filterShare(scan, filter, this.dictionaries) * UNKNOWN_SHARE ** rest.length;
  }

  #joinRows({ type, left, right, conditions }: Join): number {
    const [leftRows, rightRows] = [this.rows(left), this.rows(right)];
    const pairs = leftRows * rightRows * this.pairShare(left, right, conditions);
    if (type === 'inner') return pairs;
    if (type === 'semi') return Math.min(leftRows, pairs);
    if (type === 'anti') return Math.max(leftRows * UNKNOWN_SHARE, leftRows - pairs);
    return Math.max(pairs, leftRows, type === 'full' ? rightRows : 0);
  }

  #count(plan: Plan): number {
    switch (plan.kind) {
      case 'scan':
        return this.#scanRows(plan);
      case 'values':
        return plan.rows.length;
      case 'filter':
        return this.rows(plan.input) * UNKNOWN_SHARE ** plan.conditions.length;
      case 'join':
        return this.#joinRows(plan);
      case 'aggregate':
        return Math.min(
          this.rows(plan.input),
          plan.keys.reduce((groups, key) => groups * this.distinct(plan.input, key), 1),
        );
      case 'limit':
        return Math.min(
          this.rows(plan.input),
          plan.count.kind === 'constant' ? Number(plan.count.value ?? Infinity) : Infinity,
        );
      case 'sort':
        return Math.min(this.rows(plan.input), plan.top ?? Infinity);
      case 'union':
        return plan.inputs.reduce((rows, input) => rows + this.rows(input), 0);
      case 'supplied':
        return this.suppliedRows.get(plan.key) ?? 1;
      case 'recursive':
        return this.rows(plan.seed) * RECURSION_GROWTH;
      case 'shared':
        return this.rows(this.sharedPlan(plan.query));
      default:
        return this.rows(plan.input);
    }
  }
}
