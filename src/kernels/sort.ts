type Distances = (
  words: number,
  count: number,
  shift: number,
  bits: number,
  values: number,
  origin: number,
  sign: number,
) => void;
type Flags<Result> = (
  words: number,
  count: number,
  shift: number,
  bits: number,
  flags: number,
  bit: number,
) => Result;

/** The exports of `assembly/vector/fields.ts` and `radix.ts`. */
export interface SortKernels {
  packDistances32: Distances;
  packDistances64: Distances;
  unpackDistances32: Distances;
  unpackDistances64: Distances;
  packDoubles(words: number, count: number, values: number, sign: number, keepsSign: boolean): void;
  unpackDoubles(words: number, count: number, out: number, sign: number): void;
  packNegativeZeros(words: number, count: number, shift: number, values: number): void;
  fillFlagged: Flags<void>;
  flagFilled: Flags<number>;
  findDigitStarts(words: number, count: number, shift: number, mask: number, starts: number): void;
  distribute(
    keys: number,
    count: number,
    shift: number,
    mask: number,
    starts: number,
    from: number,
    to: number,
  ): void;
  sortWords(
    words: number,
    spare: number,
    count: number,
    first: number,
    firstShift: number,
    shift: number,
    bits: number,
  ): void;
  orderByPlanes(planes: number, planeCount: number, count: number, order: number, spare: number): void;
}
