// Puts a table's rows in order, however large it is: a sample cuts the order into ranges that fit in memory,
// and each range is then read, sorted and appended. The row's address is the last key, so that even rows with
// equal keys can be told apart and spread over ranges.
import { BIGINT } from '../../base/data-type.js';
import { assert } from '../../base/errors.js';
import type { Scalar } from '../../base/scalar.js';
import { scanWithAddress } from '../../sql/bind/statements/update.js';
import { ascending, filter, project, sort } from '../../sql/build-plan.js';
import {
  and,
  call,
  type ColumnRef,
  constant,
  type Expression,
  FALSE,
  isNull,
  not,
  or,
} from '../../sql/expression.js';
import type { Plan } from '../../sql/plan.js';
import type { Draft } from '../../storage/draft.js';
import { type ExecutionSettings, runPlan } from '../execution.js';
import { vectorIn } from '../vectors/batch.js';
import { toScalars } from '../vectors/scalars.js';
import { RowWriter } from './row-writer.js';

/** A sort holds its rows twice for a moment, a range may come out larger than planned, and queries go on. */
const RANGE_SHARE = 1 / 6;
const SORT_BYTES_PER_ROW = 24;
const SAMPLES_PER_RANGE = 256;
/** Multiples of the golden ratio spread evenly, and fall in step with no period that the data may have. */
const [SCATTER_FACTOR, SCATTER_MODULUS] = [618_034, 1_000_003];

function bytesPerRow(columns: readonly ColumnRef[]): number {
  const widths = {
    text: 5,
    boolean: 5,
    integer: 9,
    double: 9,
    date: 9,
    bigint: 25,
    decimal: 25,
    timestamp: 25,
  };
  return columns.reduce((sum, { type }) => sum + widths[type.kind], SORT_BYTES_PER_ROW);
}

/** The keys of the rows that end each range but the last. */
async function rangeEnds(
  rows: Plan,
  keys: readonly ColumnRef[],
  rangeRows: number,
  settings: ExecutionSettings,
): Promise<Scalar[][]> {
  const integer = (value: number): Expression => constant(BigInt(value), BIGINT);
  const scaled = call('*', [keys[keys.length - 1], integer(SCATTER_FACTOR)], BIGINT);
  const threshold = Math.ceil(SCATTER_MODULUS * Math.min(1, SAMPLES_PER_RANGE / rangeRows));
  const sampled = call('<', [call('%', [scaled, integer(SCATTER_MODULUS)], BIGINT), integer(threshold)]);
  const plan = project(sort(filter(rows, [sampled]), keys.map(ascending)), keys, keys);
  const ends: Scalar[][] = [];
  let seen = 0;
  for await (const batch of runPlan(plan, settings)) {
    const columns = keys.map((key) => toScalars(vectorIn(batch, key), key.type));
    for (let row = 0; row < batch.length; row++) {
      if (++seen % SAMPLES_PER_RANGE === 0) ends.push(columns.map((values) => values[row]));
    }
  }
  return ends;
}

/** Whether a row comes after the one with these keys, where NULL is last. It is never NULL itself. */
function isAfter([key, ...keys]: readonly ColumnRef[], [value, ...values]: readonly Scalar[]): Expression {
  const tie = keys.length > 0 ? isAfter(keys, values) : FALSE;
  if (value === null) return and([isNull(key), tie]);
  const bound = constant(value, key.type);
  return or([isNull(key), call('>', [key, bound]), and([call('=', [key, bound]), tie])]);
}

/** The bounds on the first key repeat what the others say, in the form that a scan tests without decoding. */
function inRange(
  keys: readonly ColumnRef[],
  after?: readonly Scalar[],
  upTo?: readonly Scalar[],
): Expression[] {
  const [key] = keys;
  const bound = (operator: string, value: Scalar): Expression =>
    call(operator, [key, constant(value, key.type)]);
  return [
    ...(after ? [or([isNull(key), bound('>=', after[0])]), isAfter(keys, after)] : []),
    ...(upTo && upTo[0] !== null ? [bound('<=', upTo[0])] : []),
    ...(upTo ? [not(isAfter(keys, upTo))] : []),
  ];
}

/** The snapshot in `settings` must hold the draft's present table. */
export async function clusterTable(
  draft: Draft,
  name: string,
  columnIndexes: readonly number[],
  settings: ExecutionSettings,
): Promise<void> {
  const table = draft.table(name);
  const { scan, stored, address } = scanWithAddress(table, settings.columns);
  const keys = [...columnIndexes.map((index) => stored[index]), address];
  const rangeRows = Math.ceil((settings.budget.limitBytes * RANGE_SHARE) / bytesPerRow(scan.columns));
  const ends = table.rowCount > rangeRows ? await rangeEnds(scan, keys, rangeRows, settings) : [];
  draft.truncate(name);
  const writer = new RowWriter(draft, name, stored, settings.pacer);
  for (let range = 0; range <= ends.length; range++) {
    const rows = filter(scan, inRange(keys, ends[range - 1], ends[range]));
    const plan = project(sort(rows, keys.map(ascending)), stored, stored);
    for await (const batch of runPlan(plan, settings)) await writer.add(batch);
  }
  await writer.flush();
  assert(writer.rowCount === table.rowCount, 'clustering keeps every row');
}
