// Figure 8 of the paper: a first bulk, and then a second of the same size in one of five patterns.
import { formatCount } from '../../base/printable.js';
import { type Column, type Setting, tabulate } from '../bench.js';
import type { LabTable } from '../results.js';
import { ranksFrom } from '../workload/workload.js';

interface UpdatePattern {
  readonly name: string;
  readonly first: Uint32Array;
  readonly second: Uint32Array;
}

/** The ranks of both bulks, ascending. They lie among `2 * bulkSize` strings. */
export function updatePatterns(bulkSize: number): UpdatePattern[] {
  const even = ranksFrom(0, bulkSize).map((index) => 2 * index);
  const interleaved = (period: number): UpdatePattern => ({
    name: `${100 / period}% new`,
    first: even,
    second: even.map((rank, index) => (index % period === period - 1 ? rank + 1 : rank)),
  });
  return [
    { name: 'no new', first: even, second: even },
    ...[10, 2, 1].map(interleaved),
    { name: 'append', first: ranksFrom(0, bulkSize), second: ranksFrom(bulkSize, 2 * bulkSize) },
  ];
}

export async function updates({ bench, workload, random, contenders }: Setting): Promise<LabTable[]> {
  const { sorted } = workload;
  const bulkSize = sorted.length >> 1;
  const columns: Column[] = [];
  for (const pattern of updatePatterns(bulkSize)) {
    const [first, second] = [pattern.first, pattern.second].map((ranks) => random.shuffle(ranks.slice()));
    const figures = await bench.compare({
      step: `second bulk, ${pattern.name}`,
      contenders,
      sorted,
      async run(trial) {
        const times = [await trial.encode(first), await trial.encode(second)];
        await trial.decodeAll();
        return times;
      },
    });
    if (columns.length === 0) columns.push(['first bulk', figures, 0]);
    columns.push([pattern.name, figures, 1]);
  }
  const note =
    `A first bulk of ${formatCount(bulkSize)} strings, then a second as large. ` +
    'Its new strings lie evenly between the old ones, or all after them.';
  return [{ id: 'updates', title: 'Update patterns (figure 8)', note, unit: 'ms', ...tabulate(columns) }];
}
