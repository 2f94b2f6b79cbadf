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
  /** All its strings begin with the same so many bytes. */
  readonly sharedBytes: number;
}

export interface Partitioned {
  readonly partitions: readonly Partition[];
  readonly rowCount: number;
  /** The address of each row's partition number. */
  readonly numbers: number;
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
  const table = workspace.put(new Uint32Array(2 * count));
  const runPass = (pass: DictionaryKernels['scatterStrings']): void => {
    const top = workspace.top;
    for (let start = 0; start < rowCount; start += BATCH_ROWS) {
      const end = Math.min(start + BATCH_ROWS, rowCount);
      const { origin, offsets } = placeStrings(workspace, sliceStrings(strings, start, end));
      pass(origin, offsets, end - start, numbers + 2 * start, table);
      workspace.top = top;
    }
  };
  const placed = placeStrings(workspace, splitters);
  kernels.setSplitters(placed.origin, placed.offsets, count, workspace.allocate(8 * count));
  runPass(kernels.classifyStrings);

  const sizes = workspace.view(Uint32Array, table, 2 * count).slice();
  const addresses = Array.from({ length: count }, (_, index) => workspace.allocate(sizes[2 * index + 1]));
  const partitions = addresses.map((bytes, index) => {
    const offsets = workspace.allocate(4 * (sizes[2 * index] + 1));
    workspace.view(Uint32Array, offsets, 1)[0] = bytes;
    workspace.view(Uint32Array, table + 8 * index, 2).set([offsets + 4, bytes]);
    const sharedBytes = index > 0 && index + 1 < count ? commonLength(splitters, index, index + 1) : 0;
    return { rowCount: sizes[2 * index], bytes, offsets, sharedBytes };
  });
  runPass(kernels.scatterStrings);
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
