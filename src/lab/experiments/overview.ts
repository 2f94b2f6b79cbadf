import { liveBytes } from '../../node/lab-host.js';
import { type Setting, tabulate } from '../bench.js';
import type { Contender, Structure } from '../contender.js';
import { formatValue, type LabTable } from '../results.js';
import { Trial } from '../trial.js';
import type { Workload } from '../workload/workload.js';

/** Small workloads are loaded several times, to about this size, so that the heap's own noise is small beside them. */
const WEIGHED_BYTES = 2_000_000;
const MAX_COPIES = 200;

/** A function of its own, so that nothing of the trial but the structure outlives it. */
async function addLoaded(
  structures: Structure[],
  contender: Contender,
  { sorted, rows }: Workload,
): Promise<void> {
  const trial = await Trial.start(contender, sorted);
  await trial.encode(rows);
  structures.push(trial.structure);
}

function claimedBytes([{ byteLength }]: readonly Structure[]): number {
  return byteLength !== undefined && Number.isFinite(byteLength) ? byteLength : 0;
}

/** What the process gets back when a loaded structure is dropped, or the structure's own count if that is more. */
async function weigh(contender: Contender, workload: Workload): Promise<number> {
  const copies = Math.min(Math.ceil(WEIGHED_BYTES / workload.distinctBytes), MAX_COPIES);
  const structures: Structure[] = [];
  while (structures.length < copies) await addLoaded(structures, contender, workload);
  const claimed = claimedBytes(structures);
  const withStructures = liveBytes();
  structures.length = 0;
  return Math.max((withStructures - liveBytes()) / copies, claimed);
}

/** The strings as they were given, in their order and with their duplicates. */
export async function overview({ bench, workload, contenders }: Setting): Promise<LabTable[]> {
  const { sorted, rows, distinctBytes } = workload;
  const times = await bench.compare({
    step: 'load, look up and decode',
    contenders,
    sorted,
    run: async (trial) => [await trial.encode(rows), await trial.encode(rows), await trial.decode(rows)],
  });
  const memory = await bench.compare({
    step: 'memory',
    contenders,
    sorted,
    once: true,
    run: async (_, contender) => [(await weigh(contender, workload)) / sorted.length],
  });
  return [
    {
      id: 'overview',
      title: 'Load, look up and decode',
      note: 'All strings as one bulk into an empty structure, the same bulk again, and its codes back to strings.',
      unit: 'ms',
      ...tabulate(['load', 'look up', 'decode'].map((heading, figure) => [heading, times, figure])),
    },
    {
      id: 'memory',
      title: 'Memory',
      note: `All that a loaded structure keeps alive. Plain UTF-8 takes ${formatValue(distinctBytes / sorted.length)}.`,
      unit: 'bytes a distinct string',
      ...tabulate([['held', memory, 0]]),
    },
  ];
}
