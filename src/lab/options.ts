import { quoted } from '../base/printable.js';
import { checkString } from '../dictionary/check-input.js';
import { describeValue } from '../dictionary/options.js';
import { checkContender, type Contender } from './contender.js';
import { BUILT_IN } from './contenders/built-in.js';
import { SCHEMES } from './experiments/relabels.js';
import { checkOptionNames, checkWhole, refuse } from './limits.js';

/** @internal */
const EXPERIMENTS: readonly ExperimentName[] = ['leaves', 'updates', 'scale', 'relabels', 'prefixes'];

/**
 * An experiment that can be left out.
 *
 * @example
 * ```ts
 * await runLab(strings, { experiments: ['updates', 'prefixes'] });
 * ```
 */
export type ExperimentName = 'leaves' | 'updates' | 'scale' | 'relabels' | 'prefixes';

/**
 * How to run the lab.
 *
 * @example
 * ```ts
 * await runLab(strings, { name: 'customers', contenders: [mine], onProgress: ({ step }) => console.error(step) });
 * ```
 */
export interface LabOptions {
  /** What the report calls the strings. */
  readonly name?: string;
  /** Your own, which run beside the built-in ones. */
  readonly contenders?: readonly Contender[];
  /** Which to run after the overview, which always runs. Default: all. */
  readonly experiments?: readonly ExperimentName[];
  /** How often each time is taken, from 1 to 100. Default: 3. */
  readonly repeats?: number;
  /** For shuffles and samples. Default: 1. */
  readonly seed?: number;
  /** Stops the run between two trials. */
  readonly signal?: AbortSignal;
  /** Called as each step begins. `part` counts the overview and the experiments, from 1. */
  readonly onProgress?: (progress: { step: string; part: number; parts: number }) => void;
}

const OPTION_NAMES = ['name', 'contenders', 'experiments', 'repeats', 'seed', 'signal', 'onProgress'];
/** Rows of the leaf and relabelling tables. */
const RESERVED_NAMES = ['front-coded', 'compressed', ...SCHEMES.map(({ name }) => name)];

function checkList(name: string, value: unknown): readonly unknown[] {
  return Array.isArray(value)
    ? value
    : refuse(`The option ${name} must be an array, not ${describeValue(value)}.`);
}

function allContenders(own: unknown): Contender[] {
  const contenders = [...BUILT_IN];
  checkList('contenders', own).forEach((value, index) => {
    const contender = checkContender(value, `Item ${index} of contenders`);
    if (RESERVED_NAMES.includes(contender.name) || contenders.some(({ name }) => name === contender.name)) {
      refuse(`The name ${quoted(contender.name)} is taken. Give each contender its own.`);
    }
    contenders.push(contender);
  });
  return contenders;
}

function chosenExperiments(names: unknown): ExperimentName[] {
  const chosen = checkList('experiments', names);
  for (const name of chosen) {
    if (EXPERIMENTS.includes(name as ExperimentName)) continue;
    refuse(`${describeValue(name)} is no experiment. There are: ${EXPERIMENTS.join(', ')}.`);
  }
  return EXPERIMENTS.filter((name) => chosen.includes(name));
}

/** @internal */
export function resolveOptions(options: LabOptions): Required<Omit<LabOptions, 'signal'>> {
  checkOptionNames(options, OPTION_NAMES);
  const { onProgress = () => undefined } = options;
  if (typeof onProgress !== 'function') refuse('The option onProgress must be a function.');
  return {
    name: checkString(options.name ?? 'strings', 'The option name'),
    contenders: allContenders(options.contenders ?? []),
    experiments: chosenExperiments(options.experiments ?? EXPERIMENTS),
    repeats: checkWhole('repeats', options.repeats ?? 3, 1, 100),
    seed: checkWhole('seed', options.seed ?? 1, 0, 2 ** 32 - 1),
    onProgress,
  };
}
