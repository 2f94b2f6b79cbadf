// One immutable state of a dictionary, as plain data that can be sent to another thread.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { type ArrayTrie, leafByArrayTrie, NO_TRIE, routeByArrayTrie, updateArrayTrie } from './array-trie.js';
import { buildCssTree, type CssTree } from './css-tree.js';
import {
  countOldSeparators,
  type LeafLevel,
  type LeafRun,
  levelByteLength,
  NO_LEAVES,
  replaceLeaves,
} from './leaf-level.js';
import type { ResolvedOptions } from './options.js';
import { buildPrefixTree, leafByPrefixTree, type PrefixTree, routeByPrefixTree } from './prefix-tree.js';
import { singleString, usedBytes } from './strings.js';
import type { Trend } from './trends.js';
import type { WrittenLeaves } from './written-leaves.js';

type EncodeIndex = ArrayTrie | PrefixTree;

export interface Compression {
  /** In the layout of kernels/assembly/dictionary/symbols.ts. */
  readonly symbols: Uint8Array | undefined;
  /** The dictionary's UTF-8 bytes when it was last sampled. */
  readonly sampledAtBytes: number;
}

export interface Version {
  readonly options: ResolvedOptions;
  readonly level: LeafLevel;
  readonly encodeIndex: EncodeIndex;
  readonly decodeIndex: CssTree;
  readonly compression: Compression;
  readonly trends: readonly Trend[];
}

const EMPTY_INDEXES: Record<EncodeIndex['kind'], EncodeIndex> = {
  'array-trie': updateArrayTrie(NO_TRIE, NO_LEAVES.separators, new Uint32Array(2)),
  'prefix-tree': buildPrefixTree(NO_LEAVES.separators),
};

export function emptyVersion(options: ResolvedOptions): Version {
  return {
    options,
    level: NO_LEAVES,
    encodeIndex: EMPTY_INDEXES[options.index],
    decodeIndex: [],
    compression: { symbols: undefined, sampledAtBytes: 0 },
    trends: [],
  };
}

/** Builds both indexes over leaves that have none yet. */
export function versionOfLevel(options: ResolvedOptions, level: LeafLevel): Version {
  const { separators, firstCodes } = level;
  const encodeIndex =
    options.index === 'prefix-tree'
      ? buildPrefixTree(separators)
      : updateArrayTrie(NO_TRIE, separators, new Uint32Array(stringCount(separators) + 1));
  return { ...emptyVersion(options), level, encodeIndex, decodeIndex: buildCssTree(firstCodes) };
}

/** The last step of a bulk that brings `added`: the new leaves take their places, and both indexes follow. */
export function withLeaves(old: Version, written: WrittenLeaves, added: PackedStrings): Version {
  const level = replaceLeaves(old.level, written, usedBytes(added).length);
  let { encodeIndex } = old;
  if (level.separators !== old.level.separators) {
    encodeIndex =
      encodeIndex.kind === 'prefix-tree'
        ? buildPrefixTree(level.separators)
        : updateArrayTrie(encodeIndex, level.separators, countOldSeparators(old.level, written));
  }
  return { ...old, level, encodeIndex, decodeIndex: buildCssTree(level.firstCodes) };
}

/** Splits distinct ascending strings among the leaves. An empty dictionary counts as one leaf here. */
export function route({ encodeIndex, level }: Version, sorted: PackedStrings): LeafRun[] {
  if (encodeIndex.kind === 'prefix-tree') return routeByPrefixTree(encodeIndex, sorted);
  return routeByArrayTrie(encodeIndex, level.separators, sorted);
}

/** `route` for one string. */
export function leafOfString({ encodeIndex, level }: Version, bytes: Uint8Array): number {
  const probe = singleString(bytes);
  if (encodeIndex.kind === 'prefix-tree') return leafByPrefixTree(encodeIndex, probe, 0);
  return leafByArrayTrie(encodeIndex, level.separators, probe, 0);
}

export function versionByteLength({ level, encodeIndex: index, decodeIndex, compression }: Version): number {
  const indexArrays = index.kind === 'array-trie' ? [index.pool] : [index.keys.bytes, index.keys.offsets];
  const arrays = [...indexArrays, ...decodeIndex, compression.symbols];
  return arrays.reduce((total, array) => total + (array?.byteLength ?? 0), levelByteLength(level));
}
