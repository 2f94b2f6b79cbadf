import type { JoinGraph, JoinTree } from './join-graph.js';

interface Component {
  readonly tree: JoinTree;
  readonly rows: number;
  /** The share of the product with each component that a condition ties to this one. */
  readonly shares: Map<Component, number>;
}

/** The tied pair with the smallest join or, when no pair is tied, the two smallest components. */
function cheapestPair(components: readonly Component[]): [Component, Component] {
  let best: [Component, Component] | undefined;
  let fewest = Infinity;
  for (const left of components) {
    for (const [right, share] of left.shares) {
      const rows = left.rows * right.rows * share;
      if (!best || rows < fewest) [best, fewest] = [[left, right], rows];
    }
  }
  if (best) return best;
  const [first, second] = components.toSorted((a, b) => a.rows - b.rows);
  return [first, second];
}

/** Joins the cheapest pair again and again. For graphs that are too large for `bestJoinOrder`, or not connected. */
export function greedyJoinOrder({ rows, edges }: JoinGraph): JoinTree {
  let components = rows.map((count, index): Component => ({ tree: index, rows: count, shares: new Map() }));
  for (const { first, second, share } of edges) {
    const both = share * (components[first].shares.get(components[second]) ?? 1);
    components[first].shares.set(components[second], both);
    components[second].shares.set(components[first], both);
  }
  while (components.length > 1) {
    const [left, right] = cheapestPair(components);
    const joinedRows = left.rows * right.rows * (left.shares.get(right) ?? 1);
    const joined: Component = { tree: [left.tree, right.tree], rows: joinedRows, shares: new Map() };
    components = components.filter((other) => other !== left && other !== right);
    for (const other of components.filter(({ shares }) => shares.has(left) || shares.has(right))) {
      const share = (other.shares.get(left) ?? 1) * (other.shares.get(right) ?? 1);
      other.shares.delete(left);
      other.shares.delete(right);
      other.shares.set(joined, share);
      joined.shares.set(other, share);
    }
    components.push(joined);
  }
  return components[0].tree;
}
