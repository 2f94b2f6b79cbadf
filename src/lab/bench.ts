import type { Pacer } from '../base/pacer.js';
import type { Contender } from './contender.js';
import { type LabTable, type Measurement, summarise } from './results.js';
import { Trial, WrongAnswer } from './trial.js';
import { Random } from './workload/random.js';
import type { Workload } from './workload/workload.js';

/** For each contender that finished, by name, the figures that its trials gave. */
export type Figures = ReadonlyMap<string, readonly Measurement[]>;

/** What an experiment works with. */
export interface Setting {
  readonly bench: Bench;
  readonly workload: Workload;
  readonly random: Random;
  /** The built-in ones and the user's. */
  readonly contenders: readonly Contender[];
}

export interface Comparison {
  /** For progress, and to say where an answer was wrong. */
  readonly step: string;
  readonly contenders: readonly Contender[];
  /** The strings that the trial's ranks refer to. */
  readonly sorted: readonly string[];
  /** For a figure that is no timing, and so needs no repeats. */
  readonly once?: boolean;
  /** Drives a new structure, and gives the same number of figures every time; none if it cannot take part. */
  readonly run: (trial: Trial, contender: Contender) => Promise<readonly number[]>;
}

/** Runs trials, and remembers who was wrong. */
export class Bench {
  /** The reason, by name. */
  readonly wrong = new Map<string, string>();
  readonly #turns = new Random();

  constructor(
    readonly repeats: number,
    readonly pacer: Pacer,
    readonly onStep: (step: string) => void,
  ) {}

  /**
   * Contenders take turns, so that a slow spell hits them all alike. Their order changes with each round, so that none
   * always meets the garbage, or the warm scratch memory, of the same other.
   */
  async compare({ step, contenders, sorted, once, run }: Comparison): Promise<Figures> {
    this.onStep(step);
    const runs = contenders.map((): (readonly number[])[] => []);
    for (let round = 0; round < (once ? 1 : this.repeats); round++) {
      for (const index of this.#turns.shuffle([...contenders.keys()])) {
        const contender = contenders[index];
        if (this.wrong.has(contender.name)) continue;
        await this.pacer.checkpoint();
        try {
          runs[index].push(await run(await Trial.start(contender, sorted), contender));
        } catch (error) {
          if (!(error instanceof WrongAnswer)) throw error;
          this.wrong.set(contender.name, `${error.message} (${step})`);
        }
      }
    }
    const figures = new Map<string, Measurement[]>();
    contenders.forEach(({ name }, index) => {
      if (this.wrong.has(name)) return;
      figures.set(
        name,
        runs[index][0].map((_, figure) => summarise(runs[index].map((values) => values[figure]))),
      );
    });
    return figures;
  }
}

/** A column of a table: one of a comparison's figures. */
export type Column = readonly [heading: string, figures: Figures, figure: number];

/** A row for each contender that has a figure in some column. */
export function tabulate(columns: readonly Column[]): Pick<LabTable, 'columns' | 'rows'> {
  const names = new Set(columns.flatMap(([, figures]) => [...figures.keys()]));
  const rows = [...names].map((name) => ({
    name,
    cells: columns.map(([, figures, figure]) => figures.get(name)?.at(figure) ?? null),
  }));
  return {
    columns: columns.map(([heading]) => heading),
    rows: rows.filter(({ cells }) => cells.some(Boolean)),
  };
}

export function nanosecondsEach(ms: number, count: number): number {
  return (ms * 1e6) / count;
}
