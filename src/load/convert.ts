// Values in the type that their column has been given.
import { type DataType, scaleOf, typeName } from '../base/data-type.js';
import { type PackedStrings, packStrings, stringAt } from '../base/packed-strings.js';
import { quoted } from '../base/printable.js';
import { formatScalar } from '../base/scalar.js';
import type { Column } from '../column/column.js';
import { exactAt } from '../column/exact.js';
import { nullVector } from '../column/vector.js';
import { ownIdVector } from '../formats/cells/pick-strings.js';
import { readAlready } from '../formats/cells/read-ahead.js';
import { type CellRules, readCells, type Reading } from '../formats/cells/read-cells.js';
import type { Fault, SourceColumn } from '../formats/format.js';
import { aheadOf, cellsOf, type ColumnPlan, type DoneReading, isSpelledOneWay } from './column-survey.js';
import { familyOf } from './shape.js';

/** How `formatScalar` spells each family. */
const OWN_READINGS: Record<string, Reading> = {
  boolean: { family: 'boolean' },
  number: { family: 'number', convention: '.' },
  moment: { family: 'moment', convention: 'dmy' },
};
const NO_STRINGS = packStrings([]);

export interface BadRow {
  readonly row: number;
  /** Called only for the rows that are reported. */
  describe(): Pick<Fault, 'code' | 'reason'>;
}

interface Converted {
  readonly column: Column;
  /** Rows that hold zero in place of a value that is not of the type. */
  readonly badRows: readonly BadRow[];
}

/** A row's value as text; empty for NULL. */
export function spellValue(column: SourceColumn | Column, row: number): string {
  if ('cells' in column) return stringAt(column.cells, row);
  const { type, vector, strings } = column;
  if (vector.nulls?.[row]) return '';
  const value = vector.values[row];
  if (strings) return stringAt(strings, value);
  return formatScalar(
    type.kind === 'double' ? value : type.kind === 'boolean' ? value === 1 : exactAt(vector, row),
    type,
  );
}

function spellValues(column: Column): PackedStrings {
  return packStrings(Array.from(column.vector.values, (_, row) => spellValue(column, row)));
}

/** Whether the column's vector is also one of the other type, with the same values. */
function isAlsoOf({ type, vector }: Column, target: DataType): boolean {
  const isInteger = type.kind === 'integer' || type.kind === 'bigint';
  if (type.kind === 'decimal' && target.kind === 'decimal') {
    return type.scale === target.scale && type.precision <= target.precision;
  }
  if (target.kind === 'double' && isInteger) return vector.tail === null;
  if (target.kind === 'decimal' && isInteger) return scaleOf(target) === 0 && target.precision >= 19;
  return type.kind === target.kind || (type.kind === 'integer' && target.kind === 'bigint');
}

export function nullColumn(name: string, type: DataType, rowCount: number): Column {
  return {
    name,
    type,
    vector: nullVector(type, rowCount),
    strings: type.kind === 'text' ? NO_STRINGS : undefined,
  };
}

function adviceOn(text: string, { type, origin, isRespelled }: ColumnPlan, isUnfit: boolean): string {
  if (/^\s*(?:NA|#?N\/A|NULL|\\N)\s*$/i.test(text))
    return 'If it means NULL, list it in the nullValues option.';
  if (origin !== 'declared') {
    const gone = isRespelled ? 'such as NA, separators or the order of a date' : 'such as trailing zeros';
    const why = isSpelledOneWay({ type, isRespelled })
      ? 'With the rejects option, a column does not widen to text.'
      : `It does not widen to text unasked, since the spelling of its earlier values (${gone}) is not kept.`;
    return `${why} To change the type, declare it with the types option.`;
  }
  return isUnfit && type.kind === 'decimal'
    ? 'A decimal is never rounded.'
    : 'The rejects option sets such rows aside.';
}

function describeBadValue(
  name: string,
  text: string,
  plan: ColumnPlan,
  isUnfit: boolean,
): Pick<Fault, 'code' | 'reason'> {
  const problem = isUnfit ? 'does not fit' : 'is not a value of';
  const statement = `${quoted(text)} ${problem} column ${quoted(name)}, which is ${typeName(plan.type)}.`;
  return {
    code: isUnfit ? 'OUT_OF_RANGE' : 'INVALID_VALUE',
    reason: `${statement} ${adviceOn(text, plan, isUnfit)}`,
  };
}

/** `done` is used if it is the reading that is needed. */
export function convertColumn(
  name: string,
  source: SourceColumn,
  plan: ColumnPlan,
  rules: CellRules,
  done?: DoneReading,
): Converted {
  const { type } = plan;
  const nulls = source.kind === 'written' ? source.nulls : source.vector.nulls;
  const rowCount = source.kind === 'written' ? source.cells.offsets.length - 1 : source.vector.values.length;
  const clean = (column: Column): Converted => ({ column, badRows: [] });
  if (nulls && !nulls.includes(0)) return clean(nullColumn(name, type, rowCount));
  if (source.kind === 'typed' && isAlsoOf(source, type)) return clean({ ...source, name, type });
  const isDone =
    done !== undefined && done.reading === plan.reading && typeName(done.type) === typeName(type);
  const written = isDone ? undefined : cellsOf(source);
  const cells = (): PackedStrings => written ?? spellValues(source as Column);
  if (type.kind === 'text')
    return clean({ name, type, vector: ownIdVector(rowCount, nulls), strings: cells() });

  const reading = (written && plan.reading) ?? OWN_READINGS[familyOf(type)];
  const request = { reading, type, rules: { ...rules, stopsAtForeign: false } };
  const read = isDone
    ? done.read
    : (readAlready(aheadOf(source), request) ?? readCells(cells(), reading, type, request.rules));
  const badRow = (row: number, isUnfit: boolean): BadRow => ({
    row,
    describe: () => describeBadValue(name, spellValue(source, row), plan, isUnfit),
  });
  const badRows = [
    ...read.foreignRows.map((row) => badRow(row, false)),
    ...read.unfitRows.map((row) => badRow(row, true)),
  ];
  return { column: { name, type, vector: read.vector }, badRows };
}
