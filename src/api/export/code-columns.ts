// Text as integers that keep its order. They are ranks, not the store's codes: ranks fit the signed 32 bits that
// every reader has, and depend only on which strings the dictionary holds.
import { INTEGER, TEXT } from '../../base/data-type.js';
import { assert, LexicolError } from '../../base/errors.js';
import type { Column } from '../../column/column.js';
import { vectorOf } from '../../column/vector.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { allRows, BATCH_ROWS, type PooledVector, poolOf } from '../../execute/vectors/batch.js';
import type { Rank } from '../../base/ids.js';
import { withSuffixes } from '../../formats/column-names.js';
import type { Pieces } from '../../formats/encoder.js';
import { ParquetEncoder } from '../../formats/parquet/write-parquet.js';
import type { DictionaryId } from '../../storage/catalog.js';
import type { Output } from '../result.js';
import type { ExportJob } from './run-export.js';

export interface CodedDictionary {
  readonly id: DictionaryId;
  /** A shared dictionary's own, or else `table.column`. */
  readonly name: string;
  readonly size: number;
  readonly outputs: readonly Output[];
}

/** The dictionaries that some of the job's outputs use. */
export function dictionariesOf(
  { table, snapshot }: ExportJob,
  outputs: readonly Output[],
): CodedDictionary[] {
  if (!table) {
    const message = 'The codes option needs a table, not a query or a view. Make one with CREATE TABLE AS.';
    throw new LexicolError('INVALID_ARGUMENT', message);
  }
  const ids = new Map(table.columns.map(({ name, dictionary }) => [name, dictionary]));
  const used = snapshot.catalog.dictionaries.flatMap(({ id, name, stringCount }) => {
    const users = outputs.filter((output) => ids.get(output.name) === id);
    return users.length === 0
      ? []
      : { id, name: name ?? `${table.name}.${users[0].name}`, size: stringCount, outputs: users };
  });
  const names = withSuffixes(used.map(({ name }) => name));
  return used.map((dictionary, at) => ({ ...dictionary, name: names[at] }));
}

/** For a vector that a scan of a column of the dictionary gave. */
export function codeColumn(name: string, vector: PooledVector, { size }: CodedDictionary): Column {
  const { values, nulls } = vector;
  const hasValues = nulls?.includes(0) ?? values.length > 0;
  assert(
    !hasValues || poolOf(vector).dictionary?.size === size,
    'a scan gives ranks in the whole dictionary',
  );
  return { name, type: INTEGER, vector: vectorOf(new Float64Array(values), nulls) };
}

/** A Parquet file of `code` and `value`. */
export function* dictionaryFile(dictionary: Dictionary): Pieces {
  const columnsFor = (start: number, end: number): Column[] => {
    const ids = allRows(end - start);
    return [
      { name: 'code', type: INTEGER, vector: vectorOf(new Float64Array(ids).map((id) => start + id)) },
      {
        name: 'value',
        type: TEXT,
        vector: vectorOf(ids),
        strings: dictionary.decodeRange(start as Rank, end as Rank),
      },
    ];
  };
  const encoder = new ParquetEncoder(columnsFor(0, 0));
  for (let start = 0; start < dictionary.size; start += BATCH_ROWS)
    yield* encoder.write(columnsFor(start, Math.min(start + BATCH_ROWS, dictionary.size)));
  yield* encoder.end();
}
