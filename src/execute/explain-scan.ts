// A scan in EXPLAIN: its conditions, and the code ranges that they have become.
import type { Dictionary } from '../dictionary/dictionary.js';
import { intersection, measure, range } from '../plan/ranges/range-set.js';
import { type ColumnFilter, type ScanFilter, splitConditions } from '../plan/ranges/scan-filter.js';
import { codeRanges } from '../plan/ranges/text-ranges.js';
import { printable } from '../base/printable.js';
import { describeConditions, describeExpression, describeList } from '../sql/describe-expression.js';
import type { ColumnId } from '../sql/expression.js';
import type { Scan } from '../sql/plan.js';

type Dictionaries = ReadonlyMap<ColumnId, Dictionary>;

function textTests(filter: ScanFilter, dictionaries: Dictionaries): [ColumnFilter, Dictionary][] {
  if (filter.kind !== 'column') return filter.parts.flatMap((part) => textTests(part, dictionaries));
  const dictionary = dictionaries.get(filter.column.id);
  return dictionary ? [[filter, dictionary]] : [];
}

function describeCodes({ column, values, nulls }: ColumnFilter, dictionary: Dictionary): string {
  const codes = codeRanges(values, dictionary);
  const starts = Array.from({ length: codes.length / 2 }, (_, index) => 2 * index);
  const ranges = describeList(starts, (at) => `[${codes[at]}, ${codes[at + 1] - 1}]`) || 'none';
  const strings = measure(intersection(values, range(0, dictionary.size)));
  return `code ranges of ${describeExpression(column)}: ${ranges}${nulls ? ' or null' : ''} (${strings} of ${dictionary.size} strings)`;
}

export function describeScan(scan: Scan, dictionaries: Dictionaries): string[] {
  const { table, columns, conditions, summary } = scan;
  const title = `Scan ${summary ? `${summary} of ` : ''}${printable(table.name)}`;
  const { filter, rest } = splitConditions(scan, { dictionaries });
  return [
    columns.length > 0 ? `${title}: ${describeList(columns, describeExpression)}` : title,
    ...(conditions.length > 0 ? [`where ${describeConditions(conditions)}`] : []),
    ...textTests(filter, dictionaries).map(([test, dictionary]) => describeCodes(test, dictionary)),
    ...(rest.length > 0 ? [`beyond ranges: ${describeConditions(rest)}`] : []),
  ];
}
