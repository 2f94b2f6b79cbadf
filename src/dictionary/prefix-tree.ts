// The CS-Prefix-Tree: a B-tree of the leaves' shortest separators in one contiguous block, built bottom-up after
// every bulk that splits a leaf (the paper's all-bulked strategy).
//
//   block = the keys of the lowest level, then those of each level above
//
// Key `k` of a level is the first key of node `k` of the level below, so a child is found by arithmetic. A node
// has a fixed number of keys, not of bytes as in the paper, so a separator may have any length.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import type { LeafRun } from './leaf-level.js';
import { compareAt, concatStrings, firstWhere, pickStrings } from './strings.js';

const NODE_KEYS = 16;
const NEARBY_LEAVES = 3;

export interface PrefixTree {
  readonly kind: 'prefix-tree';
  readonly keys: PackedStrings;
  /** Each level's first key, the lowest level first, and then the number of keys. */
  readonly levelStarts: readonly number[];
}

export function buildPrefixTree(separators: PackedStrings): PrefixTree {
  const levels = [separators];
  for (let below = separators; stringCount(below) > NODE_KEYS; levels.push(below)) {
    const nodes = new Uint32Array(Math.ceil(stringCount(below) / NODE_KEYS));
    below = pickStrings(
      below,
      nodes.map((_, node) => node * NODE_KEYS),
    );
  }
  const levelStarts = [0];
  levels.forEach((level, height) => levelStarts.push(levelStarts[height] + stringCount(level)));
  return { kind: 'prefix-tree', keys: concatStrings(levels), levelStarts };
}

export function leafByPrefixTree(
  { keys, levelStarts }: PrefixTree,
  probes: PackedStrings,
  probe: number,
): number {
  const isAbove = (key: number): boolean => compareAt(keys, key, probes, probe) > 0;
  let node = 0;
  for (let height = levelStarts.length - 2; height >= 0; height--) {
    const first = levelStarts[height] + node * NODE_KEYS;
    const end = Math.min(first + NODE_KEYS, levelStarts[height + 1]);
    node = firstWhere(first + 1, end, isAbove) - 1 - levelStarts[height];
  }
  return node;
}

/** Dense probes go to one of the next few leaves, which are tried before a descent. None goes before `least`. */
function leafFrom(tree: PrefixTree, probes: PackedStrings, probe: number, least: number): number {
  if (least > 0) {
    for (let leaf = least; leaf < least + NEARBY_LEAVES; leaf++) {
      if (leaf + 1 === tree.levelStarts[1] || compareAt(tree.keys, leaf + 1, probes, probe) > 0) return leaf;
    }
  }
  return leafByPrefixTree(tree, probes, probe);
}

/** Finds each leaf that has probes, and gallops over the probes to the next leaf's separator. */
export function routeByPrefixTree(tree: PrefixTree, sorted: PackedStrings): LeafRun[] {
  const count = stringCount(sorted);
  const runs: LeafRun[] = [];
  for (let start = 0, end; start < count; start = end) {
    const leaf = leafFrom(tree, sorted, start, (runs.at(-1)?.leaf ?? -1) + 1);
    const isPast = (probe: number): boolean => compareAt(sorted, probe, tree.keys, leaf + 1) >= 0;
    end = count;
    if (leaf + 1 < tree.levelStarts[1]) {
      let step = 1;
      while (start + step < count && !isPast(start + step)) step *= 2;
      end = firstWhere(start + (step >> 1) + 1, Math.min(start + step, count), isPast);
    }
    runs.push({ leaf, start, end });
  }
  return runs;
}
