// This runs in the reader's browser. The page holds the function's source, so it must refer to nothing outside it.
import type uPlot from 'uplot';

export interface Chart {
  readonly unit: string;
  /** With an axis the series are lines, and without one, groups of bars. */
  readonly axis: string | undefined;
  readonly columns: readonly string[];
  readonly series: readonly { readonly colour: string; readonly values: (number | null)[] }[];
}

export function drawChart(
  Plot: typeof uPlot,
  element: HTMLElement,
  { unit, axis, columns, series }: Chart,
): void {
  const positions = columns.map((_, column) => column);
  const values = series.flatMap((one) => one.values).filter((value) => value !== null);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  // Bars start at zero, or their lengths would mislead.
  const isLogarithmic = axis !== undefined && least > 0 && most > 20 * least;
  const barWidth = 0.8 / series.length;
  const bars = (index: number): uPlot.Series.PathBuilder | undefined =>
    Plot.paths.bars?.({
      disp: {
        x0: { unit: 1, values: () => positions.map((position) => position - 0.4 + index * barWidth) },
        size: { unit: 1, values: () => [barWidth * 0.9] },
      },
    });
  const size = (): { width: number; height: number } => ({ width: element.clientWidth, height: 260 });
  const grid = { stroke: '#e8eaed', width: 1 };
  const options: uPlot.Options = {
    ...size(),
    // The table under the chart is its legend.
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, range: [-0.5, columns.length - 0.5] },
      y: isLogarithmic ? { distr: 3 } : { range: [0, most * 1.08 || 1] },
    },
    axes: [
      {
        label: axis,
        size: 32,
        splits: positions,
        values: () => [...columns],
        grid: { show: false },
        ticks: grid,
      },
      { label: isLogarithmic ? `${unit} (log scale)` : unit, size: 56, grid, ticks: grid },
    ],
    series: [
      {},
      ...series.map(({ colour }, index) =>
        axis === undefined
          ? { fill: colour, width: 0, paths: bars(index), points: { show: false } }
          : { stroke: colour, width: 2, points: { show: true, size: 7, fill: colour } },
      ),
    ],
  };
  const plot = new Plot(options, [positions, ...series.map((one) => one.values)], element);
  new ResizeObserver(() => plot.setSize(size())).observe(element);
}
