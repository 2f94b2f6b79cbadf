/**
 * One figure: the median of its repeats, and their extremes.
 *
 * @example
 * ```ts
 * const { median, min, max } = results.tables[0].rows[0].cells[0] as Measurement;
 * ```
 */
export interface Measurement {
  readonly median: number;
  readonly min: number;
  readonly max: number;
}

/**
 * One table of figures. Lower is better in all of them.
 *
 * @example
 * ```ts
 * const updates = results.tables.find((table) => table.id === 'updates');
 * ```
 */
export interface LabTable {
  /** Stable, unlike the title and the note. */
  readonly id: string;
  readonly title: string;
  /** What was measured, and how. */
  readonly note: string;
  readonly unit: string;
  /** Present when the columns are growing values of one quantity, which it names. */
  readonly axis?: string;
  readonly columns: readonly string[];
  /** A row has a cell for each column, which is null where nothing was measured. */
  readonly rows: readonly { readonly name: string; readonly cells: readonly (Measurement | null)[] }[];
}

/**
 * All that a run found, as plain data. `lexicol bench --json` writes this.
 *
 * @example
 * ```ts
 * const results = await runLab(strings);
 * if (results.wrong.length === 0) console.log(results.recommendation.contender);
 * ```
 */
export interface LabResults {
  readonly formatVersion: 1;
  readonly machine: { readonly processor: string; readonly cores: number; readonly runtime: string };
  readonly workload: {
    readonly name: string;
    readonly count: number;
    readonly distinct: number;
    /** The UTF-8 bytes of the distinct strings. */
    readonly distinctBytes: number;
  };
  readonly seed: number;
  readonly repeats: number;
  readonly contenders: readonly { readonly name: string; readonly ordered: boolean }[];
  /** Who gave a wrong answer or threw. They are in no table and no recommendation. */
  readonly wrong: readonly { readonly name: string; readonly reason: string }[];
  readonly tables: readonly LabTable[];
  /** The best ordered contender, and the findings in words. */
  readonly recommendation: { readonly contender: string | null; readonly reasons: readonly string[] };
}

export function summarise(values: readonly number[]): Measurement {
  const sorted = values.toSorted((left, right) => left - right);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, min: sorted[0], max: sorted[sorted.length - 1] };
}

/** A measured value to three digits. */
export function formatValue(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}
