// The cheapest join order without products, by dynamic programming over pairs of a connected subgraph and a
// connected complement (DPccp, by Moerkotte and Neumann). A set of relations is a bit mask, and a tree's cost
// is the sum of the rows that its joins yield.
import type { JoinGraph, JoinTree } from './join-graph.js';

const MAX_RELATIONS = 30;
/** A few milliseconds' work: enough for a chain of 30, a star of 12 or a clique of 9. */
const PAIR_BUDGET = 15_000;

interface Best {
  readonly tree: JoinTree;
  readonly rows: number;
  readonly cost: number;
}

function lowestRelation(set: number): number {
  return 31 - Math.clz32(set & -set);
}

/** Relation `index` and all before it. */
function upTo(index: number): number {
  return 2 ** (index + 1) - 1;
}

class Enumeration {
  readonly pairs: [number, number][] = [];
  readonly #adjacent: number[];
  #steps = 0;

  constructor({ rows, edges }: JoinGraph) {
    this.#adjacent = rows.map(() => 0);
    for (const { first, second } of edges) {
      this.#adjacent[first] |= 1 << second;
      this.#adjacent[second] |= 1 << first;
    }
    for (let start = rows.length - 1; start >= 0; start--) {
      this.#grow(1 << start, upTo(start), (subgraph) => this.#addComplements(subgraph));
    }
  }

  get overBudget(): boolean {
    return this.#steps > 2 * PAIR_BUDGET || this.pairs.length > PAIR_BUDGET;
  }

  #neighbours(set: number, excluded: number): number {
    let found = 0;
    for (let rest = set; rest !== 0; rest &= rest - 1) found |= this.#adjacent[lowestRelation(rest)];
    return found & ~set & ~excluded;
  }

  /** Visits `set` and each connected superset that avoids `excluded`, once. */
  #grow(set: number, excluded: number, visit: (set: number) => void): void {
    this.#steps++;
    visit(set);
    const neighbours = this.#neighbours(set, excluded);
    for (let added = neighbours; added !== 0 && !this.overBudget; added = (added - 1) & neighbours) {
      this.#grow(set | added, excluded | neighbours, visit);
    }
  }

  #addComplements(subgraph: number): void {
    const excluded = upTo(lowestRelation(subgraph)) | subgraph;
    const neighbours = this.#neighbours(subgraph, excluded);
    for (let rest = neighbours; rest !== 0; rest &= rest - 1) {
      const start = lowestRelation(rest);
      this.#grow(1 << start, excluded | (upTo(start) & neighbours), (other) =>
        this.pairs.push([subgraph, other]),
      );
    }
  }
}

function shareBetween({ edges }: JoinGraph, left: number, right: number): number {
  let [share, tied] = [1, 0];
  for (const { first, second, share: edgeShare, classes = 0 } of edges) {
    const ends = (1 << first) | (1 << second);
    if (!(ends & left) || !(ends & right) || classes & tied) continue;
    share *= edgeShare;
    tied |= classes;
  }
  return share;
}

/** Undefined if the graph is not connected, or too large. */
export function bestJoinOrder(graph: JoinGraph): JoinTree | undefined {
  if (graph.rows.length > MAX_RELATIONS) return undefined;
  const { pairs, overBudget } = new Enumeration(graph);
  if (overBudget) return undefined;
  const best = new Map<number, Best>(
    graph.rows.map((rows, index) => [1 << index, { tree: index, rows, cost: 0 }]),
  );
  // A set is a greater number than its subsets, so this order finishes each set before it is used.
  for (const [leftSet, rightSet] of pairs.sort((a, b) => (a[0] | a[1]) - (b[0] | b[1]))) {
    const [left, right, known] = [best.get(leftSet), best.get(rightSet), best.get(leftSet | rightSet)];
    if (!left || !right) continue;
    const rows = known?.rows ?? left.rows * right.rows * shareBetween(graph, leftSet, rightSet);
    const cost = left.cost + right.cost + rows;
    if (!known || cost < known.cost)
      best.set(leftSet | rightSet, { tree: [left.tree, right.tree], rows, cost });
  }
  return best.get(upTo(graph.rows.length - 1))?.tree;
}
