// Figure 9 of the paper, on one thread: how the time for a string grows with their number.
import { formatCount } from '../../base/printable.js';
import { type Figures, nanosecondsEach, type Setting, tabulate } from '../bench.js';
import type { LabTable } from '../results.js';
import { ranksFrom } from '../workload/workload.js';

const SHARES = [1 / 16, 1 / 8, 1 / 4, 1 / 2, 1];

export async function scale({ bench, workload, random, contenders }: Setting): Promise<LabTable[]> {
  const { sorted } = workload;
  const shuffled = random.shuffle(ranksFrom(0, sorted.length));
  const bySize: [string, Figures][] = [];
  for (const share of SHARES) {
    const bulk = shuffled.subarray(0, Math.round(share * sorted.length));
    const figures = await bench.compare({
      step: `scale, ${formatCount(bulk.length)} strings`,
      contenders,
      sorted,
      run: async (trial) =>
        [await trial.encode(bulk), await trial.decode(bulk)].map((ms) => nanosecondsEach(ms, bulk.length)),
    });
    bySize.push([formatCount(bulk.length), figures]);
  }
  return [
    ['encode', 'Distinct strings in random order, into an empty structure. A flat line is linear growth.'],
    ['decode', 'Their codes back to JavaScript strings.'],
  ].map(([work, note], figure) => ({
    id: `scale-${work}`,
    title: `Scale: ${work} (figure 9)`,
    note,
    unit: 'ns a string',
    axis: 'strings',
    ...tabulate(bySize.map(([heading, figures]) => [heading, figures, figure])),
  }));
}
