// Orders each tree of inner joins, places semi and anti joins in it, and chooses every join's build side.
import { filter, join } from '../../sql/build-plan.js';
import { type Expression, isCall } from '../../sql/expression.js';
import { canFail, distinctExpressions, isVolatile } from '../../sql/expression-facts.js';
import type { Join, Plan } from '../../sql/plan.js';
import { columnsIn, idsOf, mapInputs, usesOnly } from '../../sql/walk-plan.js';
import type { Estimator } from '../estimate.js';
import { bestJoinOrder } from './dpccp.js';
import { greedyJoinOrder } from './greedy.js';
import type { JoinGraph, JoinTree } from './join-graph.js';

/** A semi join that builds on its right side can stream, which is worth holding a few times more rows. */
const STREAMING_BONUS = 2;

interface Placed {
  readonly condition: Expression;
  readonly relations: readonly number[];
}

function flatten(plan: Plan, relations: Plan[], conditions: Expression[]): void {
  if (plan.kind === 'join' && plan.type === 'inner') {
    flatten(plan.left, relations, conditions);
    flatten(plan.right, relations, conditions);
    conditions.push(...plan.conditions);
  } else relations.push(plan);
}

function graphOf(relations: readonly Plan[], placed: readonly Placed[], estimator: Estimator): JoinGraph {
  const byPair = new Map<string, { pair: readonly number[]; conditions: Expression[] }>();
  for (const { condition, relations: pair } of placed.filter((each) => each.relations.length === 2)) {
    const conditions = byPair.get(pair.join())?.conditions ?? [];
    byPair.set(pair.join(), { pair, conditions: [...conditions, condition] });
  }
  const edges = [...byPair.values()].map(({ pair: [first, second], conditions }) => ({
    first,
    second,
    share: estimator.pairShare(relations[first], relations[second], conditions),
  }));
  return { rows: relations.map((relation) => estimator.rows(relation)), edges };
}

class JoinOrderer {
  constructor(readonly estimator: Estimator) {}

  order(plan: Plan): Plan {
    if (plan.kind === 'join' && plan.type === 'inner') return this.#orderInner(plan);
    const ordered = mapInputs(plan, (input) => this.order(input));
    if (ordered.kind !== 'join') return ordered;
    return ordered.type === 'semi' || ordered.type === 'anti'
      ? this.#sink(ordered)
      : this.#withBuildSide(ordered);
  }

  #withBuildSide(plan: Join): Join {
    const bonus = plan.type === 'inner' ? 1 : STREAMING_BONUS;
    const buildsLeft = this.estimator.rows(plan.left) * bonus < this.estimator.rows(plan.right);
    return { ...plan, build: buildsLeft ? 'left' : 'right' };
  }

  /** Moves a semi or anti join under an inner join that does not shrink the side it tests. */
  #sink(plan: Join): Plan {
    const { left: inner, right, type, conditions } = plan;
    if (
      inner.kind !== 'join' ||
      inner.type !== 'inner' ||
      conditions.some((each) => canFail(each) || isVolatile(each))
    ) {
      return this.#withBuildSide(plan);
    }
    const tested = [inner.left, inner.right].find((side) => {
      const ids = idsOf([...side.columns, ...right.columns]);
      return (
        conditions.every((each) => usesOnly(each, ids)) &&
        this.estimator.rows(side) <= this.estimator.rows(inner)
      );
    });
    if (!tested) return this.#withBuildSide(plan);
    const sunk = this.#sink(join(type, tested, right, conditions));
    return this.#withBuildSide(tested === inner.left ? { ...inner, left: sunk } : { ...inner, right: sunk });
  }

  #orderInner(plan: Join): Plan {
    const [given, conditions]: [Plan[], Expression[]] = [[], []];
    flatten(plan, given, conditions);
    const relations = given.map((relation) => this.order(relation));
    const owners = new Map(
      relations.flatMap(({ columns }, index) => columns.map(({ id }) => [id, index] as const)),
    );
    const all = distinctExpressions(conditions).map((condition): Placed => ({
      condition,
      relations: [...new Set(columnsIn(condition).flatMap(({ id }) => owners.get(id) ?? []))].sort(
        (a, b) => a - b,
      ),
    }));
    // A condition that can fail waits until all joins are done, unless it is one's key.
    const waits = ({ condition, relations: used }: Placed): boolean =>
      used.length < 2 || isVolatile(condition) || (canFail(condition) && !isCall(condition, '='));
    const placed = all.filter((each) => !waits(each));
    const graph = graphOf(relations, placed, this.estimator);
    const build = (tree: JoinTree): { plan: Plan; members: Set<number> } => {
      if (typeof tree === 'number') return { plan: relations[tree], members: new Set([tree]) };
      const [left, right] = tree.map(build);
      const members = new Set([...left.members, ...right.members]);
      const within = (set: Set<number>, each: Placed): boolean =>
        each.relations.every((index) => set.has(index));
      const here = placed.filter(
        (each) => within(members, each) && !within(left.members, each) && !within(right.members, each),
      );
      return {
        plan: this.#withBuildSide(
          join(
            'inner',
            left.plan,
            right.plan,
            here.map((each) => each.condition),
          ),
        ),
        members,
      };
    };
    const ordered = build(bestJoinOrder(graph) ?? greedyJoinOrder(graph)).plan;
    return filter(
      ordered,
      all.filter(waits).map(({ condition }) => condition),
    );
  }
}

export function orderJoins(plan: Plan, estimator: Estimator): Plan {
  return new JoinOrderer(estimator).order(plan);
}
