import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bestJoinOrder } from '../../src/plan/joins/dpccp.js';
import { greedyJoinOrder } from '../../src/plan/joins/greedy.js';

/** Connected: each relation is tied to an earlier one, and perhaps to more. */
const graphs = fc
  .array(
    fc.record({
      rows: fc.integer({ min: 1, max: 1e6 }),
      ties: fc.array(fc.nat(), { minLength: 1, maxLength: 3 }),
      share: fc.constantFrom(1e-6, 1e-3, 0.5),
    }),
    { minLength: 2, maxLength: 7 },
  )
  .map((relations) => ({
    rows: relations.map(({ rows }) => rows),
    edges: relations.flatMap(({ ties, share }, second) =>
      second === 0
        ? []
        : [...new Set(ties.map((tie) => tie % second))].map((first) => ({ first, second, share })),
    ),
  }));

function rowsOf({ rows, edges }, members) {
  const inside = edges.filter(({ first, second }) => members.includes(first) && members.includes(second));
  return [...members.map((member) => rows[member]), ...inside.map(({ share }) => share)].reduce(
    (a, b) => a * b,
  );
}

const membersOf = (tree) => [tree].flat(Infinity);
const costOf = (graph, tree) =>
  typeof tree === 'number'
    ? 0
    : costOf(graph, tree[0]) + costOf(graph, tree[1]) + rowsOf(graph, membersOf(tree));

/** Tries every way to split the relations into two parts that a condition ties together. */
function leastCost(graph, members) {
  if (members.length === 1) return 0;
  let least = Infinity;
  for (let mask = 1; mask < 2 ** (members.length - 1); mask++) {
    const [left, right] = [1, 0].map((bit) => members.filter((_, index) => ((mask >> index) & 1) === bit));
    const tied = graph.edges.some(
      ({ first, second }) =>
        members.includes(first) && members.includes(second) && left.includes(first) !== left.includes(second),
    );
    if (tied) least = Math.min(least, leastCost(graph, left) + leastCost(graph, right));
  }
  return least + rowsOf(graph, members);
}

test('dynamic programming finds the cheapest order, and the greedy one uses every relation once', () => {
  const property = fc.property(graphs, (graph) => {
    const all = graph.rows.map((_, index) => index);
    const best = bestJoinOrder(graph);
    expect(membersOf(best).sort()).toEqual(all);
    expect(costOf(graph, best) / leastCost(graph, all)).toBeCloseTo(1, 9);
    expect(membersOf(greedyJoinOrder(graph)).sort()).toEqual(all);
  });
  fc.assert(property, { numRuns: 60 });
});

test('dynamic programming gives up past its budget, and on a graph that is not connected', () => {
  const rows = new Array(25).fill(10);
  const star = rows.slice(1).map((_, index) => ({ first: 0, second: index + 1, share: 0.1 }));
  expect(bestJoinOrder({ rows, edges: star })).toBeUndefined();
  expect(bestJoinOrder({ rows: [1, 2, 3], edges: star.slice(0, 1) })).toBeUndefined();
  expect(greedyJoinOrder({ rows: [5, 2, 3], edges: star.slice(0, 1) })).toEqual([[0, 1], 2]);
});
