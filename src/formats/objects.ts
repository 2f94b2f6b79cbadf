// JavaScript objects to batches: one object for each row, one own property for each column.
import { BIGINT, BOOLEAN, type DataType, DOUBLE, INTEGER, TEXT, TIMESTAMP } from '../base/data-type.js';
import { packStrings } from '../base/packed-strings.js';
import { quoted } from '../base/printable.js';
import { ExactWriter } from '../column/exact.js';
import { type Vector, vectorOf } from '../column/vector.js';
import {
  type Batch,
  type Fault,
  MAX_COLUMNS,
  type Origin,
  type ReadContext,
  type SourceColumn,
} from './format.js';
import { faultError } from './place.js';

const MAX_BATCH_VALUES = 2 ** 15;
const MAX_BATCH_CHARACTERS = 2 ** 23;
const MAX_BATCH_FAULTS = 256;
const FIRST_MS = Date.parse('0001-01-01T00:00:00Z');
const LAST_MS = Date.parse('9999-12-31T23:59:59.999Z');
const ORIGIN: Origin = { file: undefined, unit: 'row', isOpenEnded: true };

type Value = string | number | bigint | boolean | Date;
const Kind = { string: 1, number: 2, bigint: 4, boolean: 8, date: 16 } as const;

interface Gathered {
  readonly name: string;
  readonly field: number;
  readonly isWanted: boolean;
  /** With holes for NULL. */
  values: (Value | undefined)[];
  kinds: number;
  /** Without the last value. */
  earlierKinds: number;
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function isRow(row: unknown): row is object {
  if (typeof row !== 'object' || row === null) return false;
  return Object.getPrototypeOf(row) === Object.prototype || tagOf(row) === 'Object' || tagOf(row) === 'Row';
}

/** The `Kind` of a value that a column can hold, or 0. */
function kindOf(value: unknown): number {
  if (typeof value === 'string') return value.isWellFormed() ? Kind.string : 0;
  if (typeof value === 'number') return Kind.number;
  if (typeof value === 'boolean') return Kind.boolean;
  if (typeof value === 'bigint') return Kind.bigint;
  const time = value instanceof Date || tagOf(value) === 'Date' ? Number(value) : NaN;
  return time >= FIRST_MS && time <= LAST_MS ? Kind.date : 0;
}

function describeBadValue(name: string, value: unknown): Pick<Fault, 'code' | 'reason'> {
  const subject = `The value of ${quoted(name)}`;
  if (typeof value === 'string') {
    return {
      code: 'INVALID_STRING',
      reason: `${subject} holds a lone surrogate, which is not Unicode text.`,
    };
  }
  const reason =
    tagOf(value) === 'Date'
      ? `${subject} is an invalid Date, or one outside the years 1 to 9999.`
      : `${subject} is of type ${tagOf(value)}. Use a string, number, bigint, boolean, Date or null, ` +
        'or leave it out with the columns option.';
  return { code: 'INVALID_VALUE', reason };
}

function spellRow(row: unknown): string {
  try {
    const json = JSON.stringify(row, (_, value: unknown) =>
      typeof value === 'bigint' ? String(value) : value,
    );
    return json ?? tagOf(row);
  } catch {
    return tagOf(row);
  }
}

function numberType(numbers: Float64Array): DataType {
  let type = INTEGER;
  for (const number of numbers) {
    if (!Number.isSafeInteger(number) || Object.is(number, -0)) return DOUBLE;
    if (number !== (number | 0)) type = BIGINT;
  }
  return type;
}

function timestampVector(milliseconds: Float64Array, nulls: Uint8Array | null): Vector {
  const writer = new ExactWriter(milliseconds.map((time) => time * 1000));
  writer.values.forEach((micros, row) => {
    if (!Number.isSafeInteger(micros)) writer.set(row, BigInt(milliseconds[row]) * 1000n);
  });
  return writer.finish(nulls);
}

function spell(value: Value | undefined): string {
  if (typeof value === 'object') return value.toISOString();
  return value === undefined ? '' : Object.is(value, -0) ? '-0' : String(value);
}

function finishColumn({ name, field, values, kinds }: Gathered, rowCount: number): SourceColumn {
  const marks = new Uint8Array(rowCount);
  for (let row = 0; row < rowCount; row++) marks[row] = Number(values[row] === undefined);
  const nulls = marks.includes(1) ? marks : null;
  const typed = { kind: 'typed', name, field } as const;
  if (kinds === Kind.number || kinds === Kind.boolean || kinds === Kind.date) {
    const numbers = new Float64Array(rowCount);
    for (let row = 0; row < rowCount; row++) numbers[row] = Number(values[row] ?? 0);
    if (kinds === Kind.boolean)
      return { ...typed, type: BOOLEAN, vector: vectorOf(new Int32Array(numbers), nulls) };
    if (kinds === Kind.date) return { ...typed, type: TIMESTAMP, vector: timestampVector(numbers, nulls) };
    return { ...typed, type: numberType(numbers), vector: vectorOf(numbers, nulls) };
  }
  const spellings = new Array<string>(rowCount);
  const ids = new Int32Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    spellings[row] = spell(values[row]);
    ids[row] = marks[row] ? 0 : row;
  }
  const strings = packStrings(spellings);
  const areNumbers = (kinds & ~(Kind.number | Kind.bigint)) === 0;
  if (!areNumbers) return { ...typed, type: TEXT, vector: vectorOf(ids, nulls), strings };
  const isBigint =
    kinds === Kind.bigint && values.every((value) => BigInt.asIntN(64, value as bigint) === value);
  if (!isBigint) return { kind: 'written', name, field, cells: strings, nulls };
  const writer = new ExactWriter(new Float64Array(rowCount));
  values.forEach((value, row) => writer.set(row, value as bigint));
  return { ...typed, type: BIGINT, vector: writer.finish(nulls) };
}

/** Takes objects one by one. It copies their values at once, so a producer may reuse one object. */
export class ObjectBatcher {
  readonly #columns = new Map<string, Gathered>();
  /** The columns of the last row by position, which nearly always are those of the next. */
  readonly #lastColumns: Gathered[] = [];
  #faults: Fault[] = [];
  #lineOffsets: number[] = [];
  #firstLine = 1;
  #characterCount = 0;

  constructor(readonly context: ReadContext) {}

  get #takenCount(): number {
    return this.#lineOffsets.length + this.#faults.length;
  }

  /** Returns whether a batch is due. */
  add(row: unknown): boolean {
    const problem = this.#take(row);
    if (problem)
      this.#faults.push({ ...problem, line: this.#firstLine + this.#takenCount, record: spellRow(row) });
    else this.#lineOffsets.push(this.#takenCount);
    const valueCount = this.#takenCount * Math.min(this.#columns.size + 1, 32);
    if (this.#faults.length >= MAX_BATCH_FAULTS) return true;
    return valueCount >= MAX_BATCH_VALUES || this.#characterCount >= MAX_BATCH_CHARACTERS;
  }

  finishBatch(): Batch {
    const rowCount = this.#lineOffsets.length;
    const wanted = [...this.#columns.values()].filter((column) => column.isWanted);
    const batch = {
      origin: ORIGIN,
      rowCount,
      columns: wanted.map((column) => finishColumn(column, rowCount)),
      firstLine: this.#firstLine,
      lineOffsets: Uint32Array.from(this.#lineOffsets),
      faults: this.#faults,
    };
    for (const column of wanted) Object.assign(column, { values: [], kinds: 0 });
    this.#firstLine += this.#takenCount;
    this.#faults = [];
    this.#lineOffsets = [];
    this.#characterCount = 0;
    return batch;
  }

  #take(row: unknown): Omit<Fault, 'line' | 'record'> | undefined {
    if (!isRow(row)) {
      const reason = `The row is of type ${tagOf(row)}. Give an object with a property for each column.`;
      return { code: 'INVALID_INPUT', field: undefined, reason };
    }
    const columns = this.#lastColumns;
    const rowIndex = this.#lineOffsets.length;
    let at = 0;
    // Unlike `Object.entries`, this loop allocates nothing.
    for (const name in row) {
      if (!Object.prototype.hasOwnProperty.call(row, name)) continue;
      if (columns[at]?.name !== name) columns[at] = this.#column(name);
      const column = columns[at++];
      const value = column.isWanted ? (row as Record<string, unknown>)[name] : null;
      if (value === null || value === undefined) continue;
      const kind = kindOf(value);
      if (kind === 0) {
        this.#forgetRow(rowIndex);
        return { ...describeBadValue(name, value), field: column.field };
      }
      column.earlierKinds = column.kinds;
      column.kinds |= kind;
      column.values[rowIndex] = kind === Kind.date ? new Date(Number(value)) : (value as Value);
      if (typeof value === 'string') this.#characterCount += value.length;
    }
    return undefined;
  }

  #forgetRow(rowIndex: number): void {
    for (const column of this.#lastColumns.filter(({ values }) => values.length > rowIndex)) {
      column.values.length = rowIndex;
      column.kinds = column.earlierKinds;
    }
  }

  #column(name: string): Gathered {
    let column = this.#columns.get(name);
    if (column) return column;
    if (this.#columns.size === MAX_COLUMNS) {
      const reason = `The objects have more than ${MAX_COLUMNS} different properties.`;
      const line = this.#firstLine + this.#takenCount;
      throw faultError(ORIGIN, { code: 'LIMIT_EXCEEDED', line, field: undefined, reason });
    }
    column = {
      name,
      field: this.#columns.size + 1,
      isWanted: this.context.wants(name),
      values: [],
      kinds: 0,
      earlierKinds: 0,
    };
    this.#columns.set(name, column);
    return column;
  }
}
