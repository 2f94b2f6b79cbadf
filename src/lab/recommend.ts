// Turns the tables into advice. Wrong contenders have left the tables before this.
import { SCHEMES } from './experiments/relabels.js';
import { formatValue, type LabResults, type LabTable, type Measurement } from './results.js';

interface Standing {
  readonly name: string;
  readonly ordered: boolean;
  /** To load, look up and decode the strings. */
  readonly ms: Measurement;
  readonly bytes: number;
}

type Cells = LabTable['rows'][number]['cells'];

function total(cells: Cells): Measurement {
  const sum = (key: keyof Measurement): number =>
    cells.reduce((sum, cell) => sum + (cell?.[key] ?? Infinity), 0);
  return { median: sum('median'), min: sum('min'), max: sum('max') };
}

function rankBy<Item>(items: readonly Item[], cost: (item: Item) => number): Item[] {
  return items.toSorted((left, right) => cost(left) - cost(right));
}

function cellsOf(tables: readonly LabTable[], id: string, name: string): Cells {
  return tables.find((table) => table.id === id)?.rows.find((row) => row.name === name)?.cells ?? [null];
}

function describe({ ms, bytes }: Standing): string {
  return `${formatValue(ms.median)} ms, ${formatValue(bytes)} bytes a string`;
}

function cost({ ms, bytes }: Standing): number {
  return ms.median * bytes;
}

function overallReasons([best, ...others]: readonly Standing[]): string[] {
  const reasons = [
    `Use ${best.name} (${describe(best)}): of the ordered contenders, it has the least product of memory and ` +
      'time to load, look up and decode.',
  ];
  for (const other of others) {
    if (other.ms.min * other.bytes > best.ms.max * best.bytes) continue;
    reasons.push(`${other.name} (${describe(other)}) is as good, within the spread of the repeats.`);
  }
  const [fastest] = rankBy(others, ({ ms }) => ms.median);
  if (fastest && fastest.ms.max < best.ms.min) {
    reasons.push(`If only time counts, use ${fastest.name} (${describe(fastest)}).`);
  }
  const [smallest] = rankBy(others, ({ bytes }) => bytes);
  if (smallest && smallest.bytes < 0.95 * best.bytes) {
    reasons.push(`If only memory counts, use ${smallest.name} (${describe(smallest)}).`);
  }
  return reasons;
}

function unorderedReason(standings: readonly Standing[]): string[] {
  const [fastest] = rankBy(standings, ({ ms }) => ms.median);
  return fastest.ordered
    ? []
    : [`If codes need no order, ${fastest.name} is the fastest (${describe(fastest)}).`];
}

function updateReason(tables: readonly LabTable[], ordered: readonly Standing[]): string[] {
  if (!tables.some(({ id }) => id === 'updates')) return [];
  const ms = ({ name }: Standing): number => total(cellsOf(tables, 'updates', name).slice(1)).median;
  const [best] = rankBy(ordered, ms);
  return [
    `Of the ordered ones, ${best.name} took the five update patterns fastest, in ${formatValue(ms(best))} ms.`,
  ];
}

function leafReason(tables: readonly LabTable[]): string[] {
  const memory = tables.find(({ id }) => id === 'leaves-memory');
  if (!memory) return [];
  const choices = ['front-coded', 'compressed'].flatMap((format) =>
    memory.columns.map((size, column) => {
      const at = (id: string): number => cellsOf(tables, `leaves-${id}`, format)[column]?.median ?? Infinity;
      const product = (at('load') + at('lookup') + at('decode')) * at('memory');
      return { name: `${format} leaves of ${size}`, product, smallBulkMs: at('insert') };
    }),
  );
  const [best] = rankBy(choices, ({ product }) => product);
  if (!Number.isFinite(best.product)) return [];
  const nearBest = choices.filter(({ product }) => product <= 1.2 * best.product);
  const [chosen] = rankBy(nearBest, ({ smallBulkMs }) => smallBulkMs);
  return [
    `For Lexicol, take ${chosen.name}: the fastest for a small bulk (${formatValue(chosen.smallBulkMs)} ms) of the ` +
      'leaves within 20% of the least product of memory and time.',
  ];
}

function allocationReason(tables: readonly LabTable[]): string[] {
  const worst = SCHEMES.map(({ name }) => ({
    name,
    moved: Math.max(...cellsOf(tables, 'relabels', name).map((cell) => cell?.median ?? Infinity)),
  }));
  const [best, other] = rankBy(worst, ({ moved }) => moved);
  if (!Number.isFinite(other.moved)) return [];
  return [
    `In its worst pattern, ${best.name} moved ${formatValue(best.moved)} codes an insert, ` +
      `and ${other.name} ${formatValue(other.moved)}.`,
  ];
}

export function recommend(
  contenders: LabResults['contenders'],
  tables: readonly LabTable[],
): LabResults['recommendation'] {
  const standings = contenders
    .map(({ name, ordered }) => ({
      name,
      ordered,
      ms: total(cellsOf(tables, 'overview', name)),
      bytes: total(cellsOf(tables, 'memory', name)).median,
    }))
    .filter((standing) => Number.isFinite(cost(standing)));
  const ordered = rankBy(
    standings.filter((standing) => standing.ordered),
    cost,
  );
  if (ordered.length === 0) return { contender: null, reasons: ['No ordered contender gave right answers.'] };
  return {
    contender: ordered[0].name,
    reasons: [
      ...overallReasons(ordered),
      ...unorderedReason(standings),
      ...updateReason(tables, ordered),
      ...leafReason(tables),
      ...allocationReason(tables),
    ],
  };
}
