// Drives kernels/assembly/dictionary/partition.ts, which says why large bulks are partitioned.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import type { DictionaryKernels, DictionaryWorkspace } from '../kernels/dictionary.js';
import { commonLength, placeStrings, sliceStrings } from './strings.js';

/** The bulk passes through the workspace in batches, so that only the partitions take room there. */
const BATCH_ROWS = 8192;

export interface Partition {
  readonly rowCount: number;
  /** The address of its strings' bytes. Each partition's follow those of the one before. */
  readonly bytes: number;
  /** The address of its strings' offsets, which are themselves addresses. */
  readonly offsets: number;
}

export interface Partitioned {
  readonly partitions: readonly Partition[];
  readonly rowCount: number;
  /** The address of each row's partition number. */
  readonly numbers: number;
}

function runPass(
  workspace: DictionaryWorkspace,
  pass: DictionaryKernels['scatterStrings'],
  strings: PackedStrings,
  numbers: number,
  table: number,
): void {
  const top = workspace.top;
  for (let start = 0; start < stringCount(strings); start += BATCH_ROWS) {
    const end = Math.min(start + BATCH_ROWS, stringCount(strings));
    const { origin, offsets } = placeStrings(workspace, sliceStrings(strings, start, end));
    pass(origin, offsets, end - start, numbers + 2 * start, table);
    workspace.top = top;
  }
}

/** Makes room for the partitions that `table` has counted, and turns their counts into cursors. */
function allocatePartitions(workspace: DictionaryWorkspace, table: number, count: number): Partition[] {
  const sizes = workspace.view(Uint32Array, table, 2 * count).slice();
  const addresses = new Uint32Array(2 * count);
  for (let at = 0; at < 2 * count; at += 2) addresses[at + 1] = workspace.allocate(sizes[at + 1]);
  for (let at = 0; at < 2 * count; at += 2) addresses[at] = workspace.allocate(4 * (sizes[at] + 1));
  const words = workspace.view(Uint32Array, 0, workspace.top / 4);
  const partitions: Partition[] = [];
  for (let at = 0; at < 2 * count; at += 2) {
    const offsets = addresses[at];
    const bytes = addresses[at + 1];
    words[offsets / 4] = words[table / 4 + at + 1] = bytes;
    words[table / 4 + at] = offsets + 4;
    partitions.push({ rowCount: sizes[at], bytes, offsets });
  }
  return partitions;
}

/** How many bytes all strings of a partition are known to begin with. */
export function sharedBytesOf(splitters: PackedStrings, partition: number): number {
  const isInner = partition > 0 && partition + 1 < stringCount(splitters);
  return isInner ? commonLength(splitters, partition, partition + 1) : 0;
}

/** Partition `i` takes the strings from splitter `i` on, and the first also those before. Their count is a power of 2. */
export function partitionStrings(
  workspace: DictionaryWorkspace,
  strings: PackedStrings,
  splitters: PackedStrings,
): Partitioned {
  const { kernels } = workspace;
  const rowCount = stringCount(strings);
  const count = stringCount(splitters);
  const numbers = workspace.allocate(2 * rowCount);
  const table = workspace.zeroed(8 * count);
  const placed = placeStrings(workspace, splitters);
  kernels.setSplitters(placed.origin, placed.offsets, count, workspace.allocate(8 * count));
  runPass(workspace, kernels.classifyStrings, strings, numbers, table);
  const partitions = allocatePartitions(workspace, table, count);
  runPass(workspace, kernels.scatterStrings, strings, numbers, table);
  return { partitions, rowCount, numbers };
}

/** Each row's place, from those that lie at each partition's `offsets` and count from its first place. */
export function restorePlaces(
  workspace: DictionaryWorkspace,
  { partitions, rowCount, numbers }: Partitioned,
  firstPlaces: readonly number[],
): Uint32Array {
  const table = workspace.put(
    Uint32Array.from(partitions.flatMap(({ offsets }, index) => [offsets, firstPlaces[index]])),
  );
  const batch = workspace.allocate(4 * BATCH_ROWS);
  const places = new Uint32Array(rowCount);
  for (let start = 0; start < rowCount; start += BATCH_ROWS) {
    const count = Math.min(BATCH_ROWS, rowCount - start);
    workspace.kernels.restorePlaces(numbers + 2 * start, count, table, batch);
    places.set(workspace.view(Uint32Array, batch, count), start);
  }
  return places;
}
