// Finds one column's type from all of its values. Every reading that could explain the cells keeps a tally, and
// drops out at the first cell that it cannot; the type is that of the first one left, or else text.
//
//   the column is                          readings      a cell that none explains
//   new, or has held only NULL             all           makes it text
//   stored with an inferred type           its family's  makes it text, if its old values are spelled one way only
//   declared                               its family's  is a bad row
import { type DataType, sameType, TEXT } from '../base/data-type.js';
import { pickStrings } from '../formats/cells/pick-strings.js';
import { type CellRequest, type ReadAhead, readAlready } from '../formats/cells/read-ahead.js';
import { type CellRules, type ReadCells, readCells, type Reading } from '../formats/cells/read-cells.js';
import type { Batch, SourceColumn } from '../formats/format.js';
import type { PackedStrings } from '../base/packed-strings.js';
import { Trait } from '../kernels/parse.js';
import type { ColumnInfo } from '../storage/catalog.js';
import type { LoadOptions } from './options.js';
import { familyOf, joinShapes, type Shape, shapeOfVector, TEXT_SHAPE, typeOfShape } from './shape.js';
import { type Example, exampleAt, isNearlyTyped, newTallies, type PlacedCells, type Tally } from './tally.js';

/** What is known of a column before the bulk is read. */
export interface ColumnStart {
  readonly name: string;
  /** The column as the table has it. */
  readonly stored?: ColumnInfo;
  /** Of its stored values, if its type was inferred. */
  readonly storedShape?: Shape;
  readonly declared?: DataType;
  /** The name of the shared dictionary that the options give it. */
  readonly dictionary?: string;
}

/** How to store a column's values, as far as they are known. */
export interface ColumnPlan {
  readonly type: DataType;
  readonly origin: ColumnInfo['origin'];
  /** See `ColumnInfo`. */
  readonly isRespelled?: boolean;
  /** How its written cells are read, unless it is text. */
  readonly reading?: Reading;
}

/** A reading of one batch's cells that a survey has made, and that conversion need not repeat. */
export interface DoneReading {
  readonly reading: Reading;
  readonly type: DataType;
  readonly read: ReadCells;
}

export function samePlan(left: ColumnPlan, right: ColumnPlan): boolean {
  return sameType(left.type, right.type) && left.reading === right.reading;
}

/** `1.50` and `1.5` are one value, so the text of a fraction or a timestamp cannot be had back. */
export function isSpelledOneWay({ type, isRespelled }: Pick<ColumnInfo, 'type' | 'isRespelled'>): boolean {
  if (isRespelled) return false;
  return type.kind !== 'double' && type.kind !== 'timestamp' && (type.kind !== 'decimal' || type.scale === 0);
}

/** A text column's strings, one for each row. */
export function cellsOf(column: SourceColumn): PackedStrings | undefined {
  if (column.kind === 'written') return column.cells;
  return column.strings && pickStrings(column.strings, column.vector.values, column.vector.nulls);
}

export function aheadOf(column: SourceColumn): ReadAhead | undefined {
  return column.kind === 'written' ? column.ahead : undefined;
}

export class ColumnSurvey {
  readonly rules: CellRules;
  plan: ColumnPlan;
  storedShape: Shape | undefined;
  /** The cell that made the column text. */
  breaker: Example | undefined;
  /** Whether the column is text although many of its cells are numbers or dates. */
  isTextBySurprise = false;
  #tallies: Tally[];
  /** Of the values that came with a type. */
  #typedShape: Shape | undefined;
  #hasCells = false;

  constructor(
    readonly start: ColumnStart,
    options: LoadOptions,
  ) {
    const { declared, stored, storedShape } = start;
    const family = declared ? familyOf(declared) : storedShape?.family;
    const mayBeText =
      !declared && (!stored || !storedShape || (isSpelledOneWay(stored) && options.rejects === undefined));
    this.rules = {
      isLenient: declared !== undefined,
      takesMissingWords: !declared && options.nullValues === undefined,
      stopsAtForeign: mayBeText,
    };
    this.storedShape = storedShape;
    this.#tallies = newTallies(options).filter(
      ({ reading }) => family === undefined || reading.family === family,
    );
    this.plan = this.decide(undefined);
  }

  /** The tallies that explain the most cells, the likeliest first. */
  get leaders(): Tally[] {
    const fewest = Math.min(...this.#tallies.map((tally) => tally.foreignCount));
    return this.#tallies.filter((tally) => tally.foreignCount === fewest);
  }

  /** Whether some number of this bulk has more digits than a double keeps. */
  get isPastDouble(): boolean {
    const shape = joinShapes(this.#typedShape, this.leaders[0]?.shape);
    return shape?.family === 'number' && !shape.fitsDouble;
  }

  /** Whether the stored values and those of this bulk are numbers, whatever type they come to. */
  get isAllNumbers(): boolean {
    return this.#shapeWith(this.leaders.at(0))?.family === 'number';
  }

  /** What the next cells will be read by, unless they change the plan. */
  get likelyRequest(): CellRequest | undefined {
    const { reading, type } = this.plan;
    return reading && { reading, type, rules: this.rules };
  }

  observe(column: SourceColumn, batch: Batch): DoneReading | undefined {
    const { declared, storedShape } = this.start;
    if (column.kind === 'written' && column.hasDecimalPoints && column.cells.bytes.length > 0)
      this.#tallies = this.#tallies.filter(({ reading }) => reading.convention !== ',');
    // Strings are text, unless the table has another type for them.
    const isRead =
      this.#tallies.length > 0 && (column.kind === 'written' || (declared ?? storedShape) !== undefined);
    const cells = isRead ? cellsOf(column) : undefined;
    let done: DoneReading | undefined;
    if (column.kind === 'typed' && !cells) {
      const shape = declared ? undefined : shapeOfVector(column.type, column.vector);
      const hasValues = column.vector.nulls?.includes(0) ?? batch.rowCount > 0;
      if (hasValues || !storedShape) this.#typedShape = joinShapes(this.#typedShape, shape);
    } else {
      const nulls = column.kind === 'written' ? column.nulls : column.vector.nulls;
      const hasCells = nulls?.includes(0) ?? batch.rowCount > 0;
      this.#hasCells ||= hasCells;
      if (cells && hasCells) done = this.#tallyCells({ cells, batch, field: column.field }, aheadOf(column));
    }
    return done;
  }

  /** `mark` is the decimal mark to take if the column's own cells allow both. */
  decide(mark: string | undefined): ColumnPlan {
    const { declared, stored } = this.start;
    const { leaders } = this;
    const own =
      leaders.find((tally) => tally.conventional && tally.reading.convention === mark) ?? leaders.at(0);
    const shape = this.#shapeWith(own);
    let type = declared ?? (shape ? typeOfShape(shape) : (stored?.type ?? TEXT));
    if (type.kind === 'text' && !declared && stored && !this.rules.stopsAtForeign) type = stored.type;
    const origin = declared ? 'declared' : shape ? 'inferred' : 'empty';
    const ofFamily = (tally?: Tally): boolean => tally?.reading.family === familyOf(type);
    const tally = ofFamily(own) ? own : leaders.find(ofFamily);
    const isRespelled =
      origin === 'inferred' && type.kind !== 'text' && (stored?.isRespelled || tally?.isRespelled);
    return { type, origin, reading: tally?.reading, isRespelled: isRespelled || undefined };
  }

  #shapeWith(tally: Tally | undefined): Shape | undefined {
    return joinShapes(joinShapes(this.storedShape, this.#typedShape), this.#shapeOfCells(tally));
  }

  #shapeOfCells(tally: Tally | undefined): Shape | undefined {
    if (!this.#hasCells) return undefined;
    if (!tally) return TEXT_SHAPE;
    // Words such as NA and NaN are no evidence of a type on their own.
    const isTelling =
      (tally.traits & Trait.finite) !== 0 || (this.storedShape ?? this.#typedShape) !== undefined;
    return isTelling ? tally.shape : TEXT_SHAPE;
  }

  #tallyCells(placed: PlacedCells, ahead: ReadAhead | undefined): DoneReading | undefined {
    let done: DoneReading | undefined;
    let last: DoneReading | undefined;
    let breakerRow = -1;
    const tried = this.#tallies;
    this.#tallies = this.#tallies.filter((tally) => {
      const { reading } = tally;
      const type = reading.family === familyOf(this.plan.type) ? this.plan.type : tally.trialType;
      const earlier = last?.reading.family === reading.family ? last.read : undefined;
      // Cells that do not depend on the convention read the same under every one.
      const isSame = earlier?.foreignRows.length === 0 && !(earlier.traits & Trait.conventional);
      const { rules } = this;
      const read =
        earlier && isSame
          ? earlier
          : (readAlready(ahead, { reading, type, rules }) ?? readCells(placed.cells, reading, type, rules));
      last = { reading, type, read };
      if (this.rules.stopsAtForeign && read.foreignRows.length > 0) {
        breakerRow = Math.max(breakerRow, read.foreignRows[0]);
        return false;
      }
      if (reading === this.plan.reading) done = last;
      tally.add(read, placed);
      return true;
    });
    if (this.#tallies.length === 0) {
      this.breaker = exampleAt(placed, breakerRow);
      this.isTextBySurprise =
        this.plan.type.kind !== 'text' || isNearlyTyped(placed.cells, this.breaker.text, tried);
    }
    return done;
  }
}
