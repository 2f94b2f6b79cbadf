// From a bound plan to one that can run. A planner serves one execution on one snapshot: it binds constants to
// that snapshot's dictionary versions and estimates from its counts, so no plan outlives what it was made for.
import { BOOLEAN, TEXT } from '../base/data-type.js';
import { assert, isValueError } from '../base/errors.js';
import type { Scalar } from '../base/scalar.js';
import { firstRows, project } from '../sql/build-plan.js';
import { call, type ColumnMaker, constant, type Expression, type Subquery } from '../sql/expression.js';
import type { Plan, SharedQuery } from '../sql/plan.js';
import { loadWantedRegexEngine } from '../sql/regex/engine.js';
import {
  columnsReadBy,
  idsOf,
  operatorsOf,
  outerColumns,
  replaceInPlan,
  rewriteUp,
} from '../sql/walk-plan.js';
import type { Snapshot } from '../storage/snapshot.js';
import { Estimator } from './estimate.js';
import { orderJoins } from './joins/order-joins.js';
import { loadDictionaries } from './ranges/scan-filter.js';
import { readCodeTables } from './rules/code-tables.js';
import { removeContradictions } from './rules/contradictions.js';
import { deferFailures } from './rules/defer-failures.js';
import { inlineShared } from './rules/inline-shared.js';
import { lowerSubqueries } from './rules/lower-subqueries.js';
import { removeNeedlessSorts } from './rules/needless-sorts.js';
import { pruneColumns } from './rules/prune-columns.js';
import { pushFilters } from './rules/push-filters.js';
import { shareSubexpressions } from './rules/share-subexpressions.js';
import { type Evaluate, simplifyPlan } from './rules/simplify.js';
import { limitSorts } from './rules/top-rows.js';

/** What planning needs from the executor, which lies in a later layer. */
export interface PlannerHost {
  readonly snapshot: Snapshot;
  readonly columns: ColumnMaker;
  /** False leaves out every rule that a plan can run without, so that tests can compare the two. */
  readonly optimise: boolean;
  readonly evaluate: Evaluate;
  /** The values in a small plan's rows, of its first column if it has one. Absent when the plan is only shown. */
  readonly run?: (plan: Plan) => Promise<Scalar[]>;
}

export const SEVERAL_ROWS = 'A subquery that is used as a value gave more than one row.';

/** A subquery that is planned for each outer value may have subqueries of its own every time. */
const SHOWN_SUBQUERIES = 50;

export class Planner {
  readonly estimator: Estimator;
  /** For EXPLAIN: the plans that run beside the main one, with their titles. */
  readonly sidePlans: { title: string; plan: Plan }[] = [];
  readonly #shared = new Map<SharedQuery, Plan>();

  constructor(readonly host: PlannerHost) {
    this.estimator = new Estimator(host.snapshot, (query) => this.sharedPlan(query));
  }

  sharedPlan(query: SharedQuery): Plan {
    const plan = this.#shared.get(query);
    assert(plan, 'a shared query is planned with its readers');
    return plan;
  }

  /** The plan must use no outer column. The result yields at least the same columns. */
  async plan(bound: Plan): Promise<Plan> {
    await loadWantedRegexEngine();
    const { optimise, evaluate, columns } = this.host;
    const simplified = (plan: Plan): Plan => (optimise ? simplifyPlan(plan, evaluate) : plan);
    const simple = simplified(optimise ? inlineShared(bound) : bound);
    const resolved = await this.#resolveSubqueries(simple);
    let plan = lowerSubqueries(resolved === simple ? simple : simplified(resolved), columns, optimise);
    // Folding and lowering can take a subquery's last outer column from it.
    if (plan !== simple && this.host.run) plan = await this.#resolveSubqueries(plan);
    if (optimise) plan = removeContradictions(pushFilters(plan, evaluate));
    await this.#prepareLeaves(plan);
    if (optimise) {
      await this.estimator.sampleKeys(plan);
      plan = limitSorts(removeNeedlessSorts(readCodeTables(orderJoins(plan, this.estimator))));
      plan = pruneColumns(deferFailures(plan, columns, this.estimator), idsOf(bound.columns));
      plan = shareSubexpressions(plan, columns);
    }
    return this.#planApplied(plan);
  }

  /** Runs the subqueries that use no outer column, so that their values can become ranges like any constant. */
  async #resolveSubqueries(plan: Plan): Promise<Plan> {
    const values = new Map<Expression, Expression>();
    replaceInPlan(plan, (part) => {
      if (part.kind !== 'subquery' || outerColumns(part.plan).length > 0) return undefined;
      values.set(part, part);
      return part;
    });
    if (values.size === 0) return plan;
    for (const subquery of values.keys()) values.set(subquery, await this.#valueOf(subquery as Subquery));
    return replaceInPlan(plan, (part) => values.get(part));
  }

  /** A subquery that fails does so only for a row that needs it. */
  async #valueOf(subquery: Subquery): Promise<Expression> {
    const { result, type } = subquery;
    const failure = (code: string, message: string): Expression =>
      call('fail', [constant(code, TEXT), constant(message, TEXT)], type);
    const output = result ? [result] : [];
    try {
      const plan = await this.plan(project(firstRows(subquery.plan, result ? 2 : 1), output, output));
      if (this.sidePlans.length < SHOWN_SUBQUERIES) this.sidePlans.push({ title: 'Subquery', plan });
      if (!this.host.run) return subquery;
      const rows = await this.host.run(plan);
      if (!result) return constant(rows.length > 0, BOOLEAN);
      return rows.length > 1 ? failure('INVALID_VALUE', SEVERAL_ROWS) : constant(rows[0] ?? null, type);
    } catch (error) {
      if (isValueError(error)) return failure(error.code, error.message);
      throw error;
    }
  }

  /** Fetches what estimates need: the dictionaries under scans' conditions, and the plans of shared queries. */
  async #prepareLeaves(plan: Plan): Promise<void> {
    for (const leaf of operatorsOf(plan)) {
      if (leaf.kind === 'scan' && leaf.conditions.length > 0) {
        const dictionaries = await loadDictionaries(this.host.snapshot, leaf, columnsReadBy(leaf));
        for (const [id, dictionary] of dictionaries) this.estimator.dictionaries.set(id, dictionary);
      } else if (leaf.kind === 'shared' && !this.#shared.has(leaf.query)) {
        const shared = await this.plan(leaf.query.plan);
        this.#shared.set(leaf.query, shared);
        this.sidePlans.push({ title: `With ${leaf.query.name}`, plan: shared });
      }
    }
  }

  /** Plans the subqueries that run once for many outer values, now that the number of those can be estimated. */
  async #planApplied(plan: Plan): Promise<Plan> {
    const planned = new Map<Plan, Plan>();
    for (const apply of operatorsOf(plan)) {
      if (apply.kind !== 'apply' || !apply.atOnce) continue;
      this.estimator.applies.set(apply.atOnce.key, apply);
      planned.set(apply.subquery, await this.plan(apply.subquery));
    }
    if (planned.size === 0) return plan;
    return rewriteUp(plan, (operator) =>
      operator.kind === 'apply'
        ? { ...operator, subquery: planned.get(operator.subquery) ?? operator.subquery }
        : operator,
    );
  }
}
