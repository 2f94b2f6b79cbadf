// The first step of every bulk: its distinct values, in order.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import {
  type DictionaryKernels,
  type DictionaryWorkspace,
  withDictionaryKernels,
} from '../kernels/dictionary.js';
import { Workspace } from '../kernels/workspace.js';
import { type Partition, partitionStrings, restorePlaces, sharedBytesOf } from './partition.js';
import {
  concatStrings,
  gatherPlaced,
  pickStrings,
  type PlacedStrings,
  placeStrings,
  sliceStrings,
  usedBytes,
} from './strings.js';

export interface Distinct<Values> {
  /** Distinct and ascending. */
  readonly sorted: Values;
  /** For each value of the input, its position in `sorted`. */
  readonly places: Uint32Array;
}

const RECORD_BYTES = 16;
const CACHE_SLOT_BYTES = 8;
const MAX_CACHE_BITS = 16;
/** Integers that fit a bitmap of so many words each are ordered by it, and others by a radix sort. */
const BITMAP_WORDS_PER_VALUE = 2;
/** A partition of up to about this many rows is sorted within the processor's cache. */
const PARTITION_ROWS = 8192;
const MIN_PARTITIONS = 8;
const MAX_PARTITIONS = 1024;
const SAMPLES_PER_PARTITION = 12;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** After a partition with few repeats, this many are sorted without looking for repeats first. */
const UNCACHED_PARTITIONS = 7;
/** A row's partition number, and its offset before and after the sort. */
const PARTITIONED_ROW_BYTES = 10;
/** The thread's workspace would not be kept at this size anyway. */
const OWN_WORKSPACE_BYTES = 64 * 2 ** 20;

/** Addresses in the workspace: a row for each distinct string, in order, and each row's place among those. */
interface SortedRows {
  readonly rows: number;
  readonly distinctCount: number;
  readonly places: number;
}

export function sortRows(
  workspace: DictionaryWorkspace,
  { origin, offsets }: PlacedStrings,
  rowCount: number,
  sharedBytes: number,
  usesCache: boolean,
): SortedRows {
  const { kernels } = workspace;
  const places = workspace.allocate(4 * rowCount);
  const cacheBits = usesCache ? Math.min(MAX_CACHE_BITS, 33 - Math.clz32(rowCount)) : 0;
  const cache = workspace.allocate(CACHE_SLOT_BYTES << cacheBits);
  const records = workspace.allocate(RECORD_BYTES * rowCount);
  const count = kernels.collectCandidates(
    origin,
    offsets,
    rowCount,
    sharedBytes,
    cache,
    cacheBits,
    records,
    places,
  );
  workspace.top = records;
  workspace.allocate(RECORD_BYTES * count);
  const spare = workspace.allocate(RECORD_BYTES * count);
  const tasks = workspace.allocate((RECORD_BYTES / 2) * count);
  kernels.sortRecords(origin, offsets, records, count, sharedBytes, spare, tasks);
  return {
    rows: spare,
    distinctCount: kernels.numberDistinct(records, count, places, rowCount, spare),
    places,
  };
}

/** Sorts strings that all begin with the same `sharedBytes` bytes, without partitioning them. */
function sortPlaced(
  workspace: DictionaryWorkspace,
  placed: PlacedStrings,
  rowCount: number,
  sharedBytes: number,
): Distinct<PackedStrings> {
  const { rows, distinctCount, places } = sortRows(workspace, placed, rowCount, sharedBytes, true);
  return {
    sorted: gatherPlaced(workspace, placed, rows, distinctCount),
    places: workspace.view(Uint32Array, places, rowCount).slice(),
  };
}

function sortWhole(strings: PackedStrings): Distinct<PackedStrings> {
  return withDictionaryKernels((workspace) =>
    sortPlaced(workspace, placeStrings(workspace, strings), stringCount(strings), 0),
  );
}

/** Strings that cut a bulk into even partitions. None if it is small, or if its repeats will make it so. */
function chooseSplitters(strings: PackedStrings): PackedStrings | undefined {
  const rowCount = stringCount(strings);
  const count = Math.min(MAX_PARTITIONS, 2 ** Math.ceil(Math.log2(rowCount / PARTITION_ROWS)));
  if (count < MIN_PARTITIONS) return undefined;
  // Steps of the golden ratio cover the bulk evenly, and keep time with no pattern in it.
  const samples = Array.from({ length: count * SAMPLES_PER_PARTITION }, (_, sample) => {
    const row = Math.floor(((sample * GOLDEN_RATIO) % 1) * rowCount);
    return sliceStrings(strings, row, row + 1);
  });
  const { sorted } = sortWhole(concatStrings(samples));
  if (stringCount(sorted) < samples.length / 2) return undefined;
  return pickStrings(
    sorted,
    new Uint32Array(count).map((_, index) => (index * stringCount(sorted)) / count),
  );
}

/**
 * Sorts each partition, and leaves its rows' places where its offsets were. The distinct strings of all come to
 * lie end to end over the partitions' bytes, which they cannot overtake.
 */
function sortPartitions(
  workspace: DictionaryWorkspace,
  partitions: readonly Partition[],
  splitters: PackedStrings,
  rowCount: number,
): { placed: PlacedStrings; count: number; firstPlaces: number[] } {
  const { kernels } = workspace;
  const origin = partitions[0].bytes;
  const offsets = workspace.allocate(4 * (rowCount + 1));
  const top = workspace.top;
  let [count, byteLength, uncached] = [0, 0, 0];
  const firstPlaces = partitions.map((partition, index) => {
    const placed = { origin: 0, offsets: partition.offsets };
    const { rows, distinctCount, places } = sortRows(
      workspace,
      placed,
      partition.rowCount,
      sharedBytesOf(splitters, index),
      uncached === 0,
    );
    uncached =
      uncached > 0 ? uncached - 1 : distinctCount > 0.9 * partition.rowCount ? UNCACHED_PARTITIONS : 0;
    const length = kernels.measureGather(
      placed.offsets,
      rows,
      distinctCount,
      offsets + 4 * count,
      byteLength,
    );
    const gathered = workspace.allocate(length);
    kernels.gatherStrings(0, rows, offsets + 4 * count, 0, distinctCount, gathered);
    const memory = workspace.view(Uint8Array, 0, workspace.top);
    memory.copyWithin(origin + byteLength, gathered, gathered + length);
    memory.copyWithin(partition.offsets, places, places + 4 * partition.rowCount);
    workspace.top = top;
    byteLength += length;
    return (count += distinctCount) - distinctCount;
  });
  return { placed: { origin, offsets }, count, firstPlaces };
}

/** The sorted strings are views of the workspace. */
function sortByPartitions(
  workspace: DictionaryWorkspace,
  strings: PackedStrings,
  splitters: PackedStrings,
): Distinct<PackedStrings> {
  const partitioned = partitionStrings(workspace, strings, splitters);
  const { placed, count, firstPlaces } = sortPartitions(
    workspace,
    partitioned.partitions,
    splitters,
    stringCount(strings),
  );
  const places = restorePlaces(workspace, partitioned, firstPlaces);
  const offsets = workspace.view(Uint32Array, placed.offsets, count + 1);
  return { sorted: { bytes: workspace.view(Uint8Array, placed.origin, offsets[count]), offsets }, places };
}

function copyOut({ sorted, places }: Distinct<PackedStrings>): Distinct<PackedStrings> {
  return { sorted: { bytes: sorted.bytes.slice(), offsets: sorted.offsets.slice() }, places };
}

/** Needs no dictionary, so the parts of a bulk can be sorted on different threads. */
export function sortStrings(strings: PackedStrings): Distinct<PackedStrings> {
  const splitters = chooseSplitters(strings);
  if (!splitters) return sortWhole(strings);
  const scratchBytes = usedBytes(strings).length + PARTITIONED_ROW_BYTES * stringCount(strings);
  if (scratchBytes < OWN_WORKSPACE_BYTES)
    return withDictionaryKernels((workspace) => copyOut(sortByPartitions(workspace, strings, splitters)));
  // Each 64 MiB of new buffers makes V8 collect the caller's whole heap, so this memory grows only once, and the
  // strings stay in it unless most were repeats.
  const workspace = new Workspace<DictionaryKernels>('dictionary');
  workspace.top = workspace.allocate(scratchBytes + OWN_WORKSPACE_BYTES / 8);
  const distinct = sortByPartitions(workspace, strings, splitters);
  return 2 * distinct.sorted.bytes.length > scratchBytes ? distinct : copyOut(distinct);
}

export function sortIntegers(values: Uint32Array): Distinct<Uint32Array> {
  return withDictionaryKernels((workspace) => {
    const { kernels } = workspace;
    const { length } = values;
    const sorted = workspace.put(values);
    const places = workspace.allocate(4 * length);
    const wordCount = (kernels.orValues(sorted, length) >>> 5) + 1;
    const count =
      wordCount <= BITMAP_WORDS_PER_VALUE * length
        ? kernels.distinctByBitmap(sorted, length, places, workspace.allocate(8 * wordCount), wordCount)
        : kernels.distinctIntegers(
            sorted,
            length,
            places,
            workspace.allocate(8 * length),
            workspace.allocate(8 * length),
          );
    return {
      sorted: workspace.view(Uint32Array, sorted, count).slice(),
      places: workspace.view(Uint32Array, places, length).slice(),
    };
  });
}

/** Whether each value exceeds the one before by at least `leastStep`. */
export function ascends(values: Uint32Array, leastStep: 0 | 1): boolean {
  for (let index = 1; index < values.length; index++)
    if (values[index] - values[index - 1] < leastStep) return false;
  return true;
}

/** Replaces each place by the value at that place, and returns the same array. */
export function fillPlaces(places: Uint32Array, values: Uint32Array): Uint32Array {
  for (let index = 0; index < places.length; index++) places[index] = values[places[index]];
  return places;
}
