// The decode index: a CSS-tree (Rao and Ross, 1999) over the leaves' first codes. It has no pointers. A node is
// one cache line of keys, key `k` of a level is the first key of node `k` of the level below, and the lowest
// level is the array of first codes itself.
import { lowerBound } from '../base/search.js';

const NODE_KEYS = 16;

/** The levels above the lowest, the root first. */
export type CssTree = readonly Uint32Array[];

export function buildCssTree(firstCodes: Uint32Array): CssTree {
  const levels: Uint32Array[] = [];
  for (let below = firstCodes; below.length > NODE_KEYS; below = levels[0]) {
    const level = new Uint32Array(Math.ceil(below.length / NODE_KEYS));
    for (let key = 0; key < level.length; key++) level[key] = below[key * NODE_KEYS];
    levels.unshift(level);
  }
  return levels;
}

function childOf(level: Uint32Array, node: number, code: number): number {
  const start = node * NODE_KEYS;
  return lowerBound(level, code + 1, start + 1, Math.min(start + NODE_KEYS, level.length)) - 1;
}

/** The last leaf whose first code is at most `code`, or the first leaf. */
export function leafOfCode(tree: CssTree, firstCodes: Uint32Array, code: number): number {
  let node = 0;
  for (const level of tree) node = childOf(level, node, code);
  return childOf(firstCodes, node, code);
}
