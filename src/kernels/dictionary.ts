import { sharedWorkspace, type Workspace } from './workspace.js';

type PartitionPass = (
  origin: number,
  offsets: number,
  count: number,
  numbers: number,
  partitions: number,
) => void;

/** The exports of `assembly/dictionary`. Strings pass as `origin` and `offsets`: string `i` is at their sum. */
export interface DictionaryKernels {
  orValues(values: number, count: number): number;
  setSplitters(origin: number, offsets: number, count: number, keys: number): void;
  classifyStrings: PartitionPass;
  scatterStrings: PartitionPass;
  appendStrings(bytes: number, offsets: number, count: number, end: number): void;
  restorePlaces(numbers: number, count: number, partitions: number, places: number): void;
  collectCandidates(
    origin: number,
    offsets: number,
    rowCount: number,
    sharedBytes: number,
    cache: number,
    cacheBits: number,
    records: number,
    places: number,
  ): number;
  sortRecords(
    origin: number,
    offsets: number,
    records: number,
    count: number,
    sharedBytes: number,
    spare: number,
    tasks: number,
  ): void;
  numberDistinct(records: number, count: number, places: number, rowCount: number, rows: number): number;
  distinctIntegers(values: number, count: number, places: number, pairs: number, spare: number): number;
  distinctByBitmap(values: number, count: number, places: number, words: number, wordCount: number): number;
  rankCodes(codes: number, codeCount: number, firstRank: number, probes: number, probeCount: number): number;
  groupByBucket(
    values: number,
    count: number,
    shift: number,
    ends: number,
    bucketCount: number,
    grouped: number,
  ): void;
  writeBucket(origin: number, starts: number, offsets: number, count: number, target: number): number;
  interleaveBuckets(
    values: number,
    count: number,
    shift: number,
    cursors: number,
    target: number,
    limit: number,
    firstOffset: number,
  ): number;
  measureGather(
    offsets: number,
    picks: number,
    count: number,
    resultOffsets: number,
    firstOffset: number,
  ): number;
  gatherStrings(
    origin: number,
    starts: number,
    offsets: number,
    first: number,
    end: number,
    target: number,
  ): void;

  buildEncoder(table: number, encoder: number): void;
  compressStrings(
    encoder: number,
    origin: number,
    offsets: number,
    count: number,
    target: number,
    targetOffsets: number,
  ): void;

  setReaderMemory(
    table: number,
    suffixes: number,
    suffixAddresses: number,
    strings: number,
    addresses: number,
    blocks: number,
  ): void;
  openLeaf(leaf: number): void;
  anchorBefore(entry: number): number;
  unpackCodes(first: number, end: number, codes: number): void;
  decodeSpan(first: number, end: number, target: number, offsets: number, firstOffset: number): void;
  decodeEntries(ranks: number, count: number, firstRank: number, origin: number, offsets: number): void;
  locateInLeaf(
    origin: number,
    offsets: number,
    count: number,
    firstRank: number,
    ranks: number,
    codes: number,
    leafCodes: number,
  ): void;

  setWriterOptions(
    leafBytes: number,
    interval: number,
    packsCodes: boolean,
    table: number,
    encoder: number,
  ): void;
  startLeaves(count: number, target: number, pending: number, suffixes: number): void;
  mergeIntoLeaf(
    entry: number,
    endEntry: number,
    leafCodes: number,
    firstRank: number,
    keepsSymbols: boolean,
    origin: number,
    offsets: number,
    codes: number,
    positions: number,
    first: number,
    count: number,
  ): number;
  spliceIntoLeaf(
    leafCodes: number,
    firstRank: number,
    origin: number,
    offsets: number,
    codes: number,
    positions: number,
    count: number,
    target: number,
    suffixScratch: number,
  ): number;
}

export type DictionaryWorkspace = Workspace<DictionaryKernels>;

/** A large bulk's scratch space is several times its dictionary, so little of it is held on to. */
export const withDictionaryKernels = sharedWorkspace<DictionaryKernels>('dictionary', 2 ** 20);
