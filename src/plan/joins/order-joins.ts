// Orders each tree of inner joins, places semi and anti joins in it, and chooses every join's build side.
import { filter, join } from '../../sql/build-plan.js';
import type { Expression } from '../../sql/expression.js';
import { canFail, isVolatile } from '../../sql/expression-facts.js';
import type { Join, Plan } from '../../sql/plan.js';
import { idsOf, mapInputs, usesOnly } from '../../sql/walk-plan.js';
import type { Estimator } from '../estimate.js';
import { bestJoinOrder } from './dpccp.js';
import { greedyJoinOrder } from './greedy.js';
import type { JoinGraph, JoinTree } from './join-graph.js';
import { Links } from './links.js';

/** A semi join that builds on its right side can stream, which is worth holding a few times more rows. */
const STREAMING_BONUS = 2;

function flatten(plan: Plan, relations: Plan[], conditions: Expression[]): void {
  if (plan.kind === 'join' && plan.type === 'inner') {
    flatten(plan.left, relations, conditions);
    flatten(plan.right, relations, conditions);
    conditions.push(...plan.conditions);
  } else relations.push(plan);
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
    const links = new Links(relations, conditions);
    const graph = (implied: boolean): JoinGraph => links.graph(this.estimator, implied);
    const tree =
      (links.hasImplied ? bestJoinOrder(graph(true)) : undefined) ??
      bestJoinOrder(graph(false)) ??
      greedyJoinOrder(graph(false));
    const build = (part: JoinTree): { plan: Plan; members: Set<number> } => {
      if (typeof part === 'number') return { plan: relations[part], members: new Set([part]) };
      const [left, right] = part.map(build);
      return {
        plan: this.#withBuildSide(
          join('inner', left.plan, right.plan, links.take(left.members, right.members)),
        ),
        members: new Set([...left.members, ...right.members]),
      };
    };
    return filter(build(tree).plan, links.waiting);
  }
}

export function orderJoins(plan: Plan, estimator: Estimator): Plan {
  return new JoinOrderer(estimator).order(plan);
}
