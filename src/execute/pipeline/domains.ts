// What is known of a pipeline's columns before it runs. A text column has a domain only if all its ids are ranks in
// one dictionary.
import type { Dictionary } from '../../dictionary/dictionary.js';
import { columnIndex } from '../../plan/ranges/scan-filter.js';
import type { ColumnId, ColumnRef } from '../../sql/expression.js';
import { ROW_ADDRESS, type Scan } from '../../sql/plan.js';
import type { ProbeSpec } from '../joins/prober.js';
import type { Domain } from '../keys/key-codecs.js';
import { lastingExtentOf } from '../keys/slots.js';
import { poolOf } from '../vectors/batch.js';
import type { ScanSource } from '../scan/scan-source.js';
import type { StageSpec } from './stages.js';

/** For text, with the dictionary of its ranks. */
export type ColumnDomain = Domain & { readonly dictionary?: Dictionary };

function ranksIn(dictionary: Dictionary | null | undefined, nullable: boolean): ColumnDomain | undefined {
  return dictionary ? { low: 0, span: Math.max(1, dictionary.size), nullable, dictionary } : undefined;
}

function storedDomain(
  scan: Scan,
  column: ColumnRef,
  dictionary: Dictionary | undefined,
): ColumnDomain | undefined {
  const index = columnIndex(scan, column);
  if (index === ROW_ADDRESS || column.type.kind === 'double') return undefined;
  let [low, high, nullable] = [Infinity, -Infinity, false];
  for (const { rowCount, columns } of scan.table.segments) {
    const { nullCount, min, max } = columns[index];
    nullable ||= nullCount > 0;
    if (nullCount < rowCount) [low, high] = [Math.min(low, min), Math.max(high, max)];
  }
  if (column.type.kind === 'text') return ranksIn(dictionary, nullable);
  return low <= high && Math.max(-low, high) < 2 ** 52 ? { low, span: high - low + 1, nullable } : undefined;
}

function builtDomain(
  { vectors, buildIds, buildLength }: ProbeSpec,
  { id, type }: ColumnRef,
): ColumnDomain | undefined {
  const vector = vectors[buildIds.indexOf(id)];
  const nullable = vector.nulls !== null;
  if (type.kind === 'text') return ranksIn(poolOf(vector).dictionary, nullable);
  if (type.kind === 'double' || vector.tail || buildLength === 0) return undefined;
  const extent = lastingExtentOf(vector.values);
  return extent.span < Infinity ? { ...extent, nullable } : undefined;
}

function domainOf(
  column: ColumnRef,
  stages: readonly StageSpec[],
  source: ScanSource | undefined,
): ColumnDomain | undefined {
  const [stage, below] = [stages.at(-1), stages.slice(0, -1)];
  if (!stage) return source && storedDomain(source.scan, column, source.spec.dictionaries.get(column.id));
  if (stage.kind === 'filter') return domainOf(column, below, source);
  if (stage.kind === 'project') {
    const expression = stage.expressions[stage.columns.findIndex(({ id }) => id === column.id)];
    return expression.kind === 'column' ? domainOf(expression, below, source) : undefined;
  }
  const isBuilt = stage.buildIds.includes(column.id);
  const domain = isBuilt ? builtDomain(stage, column) : domainOf(column, below, source);
  const isPadded = (isBuilt ? stage.probeAlone : stage.buildAlone) === 'unmatched';
  return domain && isPadded ? { ...domain, nullable: true } : domain;
}

/** The domains of those of the last stage's columns that have one. */
export function domainsOf(
  columns: readonly ColumnRef[],
  stages: readonly StageSpec[],
  source: ScanSource | undefined,
): Map<ColumnId, ColumnDomain> {
  const domains = new Map<ColumnId, ColumnDomain>();
  for (const column of columns) {
    const domain = domainOf(column, stages, source);
    if (domain) domains.set(column.id, domain);
  }
  return domains;
}
