// Written cells to values. One reading both converts the cells and sums up what type they need.
import { type DataType, scaleOf } from '../../base/data-type.js';
import { type PackedStrings, stringAt, stringCount } from '../../base/packed-strings.js';
import { exactLimits, parseScalar } from '../../base/scalar.js';
import { ExactWriter } from '../../column/exact.js';
import { type Vector, vectorOf } from '../../column/vector.js';
import {
  CellState,
  CHOSEN_ORDER,
  DATE_ORDERS,
  type ParseKernels,
  Trait,
  withParseKernels,
} from '../../kernels/parse.js';
import { exactValue, fitsDouble, plainSpelling } from './long-number.js';

const MAX_MAGNITUDE = 2n ** 64n - 1n;

/** A family of values, and the convention by which it is spelled. */
export type Reading =
  | { readonly family: 'boolean'; readonly convention?: undefined }
  | { readonly family: 'number'; readonly convention: '.' | ',' }
  | {
      readonly family: 'moment';
      readonly convention: (typeof DATE_ORDERS)[number];
      readonly isChosen?: boolean;
    };

export interface CellRules {
  /** For a declared type: `007` is 7, `yes` is true, and a DOUBLE rounds. */
  readonly isLenient: boolean;
  /** Whether words such as `NA` are NULL. */
  readonly takesMissingWords: boolean;
  /** Whether to give up at the first cell of another family. Only `foreignRows[0]` then means anything. */
  readonly stopsAtForeign: boolean;
}

export interface ReadCells {
  /** Zero in the rows that are foreign or unfit. */
  readonly vector: Vector;
  /** Rows that are not of the reading's family. */
  readonly foreignRows: readonly number[];
  /** Rows of the family that the type cannot hold. */
  readonly unfitRows: readonly number[];
  /** The `Trait`s of all rows of the family. */
  readonly traits: number;
  readonly wholeDigits: number;
  readonly scale: number;
  /** The first row whose value depends on the convention, if the traits show one. */
  readonly conventionalRow: number;
  /** The first row with a word such as `NA`, or -1. */
  readonly missingWordRow: number;
}

function runKernel(
  kernels: ParseKernels,
  job: number,
  reading: Reading,
  type: DataType,
  rules: CellRules,
): void {
  const { stopsAtForeign, isLenient } = rules;
  if (reading.family === 'boolean') return kernels.readBooleans(job, stopsAtForeign, isLenient);
  if (reading.family === 'moment') {
    const order = DATE_ORDERS.indexOf(reading.convention) + (reading.isChosen ? CHOSEN_ORDER : 0);
    return kernels.readMoments(job, stopsAtForeign, isLenient, order, type.kind === 'date');
  }
  const [least, greatest] = exactLimits(type);
  const [limit, negativeLimit] = [greatest, -least].map((bound) =>
    bound > MAX_MAGNITUDE ? MAX_MAGNITUDE : bound,
  );
  const scale = type.kind === 'double' ? -1 : scaleOf(type);
  kernels.readNumbers(
    job,
    stopsAtForeign,
    isLenient,
    reading.convention.charCodeAt(0),
    scale,
    limit,
    negativeLimit,
  );
}

function rowsIn(states: Uint8Array, state: number): number[] {
  const rows = [];
  for (let row = 0; row < states.length; row++) if (states[row] === state) rows.push(row);
  return rows;
}

function hasLargeValue(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++)
    if (Math.abs(values[row]) > Number.MAX_SAFE_INTEGER) return true;
  return false;
}

function nullsOf(states: Uint8Array): Uint8Array {
  const nulls = new Uint8Array(states.length);
  for (let row = 0; row < states.length; row++) {
    nulls[row] = Number(states[row] === CellState.empty || states[row] === CellState.missingWord);
  }
  return nulls;
}

/** Finishes the rows that the kernel deferred, and marks those that are unfit. Returns their further traits. */
function finishLongNumbers(
  cells: PackedStrings,
  states: Uint8Array,
  writer: ExactWriter,
  { mark, type, isLenient }: { mark: string; type: DataType; isLenient: boolean },
): number {
  let traits = 0;
  for (const row of rowsIn(states, CellState.deferred)) {
    const spelling = plainSpelling(stringAt(cells, row), mark);
    const fits = fitsDouble(spelling);
    if (!fits) traits |= Trait.pastDouble;
    const double = type.kind === 'double' && (fits || isLenient) ? parseScalar(spelling, type) : undefined;
    const exact = type.kind === 'double' ? undefined : exactValue(spelling, type);
    if (typeof double === 'number') writer.values[row] = double;
    else if (exact === undefined) states[row] = CellState.unfit;
    else writer.set(row, exact);
  }
  return traits;
}

/** Reads cells as values of a type of the reading's family. Empty cells are NULL. `keep` copies the values out. */
export function readCells(
  cells: PackedStrings,
  reading: Reading,
  type: DataType,
  rules: CellRules,
  keep = (values: Float64Array): Float64Array => values.slice(),
): ReadCells {
  const count = stringCount(cells);
  return withParseKernels((workspace) => {
    const bytes =
      workspace.put(cells.bytes.subarray(cells.offsets[0], cells.offsets[count])) - cells.offsets[0];
    const offsets = workspace.put(cells.offsets);
    const [statesAt, valuesAt, tailsAt] = [1, 8, 8].map((width) => workspace.allocate(width * count));
    const job = workspace.put(
      Uint32Array.of(bytes, offsets, count, statesAt, valuesAt, tailsAt, 0, 0, 0, 0, 0),
    );
    runKernel(workspace.kernels, job, reading, type, rules);
    const [kernelTraits, wholeDigits, scale, conventionalRow, statesSeen] = workspace.view(
      Uint32Array,
      job + 24,
      5,
    );
    const saw = (state: number): boolean => (statesSeen & (1 << state)) !== 0;
    const isAbandoned = rules.stopsAtForeign && saw(CellState.foreign);
    const allStates = workspace.view(Uint8Array, statesAt, count);
    const states = isAbandoned ? allStates.subarray(0, allStates.indexOf(CellState.foreign) + 1) : allStates;
    const values = keep(workspace.view(Float64Array, valuesAt, states.length));
    const mayBeLarge =
      type.kind === 'timestamp' || (type.kind !== 'double' && wholeDigits + scaleOf(type) > 15);
    const tails = mayBeLarge && hasLargeValue(values) ? workspace.view(Float64Array, tailsAt, count) : null;
    const writer = new ExactWriter(values, tails && [tails.slice(), new Float64Array(count)]);

    let traits = kernelTraits;
    if (saw(CellState.deferred) && reading.family === 'number' && !isAbandoned) {
      traits |= finishLongNumbers(cells, states, writer, { mark: reading.convention, type, ...rules });
    }
    const wordRows = saw(CellState.missingWord) ? rowsIn(states, CellState.missingWord) : [];
    const foreignRows = saw(CellState.foreign) ? rowsIn(states, CellState.foreign) : [];
    const nulls = saw(CellState.empty) || wordRows.length > 0 ? nullsOf(states) : null;
    return {
      vector: type.kind === 'boolean' ? vectorOf(new Int32Array(values), nulls) : writer.finish(nulls),
      foreignRows: rules.takesMissingWords ? foreignRows : foreignRows.concat(wordRows).sort((a, b) => a - b),
      unfitRows: saw(CellState.unfit) || saw(CellState.deferred) ? rowsIn(states, CellState.unfit) : [],
      traits,
      wholeDigits,
      scale,
      conventionalRow,
      missingWordRow: rules.takesMissingWords ? (wordRows[0] ?? -1) : -1,
    };
  });
}
