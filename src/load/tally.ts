import { BOOLEAN, type DataType, DOUBLE, TIMESTAMP } from '../base/data-type.js';
import { type PackedStrings, stringAt } from '../base/packed-strings.js';
import { type ReadCells, readCells, type Reading } from '../formats/cells/read-cells.js';
import type { Batch, Origin } from '../formats/format.js';
import { lineOf } from '../formats/place.js';
import { DATE_ORDERS, Trait } from '../kernels/parse.js';
import type { LoadOptions } from './options.js';
import { joinShapes, type Shape, shapeOfCells } from './shape.js';

const SAMPLE_CELLS = 200;
/** Money or a percentage. */
const AMOUNT_PATTERN = /^-?(?:\p{Sc}\s?-?[\d.,]+|[\d.,]+\s?[\p{Sc}%])$/u;

/** A cell to show in a message. */
export interface Example {
  readonly text: string;
  readonly origin: Origin;
  readonly line: number;
  readonly field: number;
}

/** Written cells and where they stand. */
export interface PlacedCells {
  readonly cells: PackedStrings;
  readonly batch: Batch;
  readonly field: number;
}

export function exampleAt({ cells, batch, field }: PlacedCells, row: number): Example {
  return { text: stringAt(cells, row), origin: batch.origin, line: lineOf(batch, row), field };
}

/** What a column's cells have come to so far under one reading. */
export class Tally {
  shape: Shape | undefined;
  traits = 0;
  foreignCount = 0;
  /** The first cell that another convention would read differently, or not at all. */
  conventional: Example | undefined;
  missingWord: Example | undefined;

  constructor(readonly reading: Reading) {}

  /** A type to read into when only the tally is wanted. */
  get trialType(): DataType {
    return { boolean: BOOLEAN, number: DOUBLE, moment: TIMESTAMP }[this.reading.family];
  }

  /** Whether some cell, had it been meant as text, would be lost in its value: `NA`, `10.200.100.100` or `1.2.10`. */
  get isRespelled(): boolean {
    const telling = this.reading.family === 'moment' ? Trait.conventional | Trait.shortYear : Trait.grouped;
    return this.missingWord !== undefined || (this.traits & telling) !== 0;
  }

  add(read: ReadCells, placed: PlacedCells): void {
    this.shape = joinShapes(this.shape, shapeOfCells(this.reading.family, read));
    this.traits |= read.traits;
    this.foreignCount += read.foreignRows.length;
    if (read.traits & Trait.conventional) this.conventional ??= exampleAt(placed, read.conventionalRow);
    if (read.missingWordRow >= 0) this.missingWord ??= exampleAt(placed, read.missingWordRow);
  }
}

/** A tally for each reading that the options leave open, the likeliest first. */
export function newTallies({ decimalSeparator, dateOrder }: LoadOptions): Tally[] {
  const marks = decimalSeparator ? [decimalSeparator] : (['.', ','] as const);
  const readings: Reading[] = [
    ...marks.map((convention) => ({ family: 'number', convention }) as const),
    ...(dateOrder ? [dateOrder] : DATE_ORDERS).map(
      (convention) => ({ family: 'moment', convention, isChosen: dateOrder !== undefined }) as const,
    ),
    { family: 'boolean' },
  ];
  return readings.map((reading) => new Tally(reading));
}

/** Whether a person would have expected numbers or dates of cells that `breaker` has made text. */
export function isNearlyTyped(cells: PackedStrings, breaker: string, tried: readonly Tally[]): boolean {
  // Codes such as 00501 are meant to be text.
  if (/^\+?\d+$/.test(breaker)) return false;
  if (AMOUNT_PATTERN.test(breaker)) return true;
  const sample = { bytes: cells.bytes, offsets: cells.offsets.subarray(0, SAMPLE_CELLS + 1) };
  const rules = { isLenient: false, takesMissingWords: true, stopsAtForeign: false };
  return tried.some(({ reading, trialType }) => {
    const { vector, foreignRows } = readCells(sample, reading, trialType, rules);
    const cellCount = vector.nulls?.filter((isNull) => !isNull).length ?? vector.values.length;
    return 2 * foreignRows.length <= cellCount && cellCount > 0;
  });
}
