// Figure 7 of the paper: what the size of a leaf costs, beside a hash table.
import { formatCount } from '../../base/printable.js';
import { nanosecondsEach, type Setting } from '../bench.js';
import { HASH_TABLE, lexicol } from '../contenders/built-in.js';
import type { LabTable } from '../results.js';
import { ranksFrom } from '../workload/workload.js';

const LEAF_BYTES = [256, 1024, 4096, 16_384, 65_536, 524_288, 2 ** 22, 2 ** 24];
const FORMATS = ['front-coded', 'compressed'] as const;
const SMALL_BULK_STRINGS = 20;

function sizeName(bytes: number): string {
  return bytes >= 2 ** 20 ? `${bytes / 2 ** 20} MiB` : bytes >= 1024 ? `${bytes / 1024} KiB` : `${bytes} B`;
}

export async function leaves({ bench, workload, random }: Setting): Promise<LabTable[]> {
  const { sorted, distinctBytes } = workload;
  const shuffled = random.shuffle(ranksFrom(0, sorted.length));
  const bulk = shuffled.subarray(0, sorted.length >> 1);
  const smallBulk = shuffled.subarray(-SMALL_BULK_STRINGS);
  // Sizes past the first that holds everything in one leaf would all measure the same.
  const wholeBytes = distinctBytes / 2 + 8 * bulk.length;
  const sizes = LEAF_BYTES.filter((_, index) => index === 0 || LEAF_BYTES[index - 1] < wholeBytes);
  const variants = FORMATS.map((leafFormat) =>
    sizes.map((leafBytes) =>
      lexicol(`${leafFormat} leaves of ${sizeName(leafBytes)}`, { leafFormat, leafBytes }),
    ),
  );
  const figures = await bench.compare({
    step: 'leaf sizes',
    contenders: [...variants.flat(), HASH_TABLE],
    sorted,
    async run(trial) {
      const times = [await trial.encode(bulk), await trial.encode(bulk), await trial.decode(bulk)];
      const bytesEach = (trial.structure.byteLength as number) / bulk.length;
      const smallBulkMs = await trial.encode(smallBulk);
      await trial.decode(smallBulk);
      return [...times.map((ms) => nanosecondsEach(ms, bulk.length)), bytesEach, smallBulkMs];
    },
  });
  const series = [
    ...FORMATS.map((name, index) => ({ name, bySize: variants[index] })),
    { name: HASH_TABLE.name, bySize: sizes.map(() => HASH_TABLE) },
  ];
  const count = formatCount(bulk.length);
  return [
    ['load', 'load (figure 7a)', 'ns a string', `${count} distinct strings into an empty dictionary.`],
    ['lookup', 'look up (figure 7b)', 'ns a string', 'The same bulk again. The hash table has no leaves.'],
    ['decode', 'decode (figure 7c)', 'ns a string', 'Its codes back to JavaScript strings.'],
    ['memory', 'memory (figure 7a)', 'bytes a string', 'The bytes of all buffers, with codes and indexes.'],
    [
      'insert',
      'a small bulk',
      'ms',
      `${smallBulk.length} new strings, which rewrite the leaves that they fall in.`,
    ],
  ].map(([id, title, unit, note], figure) => ({
    id: `leaves-${id}`,
    title: `Leaf size: ${title}`,
    note,
    unit,
    axis: 'leaf size',
    columns: sizes.map(sizeName),
    rows: series.map(({ name, bySize }) => ({
      name,
      cells: bySize.map((variant) => figures.get(variant.name)?.[figure] ?? null),
    })),
  }));
}
