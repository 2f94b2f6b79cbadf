// The first step of every bulk: its distinct values, in order.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { withDictionaryKernels } from '../kernels/dictionary.js';
import { gatherPlaced, placeStrings } from './strings.js';

export interface Distinct<Values> {
  /** Distinct and ascending. */
  readonly sorted: Values;
  /** For each value of the input, its position in `sorted`. */
  readonly places: Uint32Array;
}

const RECORD_BYTES = 16;
const CACHE_SLOT_BYTES = 8;
const MAX_CACHE_BITS = 16;

/** Needs no dictionary, so the parts of a bulk can be sorted on different threads. */
export function sortStrings(strings: PackedStrings): Distinct<PackedStrings> {
  return withDictionaryKernels((workspace) => {
    const { kernels } = workspace;
    const rowCount = stringCount(strings);
    const placed = placeStrings(workspace, strings);
    const { origin, offsets } = placed;
    const places = workspace.allocate(4 * rowCount);
    const cacheBits = Math.min(MAX_CACHE_BITS, 33 - Math.clz32(rowCount));
    const cache = workspace.allocate(CACHE_SLOT_BYTES << cacheBits);
    const records = workspace.allocate(RECORD_BYTES * rowCount);
    const count = kernels.collectCandidates(origin, offsets, rowCount, cache, cacheBits, records, places);

    workspace.top = records;
    workspace.allocate(RECORD_BYTES * count);
    const spare = workspace.allocate(RECORD_BYTES * count);
    kernels.sortRecords(
      origin,
      offsets,
      records,
      count,
      spare,
      workspace.allocate((RECORD_BYTES / 2) * count),
    );

    // The spare records' memory is warm, so the remaining steps use it again.
    workspace.top = spare;
    const rows = workspace.allocate(4 * count);
    const distinctCount = kernels.numberDistinct(records, count, places, rowCount, rows);
    return {
      sorted: gatherPlaced(workspace, placed, rows, distinctCount),
      places: workspace.view(Uint32Array, places, rowCount).slice(),
    };
  });
}

export function sortIntegers(values: Uint32Array): Distinct<Uint32Array> {
  return withDictionaryKernels((workspace) => {
    const { length } = values;
    const sorted = workspace.put(values);
    const places = workspace.allocate(4 * length);
    const [pairs, spare] = [workspace.allocate(8 * length), workspace.allocate(8 * length)];
    const count = workspace.kernels.distinctIntegers(sorted, length, places, pairs, spare);
    return {
      sorted: workspace.view(Uint32Array, sorted, count).slice(),
      places: workspace.view(Uint32Array, places, length).slice(),
    };
  });
}

export function isStrictlyAscending(values: Uint32Array): boolean {
  for (let index = 1; index < values.length; index++) if (values[index - 1] >= values[index]) return false;
  return true;
}

/** Replaces each place by the value at that place, and returns the same array. */
export function fillPlaces(places: Uint32Array, values: Uint32Array): Uint32Array {
  for (let index = 0; index < places.length; index++) places[index] = values[places[index]];
  return places;
}
