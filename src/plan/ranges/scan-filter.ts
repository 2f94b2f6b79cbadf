// A scan's conditions as ranges that kernels can test, bound to one snapshot's dictionary versions.
import type { Dictionary } from '../../dictionary/dictionary.js';
import { type Call, type ColumnId, type ColumnRef, type Expression } from '../../sql/expression.js';
import { ROW_ADDRESS, type Scan } from '../../sql/plan.js';
import { columnsIn } from '../../sql/walk-plan.js';
import type { Snapshot } from '../../storage/snapshot.js';
import { passingNumbers, scaledColumn } from './number-ranges.js';
import { complement, EVERYTHING, intersection, NOTHING, range, type RangeSet, unionOf } from './range-set.js';
import { type Passing, passingRanks } from './text-ranges.js';

/** Passes the rows whose value is in `values` (for text, whose rank is), and the NULL rows if `nulls` is set. */
export interface ColumnFilter {
  readonly kind: 'column';
  readonly column: ColumnRef;
  readonly values: RangeSet;
  readonly nulls: boolean;
}

/** Passes the rows for which a condition is true. NOT has been pushed into the sets, so NULL needs no third state. */
export type ScanFilter =
  ColumnFilter | { readonly kind: 'and' | 'or'; readonly parts: readonly ScanFilter[] };

export interface RangeSources {
  readonly dictionaries: ReadonlyMap<ColumnId, Dictionary>;
  /** For LIKE calls that have been run over their dictionary, the ranks that match. */
  readonly matches?: ReadonlyMap<Expression, RangeSet>;
}

/** When not `exact`, the filter passes too much, and the condition must still be computed. */
interface Translation {
  readonly filter: ScanFilter;
  readonly exact: boolean;
}

function columnFilter(column: ColumnRef, values: RangeSet, nulls = false): ColumnFilter {
  return { kind: 'column', column, values, nulls };
}

/** Merges the parts that test the same column. */
function combine(kind: 'and' | 'or', given: readonly ScanFilter[]): ScanFilter {
  const flat = given.flatMap((part) => (part.kind === kind ? part.parts : [part]));
  const byColumn = new Map<ColumnId, ColumnFilter[]>();
  for (const part of flat) {
    if (part.kind !== 'column') continue;
    const alike = byColumn.get(part.column.id);
    if (alike) alike.push(part);
    else byColumn.set(part.column.id, [part]);
  }
  const merged = [...byColumn.values()].map((alike) => {
    const sets = alike.map(({ values }) => values);
    return kind === 'or'
      ? columnFilter(
          alike[0].column,
          unionOf(sets),
          alike.some(({ nulls }) => nulls),
        )
      : columnFilter(
          alike[0].column,
          sets.reduce(intersection),
          alike.every(({ nulls }) => nulls),
        );
  });
  const parts = [...merged, ...flat.filter((part) => part.kind !== 'column')];
  return parts.length === 1 ? parts[0] : { kind, parts };
}

function translateTest(condition: Call, negated: boolean, sources: RangeSources): Translation | undefined {
  const subject = condition.args.length > 0 ? scaledColumn(condition.args[0]) : undefined;
  if (!subject) return undefined;
  const { column, factor } = subject;
  if (condition.name === 'is null') {
    return { filter: columnFilter(column, negated ? EVERYTHING : NOTHING, !negated), exact: true };
  }
  const dictionary = sources.dictionaries.get(column.id);
  const known = dictionary ? sources.matches?.get(condition) : passingNumbers(condition, column, factor);
  const passing: Passing | undefined = known
    ? { values: known, exact: true }
    : dictionary && passingRanks(condition, dictionary);
  if (!passing || (negated && !passing.exact)) return undefined;
  return {
    filter: columnFilter(column, negated ? complement(passing.values) : passing.values),
    exact: passing.exact,
  };
}

function translate(condition: Expression, negated: boolean, sources: RangeSources): Translation | undefined {
  if (condition.kind === 'column') {
    return { filter: columnFilter(condition, negated ? range(0, 1) : range(1, 2)), exact: true };
  }
  if (condition.kind !== 'call') return undefined;
  const { name, args } = condition;
  if (name === 'not') return translate(args[0], !negated, sources);
  if (name !== 'and' && name !== 'or') return translateTest(condition, negated, sources);
  const kind = (name === 'and') !== negated ? 'and' : 'or';
  const parts = args.flatMap((arg) => translate(arg, negated, sources) ?? []);
  const complete = parts.length === args.length;
  if (parts.length === 0 || (kind === 'or' && !complete)) return undefined;
  const filter = combine(
    kind,
    parts.map((part) => part.filter),
  );
  return { filter, exact: complete && parts.every(({ exact }) => exact) };
}

/** `rest` are the conditions that remain to be computed for the rows that pass `filter`. */
export function splitConditions(
  scan: Scan,
  sources: RangeSources,
): { filter: ScanFilter; rest: Expression[] } {
  const stored = (column: ColumnRef): boolean => (scan.sources.get(column.id) ?? ROW_ADDRESS) !== ROW_ADDRESS;
  const translations = scan.conditions.map((condition) =>
    columnsIn(condition).every(stored) ? translate(condition, false, sources) : undefined,
  );
  return {
    filter: combine(
      'and',
      translations.flatMap((translation) => translation?.filter ?? []),
    ),
    rest: scan.conditions.filter((_, index) => !translations[index]?.exact),
  };
}

export function columnIndex(scan: Scan, column: ColumnRef): number {
  return scan.sources.get(column.id) ?? ROW_ADDRESS;
}

/** The dictionaries of the text columns among these. */
export async function loadDictionaries(
  snapshot: Snapshot,
  scan: Scan,
  columns: readonly ColumnRef[],
): Promise<Map<ColumnId, Dictionary>> {
  const dictionaries = new Map<ColumnId, Dictionary>();
  for (const column of columns) {
    const id = scan.table.columns[columnIndex(scan, column)]?.dictionary;
    if (id !== undefined) dictionaries.set(column.id, await snapshot.dictionary(id));
  }
  return dictionaries;
}
