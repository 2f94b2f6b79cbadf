import { writtenLines } from './written-lines.js';

export async function openPolars({ store, threads }) {
  // Polars reads this once, when it first needs its pool.
  process.env.POLARS_MAX_THREADS = String(threads);
  const { default: polars } = await import('nodejs-polars');
  const context = polars.SQLContext();
  const run = (query, round) => context.execute(query.sql(round)).collect();
  return {
    load(table, files) {
      const frames = files.map((file) => polars.readCSV(file));
      context.register(table, polars.concat(frames, { how: 'vertical', rechunk: true }));
    },
    run,
    rows: (frame) => frame.rows(),
    lines: (query, round) =>
      writtenLines(store, async (file) =>
        (await run(query, round)).writeCSV(file, {
          includeHeader: false,
          separator: '\t',
          quoteStyle: 'never',
        }),
      ),
    close: () => context.unregister(context.tables()),
  };
}
