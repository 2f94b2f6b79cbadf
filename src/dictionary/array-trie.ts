// The CS-Array-Trie: a path-compressed trie of the leaves' separators, whose nodes are sorted arrays in one pool.
//
//   node  = depth: i32, separators in the subtree: i32, child count: i32, children
//   child = next byte: i32, node: i32, separators of the subtree that sort before the child: i32
//
// A node stands for the first `depth` bytes of its first separator, so a compressed path needs no bytes of its
// own. Counting the separators on the way down gives a leaf's position, so a split changes only the nodes above it.
// The paper cuts leaves at the trie's branches, which leaves many nearly empty; here they fill up first.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import type { LeafRun } from './leaf-level.js';
import { commonLength, firstWhere } from './strings.js';

const [DEPTH, TOTAL, CHILD_COUNT, NODE_WORDS] = [0, 1, 2, 3];
const [BYTE, NODE, BEFORE, CHILD_WORDS] = [0, 1, 2, 3];
const NO_NODE = -1;
/** The pool is built afresh when replaced nodes exceed this share of it. */
const DEAD_SHARE = 0.5;

export interface ArrayTrie {
  readonly kind: 'array-trie';
  readonly pool: Int32Array;
  readonly root: number;
  readonly deadWords: number;
}

export const NO_TRIE: ArrayTrie = {
  kind: 'array-trie',
  pool: new Int32Array(0),
  root: NO_NODE,
  deadWords: 0,
};

function childAt(node: number, position: number): number {
  return node + NODE_WORDS + position * CHILD_WORDS;
}

/** A string's byte at a depth, or -1 at its end. */
function byteAt({ bytes, offsets }: PackedStrings, index: number, depth: number): number {
  const at = offsets[index] + depth;
  return at < offsets[index + 1] ? bytes[at] : -1;
}

/** The position of the first child whose byte is at least `byte`. */
function findChild(pool: Int32Array, node: number, byte: number): number {
  return firstWhere(0, pool[node + CHILD_COUNT], (position) => pool[childAt(node, position) + BYTE] >= byte);
}

/** The separators `[start, end)`, which agree up to `depth`, and where the number of their node goes. */
interface Subtree {
  readonly start: number;
  readonly end: number;
  readonly depth: number;
  /** The node that the older ones among them had. */
  readonly oldNode: number;
  readonly link: number;
}

/**
 * The paper's hybrid strategy: the trie takes a bulk's new separators top-down, and each node's array grows once
 * a bulk. Changed nodes are appended to a copy of the pool, so the older version stays whole. `oldBefore[i]` says
 * how many of the first `i` separators the older trie holds.
 */
export function updateArrayTrie(
  old: ArrayTrie,
  separators: PackedStrings,
  oldBefore: Uint32Array,
): ArrayTrie {
  if (old.deadWords > old.pool.length * DEAD_SHARE) return updateArrayTrie(NO_TRIE, separators, oldBefore);
  let { deadWords } = old;
  // The word before the new nodes receives the root's number.
  const added = [NO_NODE];
  const pending: Subtree[] = [
    { start: 0, end: stringCount(separators), depth: 0, oldNode: old.root, link: 0 },
  ];
  for (let subtree = pending.pop(); subtree; subtree = pending.pop()) {
    const { start, end, link } = subtree;
    const oldNode = oldBefore[end] > oldBefore[start] ? subtree.oldNode : NO_NODE;
    if (oldNode !== NO_NODE && old.pool[oldNode + TOTAL] === end - start) {
      added[link] = oldNode;
      continue;
    }
    const depth = commonLength(separators, start, end - 1, subtree.depth);
    // An older node that lies deeper keeps its place below the new branch.
    const isReplaced = oldNode !== NO_NODE && old.pool[oldNode + DEPTH] === depth;
    if (isReplaced) deadWords += childAt(0, old.pool[oldNode + CHILD_COUNT]);
    const node = added.length;
    added[link] = old.pool.length + node;
    added.push(depth, end - start, 0);
    for (
      let first = byteAt(separators, start, depth) < 0 ? start + 1 : start, next;
      first < end;
      first = next
    ) {
      const byte = byteAt(separators, first, depth);
      next = firstWhere(first + 1, end, (index) => byteAt(separators, index, depth) > byte);
      const hasOldChild = isReplaced && oldBefore[next] > oldBefore[first];
      const oldChild = hasOldChild
        ? old.pool[childAt(oldNode, findChild(old.pool, oldNode, byte)) + NODE]
        : oldNode;
      pending.push({
        start: first,
        end: next,
        depth: depth + 1,
        oldNode: oldChild,
        link: added.length + NODE,
      });
      added.push(byte, NO_NODE, first - start);
      added[node + CHILD_COUNT]++;
    }
  }
  const pool = new Int32Array(old.pool.length + added.length);
  pool.set(old.pool);
  pool.set(added, old.pool.length);
  return { kind: 'array-trie', pool, root: added[0], deadWords };
}

/** How far probes have come: to a node, or with `NO_NODE` to their place after `before` separators. */
interface Descent {
  readonly node: number;
  /** How many separators sort before the node's. */
  readonly before: number;
  /** The probes agree with the node's path up to here. */
  readonly depth: number;
}

/** The probes `[start, end)`, which have come equally far. */
interface ProbeBuffer {
  readonly start: number;
  readonly end: number;
  readonly descent: Descent;
}

/** Branches for a probe that leaves a node's compressed path. */
const [BELOW, ABOVE] = [-2, 256];

/** `BELOW`, the byte by which a probe leaves the node, or `ABOVE`. It ascends with the probes. */
function branchOf(
  pool: Int32Array,
  separators: PackedStrings,
  descent: Descent,
  probes: PackedStrings,
  probe: number,
): number {
  const depth = pool[descent.node + DEPTH];
  for (let at = descent.depth; at < depth; at++) {
    const order = byteAt(probes, probe, at) - byteAt(separators, descent.before, at);
    if (order !== 0) return order < 0 ? BELOW : ABOVE;
  }
  return byteAt(probes, probe, depth);
}

function follow(pool: Int32Array, { node, before }: Descent, branch: number): Descent {
  const position = findChild(pool, node, branch);
  const child = childAt(node, position);
  const hasChild = position < pool[node + CHILD_COUNT];
  const passed = branch === BELOW ? 0 : hasChild ? pool[child + BEFORE] : pool[node + TOTAL];
  const next = hasChild && pool[child + BYTE] === branch ? pool[child + NODE] : NO_NODE;
  return { node: next, before: before + passed, depth: pool[node + DEPTH] + 1 };
}

export function leafByArrayTrie(
  { pool, root }: ArrayTrie,
  separators: PackedStrings,
  probes: PackedStrings,
  probe: number,
): number {
  let descent: Descent = { node: root, before: 0, depth: 0 };
  while (descent.node !== NO_NODE)
    descent = follow(pool, descent, branchOf(pool, separators, descent, probes, probe));
  return descent.before - 1;
}

/** Splits a node's buffer among its children and the spaces between them, the last probes first. */
function emptyBuffer(
  pool: Int32Array,
  separators: PackedStrings,
  probes: PackedStrings,
  buffer: ProbeBuffer,
  pending: ProbeBuffer[],
): void {
  const branchAt = (probe: number): number => branchOf(pool, separators, buffer.descent, probes, probe);
  for (let end = buffer.end, start; end > buffer.start; end = start) {
    const branch = branchAt(end - 1);
    start = firstWhere(buffer.start, end - 1, (probe) => branchAt(probe) >= branch);
    pending.push({ start, end, descent: follow(pool, buffer.descent, branch) });
  }
}

/** Propagates a bulk in pre-order, visiting each node once. As the probes are sorted, a buffer is a range of them. */
export function routeByArrayTrie(
  trie: ArrayTrie,
  separators: PackedStrings,
  sorted: PackedStrings,
): LeafRun[] {
  const runs: LeafRun[] = [];
  const pending: ProbeBuffer[] = [
    { start: 0, end: stringCount(sorted), descent: { node: trie.root, before: 0, depth: 0 } },
  ];
  for (let buffer = pending.pop(); buffer; buffer = pending.pop()) {
    const { node, before } = buffer.descent;
    const last = runs.at(-1);
    if (node !== NO_NODE) emptyBuffer(trie.pool, separators, sorted, buffer, pending);
    else if (last?.leaf === before - 1) last.end = buffer.end;
    else runs.push({ leaf: before - 1, start: buffer.start, end: buffer.end });
  }
  return runs;
}
