import { Pacer } from '../base/pacer.js';
import { describeMachine } from '../node/lab-host.js';
import { Bench, type Setting } from './bench.js';
import { leaves } from './experiments/leaves.js';
import { overview } from './experiments/overview.js';
import { prefixes } from './experiments/prefixes.js';
import { relabels } from './experiments/relabels.js';
import { scale } from './experiments/scale.js';
import { type StartEncoder, startPooledEncoder, threads } from './experiments/threads.js';
import { updates } from './experiments/updates.js';
import { warmUp } from './experiments/warm-up.js';
import { type ExperimentName, type LabOptions, resolveOptions } from './options.js';
import { recommend } from './recommend.js';
import type { LabResults, LabTable } from './results.js';
import { Random } from './workload/random.js';
import { makeWorkload } from './workload/workload.js';

type Experiment = (setting: Setting) => Promise<LabTable[]>;

function experimentsOn(
  cores: number,
  startEncoder: StartEncoder,
): Record<ExperimentName | 'overview', Experiment> {
  return {
    async overview(setting) {
      await warmUp(setting);
      return overview(setting);
    },
    leaves,
    updates,
    scale: async (setting) => [...(await scale(setting)), ...(await threads(setting, startEncoder, cores))],
    relabels,
    prefixes,
  };
}

/**
 * `runLab` with a given way to encode on threads.
 *
 * @internal
 */
export async function runExperiments(
  strings: readonly string[],
  options: LabOptions,
  startEncoder: StartEncoder,
): Promise<LabResults> {
  const { name, contenders, experiments, repeats, seed, onProgress } = resolveOptions(options);
  const workload = makeWorkload(strings);
  const machine = describeMachine();
  const parts = ['overview', ...experiments] as const;
  let part = 0;
  const bench = new Bench(repeats, new Pacer(options.signal), (step) =>
    onProgress({ step, part, parts: parts.length }),
  );
  const byName = experimentsOn(machine.cores, startEncoder);
  const measured: LabTable[] = [];
  for (const experiment of parts) {
    part++;
    // Its own random numbers give an experiment the same bulks whichever others run.
    measured.push(...(await byName[experiment]({ bench, workload, contenders, random: new Random(seed) })));
  }
  // A contender that went wrong late loses its earlier figures too.
  const tables = measured.map((table) => ({
    ...table,
    rows: table.rows.filter((row) => !bench.wrong.has(row.name)),
  }));
  const entries = contenders.map(({ name, ordered }) => ({ name, ordered }));
  return {
    formatVersion: 1,
    machine,
    workload: {
      name,
      count: strings.length,
      distinct: workload.sorted.length,
      distinctBytes: workload.distinctBytes,
    },
    seed,
    repeats,
    contenders: entries,
    wrong: [...bench.wrong].map(([name, reason]) => ({ name, reason })),
    tables,
    recommendation: recommend(entries, tables),
  };
}

/**
 * Measures dictionaries on some strings, of which at least 100 must be distinct, and checks every answer. A timed
 * call holds the thread, and weighing forces garbage collections, so give the lab a process of its own.
 *
 * @example
 * ```ts
 * const results = await runLab(generateStrings({ count: 50_000 }), { experiments: ['updates'] });
 * console.log(renderText(results));
 * ```
 */
export function runLab(strings: readonly string[], options: LabOptions = {}): Promise<LabResults> {
  return runExperiments(strings, options, startPooledEncoder);
}
