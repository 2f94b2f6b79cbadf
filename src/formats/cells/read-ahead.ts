// Reading cells on the thread that parsed them. What a column's type will be is known only once all earlier rows
// are surveyed, so this is a bet on the reading that served so far. A bet that is lost costs time and nothing else.
import { type DataType, sameType } from '../../base/data-type.js';
import type { WrittenColumn } from '../format.js';
import { type CellRules, type ReadCells, readCells, type Reading } from './read-cells.js';

/** The arguments of `readCells`. */
export interface CellRequest {
  readonly reading: Reading;
  readonly type: DataType;
  readonly rules: CellRules;
}

export interface ReadAhead extends CellRequest {
  readonly read: ReadCells;
}

/** `keep` copies the values out. */
export function withReadAhead(
  column: WrittenColumn,
  request: CellRequest,
  keep: (values: Float64Array) => Float64Array,
): WrittenColumn {
  const read = readCells(column.cells, request.reading, request.type, request.rules, keep);
  return { ...column, ahead: { ...request, read } };
}

function sameReading(left: Reading, right: Reading): boolean {
  const isChosen = (reading: Reading): boolean => reading.family === 'moment' && reading.isChosen === true;
  return (
    left.family === right.family && left.convention === right.convention && isChosen(left) === isChosen(right)
  );
}

/** What `readCells` would give, if it was read ahead. */
export function readAlready(
  ahead: ReadAhead | undefined,
  { reading, type, rules }: CellRequest,
): ReadCells | undefined {
  const isSame =
    ahead &&
    sameReading(ahead.reading, reading) &&
    sameType(ahead.type, type) &&
    ahead.rules.isLenient === rules.isLenient &&
    ahead.rules.takesMissingWords === rules.takesMissingWords &&
    (ahead.rules.stopsAtForeign === rules.stopsAtForeign || ahead.read.foreignRows.length === 0);
  return isSame ? ahead.read : undefined;
}
