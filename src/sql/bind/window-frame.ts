// The frame clause of a window.
import type { Node, WindowDef } from 'libpg-query';
import { BIGINT, DOUBLE, TEXT, TIMESTAMP } from '../../base/data-type.js';
import { and, call, constant, type Expression } from '../expression.js';
import type { Frame, FrameBound } from '../plan.js';
import { asDecimal, INTERVAL, isNumeric, type SqlType, sqlTypeName } from '../types.js';
import { usesOwnColumns } from './aggregate-call.js';
import { type Binder, required } from './binder.js';
import type { Clause, PendingSortKey } from './clause.js';
import { convert, literalAsDecimal, unify } from './coerce.js';
import { bindExpression, locationOf } from './expression.js';
import { SCALAR_FUNCTIONS } from './functions/index.js';
import { comparable } from './functions/time.js';

/** The bits of the parser's `frameOptions`. That of a frame's end is twice that of its start. */
const OPTION = {
  written: 0x1,
  rows: 0x4,
  groups: 0x8,
  startCurrent: 0x200,
  startPreceding: 0x800,
  startFollowing: 0x2000,
  excludeCurrentRow: 0x8000,
  excludeGroup: 0x10000,
  excludeTies: 0x20000,
} as const;

const BAD_OFFSET = "A frame's offset must not be NULL, negative or NaN.";

/** The written offset of one end of a frame. */
interface Offset {
  readonly value: Expression;
  readonly side: 'start' | 'end';
  readonly preceding: boolean;
  readonly location: number | undefined;
}

export function hasFrameClause({ frameOptions = 0 }: WindowDef): boolean {
  return (frameOptions & OPTION.written) !== 0;
}

function checkedOffset(binder: Binder, offset: Expression, location?: number): Expression {
  const { type } = offset;
  if (offset.kind === 'constant' && type.role !== 'interval') {
    if (offset.value !== null && Number(offset.value) >= 0) return offset;
    throw binder.error('INVALID_VALUE', BAD_OFFSET, location);
  }
  const size = comparable(offset);
  const tests = [call('>=', [size, constant(type.kind === 'double' ? 0 : 0n, size.type)])];
  if (type.kind === 'double') tests.push(call('<>', [offset, constant(NaN, type)]));
  const failure = call('fail', [constant('INVALID_VALUE', TEXT), constant(BAD_OFFSET, TEXT)], type);
  return call('case', [and(tests), offset, failure], type);
}

function stepCount(binder: Binder, { value, location }: Offset): Expression {
  if (isNumeric(value.type) || value.type.role === 'unknown')
    return checkedOffset(binder, convert(binder, value, BIGINT, location), location);
  const message = `The offset of ROWS or GROUPS is a number, not ${sqlTypeName(value.type)}.`;
  throw binder.error('TYPE_MISMATCH', message, location);
}

/** The types in which a key is moved by an offset. Integers become DECIMALs, which have room to spare. */
function rangeTypes(key: SqlType, offset: SqlType): [SqlType, SqlType] | undefined {
  if (key.kind === 'date' || key.kind === 'timestamp' || key.role === 'interval') {
    const fits = offset.role === 'interval' || offset.role === 'unknown';
    return fits ? [key.role === 'interval' ? key : TIMESTAMP, INTERVAL] : undefined;
  }
  if (!isNumeric(key) || !(isNumeric(offset) || offset.role === 'unknown')) return undefined;
  if (key.kind === 'double' || offset.kind === 'double') return [DOUBLE, DOUBLE];
  return [asDecimal(key), asDecimal(offset.role === 'unknown' ? key : offset)];
}

function rangeOperands(binder: Binder, order: readonly PendingSortKey[], offset: Offset): Expression[] {
  const { side, preceding, location } = offset;
  if (order.length !== 1)
    throw binder.error('INVALID_QUERY', 'RANGE with an offset needs exactly one key in ORDER BY.', location);
  const [{ expression, descending }] = order;
  const given = isNumeric(expression.type) ? literalAsDecimal(offset.value) : offset.value;
  const types = rangeTypes(expression.type, given.type);
  if (!types) {
    const message = `RANGE cannot move a key of type ${sqlTypeName(expression.type)} by an offset of type ${sqlTypeName(given.type)}.`;
    throw binder.error('TYPE_MISMATCH', message, location);
  }
  const key = convert(binder, expression, types[0], location);
  const distance = checkedOffset(binder, convert(binder, given, types[1], location), location);
  const subtracts = preceding !== descending;
  const moved = SCALAR_FUNCTIONS.bind(binder, subtracts ? '-' : '+', [key, distance], location);
  if (key.type.kind !== 'double') return unify(binder, [key, moved].map(comparable), 'RANGE', location);
  // Where two infinities would cancel, the frame reaches past every number.
  const infinity = (positive: boolean): Expression => constant(positive ? Infinity : -Infinity, DOUBLE);
  const cancels = and([call('=', [distance, infinity(true)]), call('=', [key, infinity(subtracts)])]);
  return [key, call('case', [cancels, infinity((side === 'end') !== descending), moved], DOUBLE)];
}

export function bindFrame(
  { binder, scope }: Clause,
  node: WindowDef,
  order: readonly PendingSortKey[],
): Frame<Expression> {
  const has = (bit: number): boolean => ((node.frameOptions ?? 0) & bit) !== 0;
  const unit = has(OPTION.rows) ? 'rows' : has(OPTION.groups) ? 'groups' : 'range';
  if (unit === 'groups' && order.length === 0)
    throw binder.error('INVALID_QUERY', 'GROUPS needs an ORDER BY in its window.', node.location);
  const bindBound = (side: Offset['side'], written: Node | undefined): FrameBound<Expression> => {
    const shift = side === 'start' ? 0 : 1;
    const preceding = has(OPTION.startPreceding << shift);
    if (!preceding && !has(OPTION.startFollowing << shift))
      return { kind: has(OPTION.startCurrent << shift) ? 'current' : 'unbounded', operands: [] };
    const value = bindExpression({ binder, scope, name: "a frame's offset" }, required(written));
    const offset = { value, side, preceding, location: locationOf(written) };
    if (usesOwnColumns(scope, [value]))
      throw binder.error('INVALID_QUERY', "A frame's offset cannot use a column.", offset.location);
    const operands = unit === 'range' ? rangeOperands(binder, order, offset) : [stepCount(binder, offset)];
    return { kind: preceding ? 'preceding' : 'following', operands };
  };
  const peers = has(OPTION.excludeGroup) ? 'group' : has(OPTION.excludeTies) ? 'ties' : undefined;
  const exclude = has(OPTION.excludeCurrentRow) ? 'current row' : peers;
  return {
    unit,
    start: bindBound('start', node.startOffset),
    end: bindBound('end', node.endOffset),
    exclude,
  };
}
