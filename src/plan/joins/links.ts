// The conditions of a tree of inner joins, as links between its relations. From `a = b` and `b = c` follows `a = c`,
// so the tables of `a` and `c` may be joined first. Of the three equalities, any two are then enough.
import { call, type ColumnId, type ColumnRef, type Expression, isCall } from '../../sql/expression.js';
import { canFail, distinctExpressions, isVolatile } from '../../sql/expression-facts.js';
import type { Plan } from '../../sql/plan.js';
import { columnsIn } from '../../sql/walk-plan.js';
import type { Estimator } from '../estimate.js';
import { equalColumns } from '../rules/implied-conditions.js';
import type { JoinEdge, JoinGraph } from './join-graph.js';

/** A class links all pairs of its columns, which makes too many join orders past this size. */
const CLASS_COLUMNS = 8;
/** Each class needs a bit. */
const MAX_CLASSES = 30;

interface Link {
  readonly condition: Expression;
  /** Ascending. */
  readonly relations: readonly number[];
  /** Whether it says that two columns are equal. */
  readonly isKey: boolean;
  /** The bit of those columns' class, if it has more columns. */
  readonly classBit: number;
  readonly implied: boolean;
}

/** The same relations have one edge for their equal columns, which are estimated together, and one for the rest. */
function byEdge(links: readonly Link[]): Link[][] {
  const edges = new Map<string, Link[]>();
  for (const link of links) {
    const name = [...link.relations, link.isKey].join();
    edges.set(name, [...(edges.get(name) ?? []), link]);
  }
  return [...edges.values()];
}

export class Links {
  /** Conditions for after all joins: those that link nothing, and those that can fail unless they are a join's key. */
  readonly waiting: Expression[] = [];
  readonly #links: Link[] = [];
  readonly #owners: Map<ColumnId, number>;
  /** The columns that the joins so far have made equal, as trees. */
  readonly #parents = new Map<ColumnId, ColumnId>();

  constructor(
    readonly relations: readonly Plan[],
    conditions: readonly Expression[],
  ) {
    this.#owners = new Map(
      relations.flatMap(({ columns }, index) => columns.map(({ id }) => [id, index] as const)),
    );
    const stated: Expression[] = [];
    for (const condition of distinctExpressions(conditions)) {
      const waits =
        this.#relationsOf(condition).length < 2 ||
        isVolatile(condition) ||
        (canFail(condition) && !isCall(condition, '='));
      (waits ? this.waiting : stated).push(condition);
    }
    const classOf = equalColumns(stated);
    const classes = [...new Set(classOf.values())]
      .filter(({ length }) => length > 2 && length <= CLASS_COLUMNS)
      .slice(0, MAX_CLASSES);
    const add = (condition: Expression, implied: boolean): void => {
      const [first, second] = (isCall(condition, '=') ? condition.args : []).map((side) =>
        side.kind === 'column' ? classOf.get(side.id) : undefined,
      );
      const index = first && first === second ? classes.indexOf(first) : undefined;
      const classBit = index === undefined || index < 0 ? 0 : 1 << index;
      const linked = this.#relationsOf(condition);
      if (linked.length > 1)
        this.#links.push({ condition, relations: linked, isKey: index !== undefined, classBit, implied });
    };
    for (const condition of stated) add(condition, false);
    for (const columns of classes)
      for (const [index, first] of columns.entries())
        for (const second of columns.slice(index + 1))
          if (!this.#isStated(first, second)) add(call('=', [first, second]), true);
  }

  get hasImplied(): boolean {
    return this.#links.some(({ implied }) => implied);
  }

  graph(estimator: Estimator, withImplied: boolean): JoinGraph {
    const pairs = this.#links.filter((link) => link.relations.length === 2 && (withImplied || !link.implied));
    const edges = byEdge(pairs).map((links): JoinEdge & { size: number } => {
      const [first, second] = links[0].relations;
      const conditions = links.map(({ condition }) => condition);
      const share = estimator.pairShare(this.relations[first], this.relations[second], conditions);
      const classes = links.reduce((bits, { classBit }) => bits | classBit, 0);
      return { first, second, share, classes, size: links.length };
    });
    // Equal columns share the fewest values that any of them has, so the edge with the greatest share counts.
    edges.sort((a, b) => b.size - a.size || b.share - a.share);
    return { rows: this.relations.map((relation) => estimator.rows(relation)), edges };
  }

  /** The conditions for a join of two sets of relations. The joins within the sets must have taken theirs. */
  take(left: ReadonlySet<number>, right: ReadonlySet<number>): Expression[] {
    const between = ({ relations }: Link): boolean =>
      relations.every((index) => left.has(index) || right.has(index)) &&
      relations.some((index) => left.has(index)) &&
      relations.some((index) => right.has(index));
    const links = this.#links.filter(between);
    const needless = new Set<Link>();
    // A composite key goes first, so that it stays whole and is estimated as one.
    for (const edge of byEdge(links).sort((a, b) => b.length - a.length))
      for (const link of edge)
        if (link.isKey && !this.#makeEqual(columnsIn(link.condition))) needless.add(link);
    return links.filter((link) => !needless.has(link)).map(({ condition }) => condition);
  }

  /** False if they already are. */
  #makeEqual(columns: readonly ColumnRef[]): boolean {
    const rootOf = (id: ColumnId): ColumnId => {
      const parent = this.#parents.get(id);
      return parent === undefined ? id : rootOf(parent);
    };
    const [first, second] = columns.map(({ id }) => rootOf(id));
    if (first !== second) this.#parents.set(first, second);
    return first !== second;
  }

  #isStated(first: ColumnRef, second: ColumnRef): boolean {
    return this.#links.some(
      ({ condition, isKey }) =>
        isKey && columnsIn(condition).every(({ id }) => id === first.id || id === second.id),
    );
  }

  #relationsOf(condition: Expression): number[] {
    return [...new Set(columnsIn(condition).flatMap(({ id }) => this.#owners.get(id) ?? []))].sort(
      (a, b) => a - b,
    );
  }
}
