// Constructors that work out an operator's columns.
import { BIGINT } from '../base/data-type.js';
import { labelOf } from './describe-expression.js';
import { type ColumnMaker, type ColumnRef, constant, type Expression } from './expression.js';
import { distinctExpressions, expressionKey } from './expression-facts.js';
import type {
  Aggregate,
  AggregateCall,
  Join,
  JoinType,
  Plan,
  Project,
  SortKey,
  Values,
  Window,
  WindowCall,
} from './plan.js';

export function yields(plan: Plan, column: ColumnRef): boolean {
  return plan.columns.some(({ id }) => id === column.id);
}

/** The input of a SELECT without FROM. */
export const ONE_ROW: Values = { kind: 'values', columns: [], rows: [[]] };

export function noRows(columns: readonly ColumnRef[]): Values {
  return { kind: 'values', columns, rows: [] };
}

export function filter(input: Plan, conditions: readonly Expression[]): Plan {
  return conditions.length === 0 ? input : { kind: 'filter', columns: input.columns, input, conditions };
}

export function project(
  input: Plan,
  columns: readonly ColumnRef[],
  expressions: readonly Expression[],
): Project {
  return { kind: 'project', columns, input, expressions };
}

export function join(type: JoinType, left: Plan, right: Plan, conditions: readonly Expression[]): Join {
  const columns = type === 'semi' || type === 'anti' ? left.columns : [...left.columns, ...right.columns];
  return { kind: 'join', columns, type, left, right, conditions, build: 'right' };
}

export function aggregate(
  input: Plan,
  keys: readonly ColumnRef[],
  calls: readonly AggregateCall[],
): Aggregate {
  const distinctKeys = distinctExpressions(keys);
  const columns = [...distinctKeys, ...calls.map(({ output }) => output)];
  return { kind: 'aggregate', columns, input, keys: distinctKeys, calls };
}

export function aggregateCall(output: ColumnRef, name: string, args: readonly ColumnRef[]): AggregateCall {
  return { output, name, args, distinct: false, order: [] };
}

export function ascending(column: ColumnRef): SortKey {
  return { column, descending: false, nullsFirst: false };
}

export function sort(input: Plan, keys: readonly SortKey[]): Plan {
  return keys.length === 0 ? input : { kind: 'sort', columns: input.columns, input, keys };
}

export function firstRows(input: Plan, count: number): Plan {
  const [limit, offset] = [constant(BigInt(count), BIGINT), constant(null, BIGINT)];
  return { kind: 'limit', columns: input.columns, input, count: limit, offset };
}

export function window(
  input: Plan,
  partition: readonly ColumnRef[],
  order: readonly SortKey[],
  calls: readonly WindowCall[],
): Window {
  const columns = [...input.columns, ...calls.map(({ output }) => output)];
  return { kind: 'window', columns, input, partition, order, calls };
}

/** Adds `output`, which numbers the rows of each partition from 1. */
export function numberRows(
  input: Plan,
  partition: readonly ColumnRef[],
  order: readonly SortKey[],
  output: ColumnRef,
): Plan {
  const unbounded = { kind: 'unbounded', operands: [] } as const;
  const frame = { unit: 'rows', start: unbounded, end: unbounded } as const;
  return window(input, partition, order, [{ ...aggregateCall(output, 'row_number', []), frame }]);
}

/** Turns expressions into columns, for operators that take only columns. */
export class Extension {
  readonly #added = new Map<string, { column: ColumnRef; expression: Expression }>();

  constructor(
    readonly input: Plan,
    readonly maker: ColumnMaker,
  ) {}

  columnOf(expression: Expression): ColumnRef {
    if (expression.kind === 'column' && yields(this.input, expression)) return expression;
    const key = expressionKey(expression);
    const entry = this.#added.get(key) ?? {
      column: this.maker.make(labelOf(expression), expression.type),
      expression,
    };
    this.#added.set(key, entry);
    return entry.column;
  }

  /** The column that already holds the expression, or else the expression. */
  reuse(expression: Expression): Expression {
    return this.#added.get(expressionKey(expression))?.column ?? expression;
  }

  /** The input with every column that has been asked for. */
  get plan(): Plan {
    const { input } = this;
    const added = [...this.#added.values()];
    if (added.length === 0) return input;
    return project(
      input,
      [...input.columns, ...added.map(({ column }) => column)],
      [...input.columns, ...added.map(({ expression }) => expression)],
    );
  }
}
