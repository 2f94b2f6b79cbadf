// A sorted bulk's way into a dictionary: locate it, allocate codes for what is missing, and merge that into the
// leaves. Allocation is the one step that needs the whole bulk at once.
import { LexicolError } from '../base/errors.js';
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { runSteps, type Steps } from '../base/pacer.js';
import { lowerBound } from '../base/search.js';
import { type Allocation, allocateCodes, type Spread } from './allocation.js';
import { chooseCompression } from './compression.js';
import { leafOfCode } from './css-tree.js';
import { type DictionaryDelta, foreignDelta } from './delta.js';
import { type LeafRun, levelSize } from './leaf-level.js';
import { withCodeReader } from './leaf-reader.js';
import { locate, type Located } from './locate.js';
import { type Additions, type Merge, mergeLeaves } from './merge.js';
import { pickStrings, usedBytes } from './strings.js';
import { route, type Version, withLeaves } from './version.js';

const MAX_STRING_BYTES = 2 ** 26;

export function checkLengths(strings: PackedStrings): void {
  const { offsets } = strings;
  if (usedBytes(strings).length <= MAX_STRING_BYTES) return;
  for (let index = 0; index + 1 < offsets.length; index++) {
    const length = offsets[index + 1] - offsets[index];
    if (length <= MAX_STRING_BYTES) continue;
    const message = `The string at position ${index} has ${length} bytes, and a dictionary takes up to 64 MiB each.`;
    throw new LexicolError('LIMIT_EXCEEDED', message);
  }
}

/** Lists the missing strings among `[start, end)` from `count` on, and returns the new count. */
function listMissing(
  ranks: Int32Array,
  start: number,
  end: number,
  picks: Uint32Array,
  count: number,
): number {
  for (let index = start; index < end; index++) {
    picks[count] = index;
    count += ranks[index] >>> 31;
  }
  return count;
}

function positionsOf(ranks: Int32Array, picks: Uint32Array): Uint32Array {
  const positions = new Uint32Array(picks.length);
  for (let index = 0; index < picks.length; index++) positions[index] = ~ranks[picks[index]];
  return positions;
}

/** Lists the missing strings, and gives their runs. */
function missingRuns({ ranks, runs }: Located, listed: Uint32Array): LeafRun[] {
  const missing: LeafRun[] = [];
  let count = 0;
  for (const { leaf, start, end } of runs) {
    const countBefore = count;
    count = listMissing(ranks, start, end, listed, count);
    if (count > countBefore) missing.push({ leaf, start: countBefore, end: count });
  }
  return missing;
}

/** `listed` is scratch space. */
export function selectMissing(
  sorted: PackedStrings,
  located: Located,
  listed: Uint32Array = new Uint32Array(located.ranks.length),
): Additions {
  const runs = missingRuns(located, listed);
  const picks = listed.subarray(0, runs.at(-1)?.end ?? 0);
  const strings = picks.length === located.ranks.length ? sorted : pickStrings(sorted, picks);
  return { strings, positions: positionsOf(located.ranks, picks), runs };
}

/** Completes the located strings' codes with those of the missing ones. */
export function completeCodes({ ranks, codes }: Omit<Located, 'runs'>, newCodes: Uint32Array): Uint32Array {
  if (newCodes.length === codes.length) return newCodes;
  for (let index = 0, added = 0; added < newCodes.length; index++) {
    if (ranks[index] < 0) codes[index] = newCodes[added++];
  }
  return codes;
}

/** The leaves to rewrite, in order: those with additions or moved codes, or all for a new symbol table. */
export function touchedRuns({ level, decodeIndex, compression }: Version, merge: Merge): readonly LeafRun[] {
  if (!merge.relabelling && merge.symbols === compression.symbols) return merge.additions.runs;
  const { firstCodes } = level;
  const runs = new Map(merge.additions.runs.map((run) => [run.leaf, run]));
  const touch = (leaf: number): unknown => runs.has(leaf) || runs.set(leaf, { leaf, start: 0, end: 0 });
  if (merge.symbols !== compression.symbols) firstCodes.forEach((_, leaf) => touch(leaf));
  const moved = merge.relabelling?.from ?? [];
  for (let next = 0; next < moved.length;) {
    const leaf = leafOfCode(decodeIndex, firstCodes, moved[next]);
    touch(leaf);
    next = leaf + 1 < firstCodes.length ? lowerBound(moved, firstCodes[leaf + 1], next) : moved.length;
  }
  return [...runs.values()].sort((left, right) => left.leaf - right.leaf);
}

function addStrings(
  version: Version,
  additions: Additions,
  { codes, relabelling, trends }: Allocation,
): Version {
  if (codes.length === 0) return version;
  const compression = chooseCompression(version, additions.strings);
  const merge = { additions, codes, relabelling, symbols: compression.symbols };
  return {
    ...withLeaves(version, mergeLeaves(version, merge, touchedRuns(version, merge)), additions.strings),
    compression,
    trends,
  };
}

export function* allocateFor(version: Version, positions: Uint32Array, spread?: Spread): Steps<Allocation> {
  const { options, trends } = version;
  const source = { options, trends, size: levelSize(version.level), codeAt: (rank: number) => rank };
  const steps = allocateCodes(source, positions, spread);
  for (;;) {
    // A reader does not outlast a pause, in which other work may use the kernels.
    const step = withCodeReader(version, (codeAt) => {
      source.codeAt = codeAt;
      return steps.next();
    });
    if (step.done) return step.value;
    yield;
  }
}

/** Inserts distinct ascending strings, and gives the code of each. With nothing new, the version is the same. */
export function insertSorted(
  version: Version,
  sorted: PackedStrings,
): { version: Version; codes: Uint32Array; delta: DictionaryDelta } {
  const size = levelSize(version.level);
  // A first bulk is often the largest, and all of it is missing.
  const located = size > 0 ? locate(version, sorted) : undefined;
  const additions = located
    ? selectMissing(sorted, located)
    : { strings: sorted, positions: new Uint32Array(stringCount(sorted)), runs: route(version, sorted) };
  const allocation = runSteps(allocateFor(version, additions.positions));
  if (located) allocation.relabelling?.apply(located.codes);
  const next = addStrings(version, additions, allocation);
  const delta = { ...allocation, baseSize: size, strings: additions.strings, trends: next.trends };
  return {
    version: next,
    codes: located ? completeCodes(located, allocation.codes) : allocation.codes,
    delta,
  };
}

/** Whether each new code lies between those of its neighbours. */
function keepsOrder(
  version: Version,
  { positions }: Additions,
  { codes, relabelling }: DictionaryDelta,
): boolean {
  const size = levelSize(version.level);
  const [below, above] = [new Uint32Array(codes.length), new Uint32Array(codes.length)];
  withCodeReader(version, (codeAt) => {
    positions.forEach((position, index) => {
      if (position > 0) below[index] = codeAt(position - 1);
      if (position < size) above[index] = codeAt(position);
    });
  });
  relabelling?.apply(below);
  relabelling?.apply(above);
  return codes.every(
    (code, index) =>
      (index === 0 || code > codes[index - 1]) &&
      (positions[index] === 0 || code > below[index]) &&
      code < (positions[index] < size ? above[index] : version.options.codeSpace),
  );
}

export function replayDelta(version: Version, delta: DictionaryDelta): Version {
  const additions = selectMissing(delta.strings, locate(version, delta.strings));
  const isAllNew = stringCount(additions.strings) === delta.codes.length;
  if (!isAllNew || !keepsOrder(version, additions, delta)) throw foreignDelta();
  return addStrings(version, additions, delta);
}
