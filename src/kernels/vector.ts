import type { ExpandKernels } from './expand.js';
import type { SortKernels } from './sort.js';
import type { Workspace } from './workspace.js';

type LookUp = (ids: number, rows: number, count: number, table: number, out: number) => void;
type Widen = (
  data: number,
  rows: number,
  count: number,
  base: number,
  step: number,
  divisor: number,
  out: number,
) => void;
type Gather = (from: number, rows: number, count: number, out: number) => void;
type ListBetween = (values: number, count: number, least: number, greatest: number, out: number) => number;
type Binary = (left: number, right: number, count: number, out: number) => void;
type FoldSlots = (values: number, count: number, low: number, mask: number, out: number) => void;
type ZeroFlagged = (values: number, flags: number, count: number) => void;
type AddToSums = (
  state: number,
  groups: number,
  values: number,
  row: number,
  count: number,
  limit: number,
) => number;
type FindExtent = (values: number, count: number, out: number) => void;
type AddToSlots = (slots: number, cell: number, count: number, low: number, span: number) => void;

/** The kernels that make one value a row out of two vectors. */
export type BinaryKernel =
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'divide'
  | 'multiplyIntegers'
  | 'divideIntegers'
  | 'remainderOfIntegers'
  | 'order32'
  | 'order64'
  | 'orFlags';

/** The exports of `assembly/vector`. */
export interface VectorKernels extends SortKernels, ExpandKernels, Record<BinaryKernel, Binary> {
  lookUp8: LookUp;
  lookUp16: LookUp;
  widen8: Widen;
  widen16: Widen;
  widen32: Widen;
  pickDoubles: Gather;
  leastGap(codes: number, count: number): number;
  tagCodes(
    codes: number,
    count: number,
    starts: number,
    bucketShift: number,
    tags: number,
    tagShift: number,
  ): void;
  findRanks(
    wanted: number,
    count: number,
    first: number,
    starts: number,
    bucketShift: number,
    tags: number,
    tagShift: number,
  ): void;
  unpackFlags(bitmap: number, rows: number, start: number, count: number, out: number): number;
  zeroFlagged32: ZeroFlagged;
  zeroFlagged64: ZeroFlagged;
  gather8: Gather;
  gather16: Gather;
  gather32: Gather;
  gather64: Gather;
  packOffsets(values: number, places: number, count: number, low: number, width: number, out: number): void;
  countUp(first: number, count: number, out: number): void;
  listBetween8: ListBetween;
  listBetween32: ListBetween;
  scale(values: number, count: number, factor: number, divisor: number, out: number): void;
  allWithin(values: number, count: number, least: number, greatest: number): number;
  between32(values: number, count: number, least: number, greatest: number, flip: number, out: number): void;
  between64(values: number, count: number, start: number, end: number, out: number): void;
  toDoubles(values: number, count: number, out: number): void;
  addMembers(words: number, strideShift: number, slots: number, count: number): void;
  rankMembers(pairs: number, pairCount: number): number;
  findMembers(pairs: number, slots: number, count: number, out: number): void;
  listRowsOfMembers(words: number, slots: number, count: number, out: number): number;
  listMembers(words: number, wordCount: number, firstSlot: number, out: number): number;
  foldSlots32: FoldSlots;
  foldSlots64: FoldSlots;
  addToHashes(hashes: number, cell: number, stride: number, count: number): void;
  findEntries(
    entries: number,
    mask: number,
    keys: number,
    cells: number,
    width: number,
    hashes: number,
    count: number,
    groups: number,
    nextGroup: number,
  ): number;
  addEntries(
    entries: number,
    mask: number,
    hashes: number,
    count: number,
    firstGroup: number,
    scratch: number,
  ): void;
  keepExtremes(state: number, groups: number, values: number, count: number, sign: number): void;
  extent32: FindExtent;
  extent64: FindExtent;
  addToSlots32: AddToSlots;
  addToSlots64: AddToSlots;
  readSlots(table: number, slots: number, count: number, groups: number): void;
  fillSlots(
    table: number,
    slots: number,
    count: number,
    groups: number,
    nextGroup: number,
    newRows: number,
  ): number;
  addToCounts(counts: number, groups: number, count: number): void;
  addToSums: AddToSums;
  addToTotals: AddToSums;
  narrowIntegers(values: number, count: number, out: number): number;
  addToNarrowTotals(totals: number, groups: number, values: number, count: number): void;
  mergeNarrowTotals(totals: number, added: number, count: number): number;
  addToOneSum: (state: number, values: number, row: number, count: number, limit: number) => number;
  sumFewGroups(state: number, groupCount: number, groups: number, values: number, count: number): void;
  countFewGroups(counts: number, groupCount: number, groups: number, count: number, scratch: number): void;
  addFewMembers(words: number, slots: number, count: number): number;
}

export type VectorWorkspace = Workspace<VectorKernels>;
