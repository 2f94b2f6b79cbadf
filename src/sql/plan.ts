// A logical plan: an immutable tree of relational operators. Each yields its `columns`, which are known by id,
// so their order means nothing. A plan inside a subquery may also use columns of the queries around it.
import type { TableInfo } from '../storage/catalog.js';
import type { ColumnId, ColumnRef, Constant, Expression } from './expression.js';

interface Operator<Kind extends string> {
  readonly kind: Kind;
  readonly columns: readonly ColumnRef[];
}

/** In `Scan.sources`: a row's segment index times `MAX_SEGMENT_ROWS`, plus its row in the segment. */
export const ROW_ADDRESS = -1;

export interface Scan extends Operator<'scan'> {
  readonly table: TableInfo;
  /** The table's column index for each of `columns` and each column that `conditions` use. */
  readonly sources: ReadonlyMap<ColumnId, number>;
  readonly conditions: readonly Expression[];
  /** Instead of the rows of its one text column, yields each segment's distinct strings, or its first and last. */
  readonly summary?: 'code tables' | 'bounds';
}

export interface Values extends Operator<'values'> {
  readonly rows: readonly (readonly Expression[])[];
}

/** Keeps the rows that meet all conditions. A condition is only computed for rows that met those before it. */
export interface Filter extends Operator<'filter'> {
  readonly input: Plan;
  readonly conditions: readonly Expression[];
}

export interface Project extends Operator<'project'> {
  readonly input: Plan;
  /** One for each of `columns`. */
  readonly expressions: readonly Expression[];
}

/** Semi and anti joins yield the rows of `left` that have a partner, or none. A right join is a swapped left one. */
export type JoinType = 'inner' | 'left' | 'full' | 'semi' | 'anti';

export interface Join extends Operator<'join'> {
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  readonly conditions: readonly Expression[];
  /** The side that is held in memory while the other streams past. */
  readonly build: 'left' | 'right';
}

export interface SortKey {
  readonly column: ColumnRef;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Skips rows in which an argument is NULL. `count(*)` has no argument. */
export interface AggregateCall {
  readonly output: ColumnRef;
  readonly name: string;
  readonly args: readonly ColumnRef[];
  readonly distinct: boolean;
  readonly order: readonly SortKey[];
}

/** One row for each distinct value of `keys`; without keys, exactly one row. */
export interface Aggregate extends Operator<'aggregate'> {
  readonly input: Plan;
  readonly keys: readonly ColumnRef[];
  readonly calls: readonly AggregateCall[];
  /** The order in which the groups of its one key must come out. */
  readonly order?: SortKey;
}

export interface FrameBound<Operand = ColumnRef | Constant> {
  readonly kind: 'unbounded' | 'current' | 'preceding' | 'following';
  /**
   * For an offset in ROWS or GROUPS, a BIGINT that is neither NULL nor negative. For one in RANGE, two values of
   * one type: the window's sort key, and that key moved by the offset.
   */
  readonly operands: readonly Operand[];
}

/** The rows of its partition that a window call sees from each row. */
export interface Frame<Operand = ColumnRef | Constant> {
  readonly unit: 'rows' | 'range' | 'groups';
  readonly start: FrameBound<Operand>;
  readonly end: FrameBound<Operand>;
  readonly exclude?: 'current row' | 'group' | 'ties';
}

/** An aggregate or a window function. It is never DISTINCT. */
export interface WindowCall extends AggregateCall {
  readonly frame: Frame;
}

/** Adds the calls' outputs to its input's rows, which it may reorder. */
export interface Window extends Operator<'window'> {
  readonly input: Plan;
  readonly partition: readonly ColumnRef[];
  readonly order: readonly SortKey[];
  readonly calls: readonly WindowCall[];
}

export interface Sort extends Operator<'sort'> {
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  /** Only this many first rows are wanted. */
  readonly top?: number;
}

/** Both expressions are BIGINTs that use no column of the input. NULL means no limit or no offset. */
export interface Limit extends Operator<'limit'> {
  readonly input: Plan;
  readonly count: Expression;
  readonly offset: Expression;
}

/** UNION ALL. Every input yields the union's own columns. */
export interface Union extends Operator<'union'> {
  readonly inputs: readonly Plan[];
}

/** Rows that an operator further up supplies, by position, under the same `key`. */
export interface Supplied extends Operator<'supplied'> {
  readonly key: number;
  readonly label: string;
}

/** Yields `seed`, then `step` over the rows last yielded, until that has none. Both yield its own columns. */
export interface Recursive extends Operator<'recursive'> {
  readonly key: number;
  readonly seed: Plan;
  readonly step: Plan;
  readonly distinct: boolean;
}

/** A query that is computed once, however many places read it. It uses no column of a query around it. */
export interface SharedQuery {
  readonly name: string;
  readonly plan: Plan;
  /** Counted while binding. A query with one reader is inlined. */
  readers: number;
}

/** Reads a shared query: `columns[i]` is its `sources[i]`. */
export interface Shared extends Operator<'shared'> {
  readonly query: SharedQuery;
  readonly sources: readonly ColumnRef[];
}

/**
 * Adds a correlated subquery's value to each row, computing it once for each distinct value of `correlated`.
 * `output` is the subquery's `result`, or NULL where it has no row or `guard` is not true.
 */
export interface Apply extends Operator<'apply'> {
  readonly input: Plan;
  readonly correlated: readonly ColumnRef[];
  readonly guard: Expression;
  readonly subquery: Plan;
  readonly result: ColumnRef;
  readonly output: ColumnRef;
  /**
   * If set, the subquery runs once for many values. It is supplied under `key` with their numbers and the
   * values, and each row that it yields says in `number` which it belongs to. Otherwise it is planned and run
   * for each value in turn.
   */
  readonly atOnce?: { readonly key: number; readonly number: ColumnRef };
}

export type Plan =
  | Scan
  | Values
  | Filter
  | Project
  | Join
  | Aggregate
  | Window
  | Sort
  | Limit
  | Union
  | Supplied
  | Recursive
  | Shared
  | Apply;
