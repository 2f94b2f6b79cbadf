// How many existing codes move, by allocation scheme and by where the new strings fall.
import { formatCount } from '../../base/printable.js';
import { type Column, type Setting, tabulate } from '../bench.js';
import { BUILT_IN, lexicol, SORTED_ARRAY } from '../contenders/built-in.js';
import type { LabTable } from '../results.js';
import { ranksFrom } from '../workload/workload.js';

const BULK_COUNT = 100;
const MAX_STRINGS = 50_000;

export const SCHEMES = (['adaptive', 'equidistant'] as const).map((allocation) =>
  lexicol(`${allocation} allocation`, { allocation }),
);

export async function relabels({ bench, workload, random, contenders }: Setting): Promise<LabTable[]> {
  const bulkSize = Math.floor(Math.min(workload.sorted.length, MAX_STRINGS) / BULK_COUNT);
  const sorted = random.sample(workload.sorted, bulkSize * BULK_COUNT);
  const shuffled = random.shuffle(ranksFrom(0, sorted.length));
  const slice = (number: number): Uint32Array => ranksFrom(number * bulkSize, (number + 1) * bulkSize);
  const patterns: Record<string, (bulk: number) => Uint32Array> = {
    append: slice,
    prepend: (bulk) => slice(BULK_COUNT - 1 - bulk),
    random: (bulk) => shuffled.subarray(bulk * bulkSize, (bulk + 1) * bulkSize),
    // From both ends in turn, so that each bulk falls between the last two.
    'one spot': (bulk) => slice(bulk % 2 === 0 ? bulk / 2 : BULK_COUNT - (bulk + 1) / 2),
  };
  const usersOwn = contenders.filter((contender) => contender.ordered && !BUILT_IN.includes(contender));
  const columns: Column[] = [];
  for (const [name, bulkAt] of Object.entries(patterns)) {
    const figures = await bench.compare({
      step: `relabels, ${name}`,
      contenders: [...SCHEMES, SORTED_ARRAY, ...usersOwn],
      sorted,
      once: true,
      async run(trial) {
        for (let bulk = 0; bulk < BULK_COUNT; bulk++) {
          await trial.encode(bulkAt(bulk));
          await bench.pacer.checkpoint();
        }
        await trial.decodeAll();
        return [trial.movedCodes / sorted.length];
      },
    });
    columns.push([name, figures, 0]);
  }
  const note =
    `${BULK_COUNT} bulks of ${formatCount(bulkSize)}. ` +
    'The sorted array stands for all structures whose codes are ranks, with no gaps.';
  return [
    { id: 'relabels', title: 'Relabelling', note, unit: 'codes moved an insert', ...tabulate(columns) },
  ];
}
