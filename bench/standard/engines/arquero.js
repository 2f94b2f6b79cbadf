// Arquero has no SQL, so each query is spelled out in its verbs.
import { desc, loadCSV, op } from 'arquero';
import { linesOf } from '../digest.js';

const COUNT = { count: op.count() };
const TOTAL = { total: op.sum('n') };

function startingWith(f, constants) {
  return f.params(constants).filter((row, $) => op.startswith(row.pkg, $.prefix));
}

const QUERIES = {
  prefix: ({ f }, constants) => startingWith(f, constants).rollup(COUNT),
  prefixSum: ({ f }, constants) => startingWith(f, constants).rollup({ ...COUNT, ...TOTAL }),
  range: ({ f }, constants) =>
    f
      .params(constants)
      .filter((row, $) => row.pkg >= $.low && row.pkg <= $.high)
      .rollup(COUNT),
  equality: ({ f }, constants) =>
    f
      .params(constants)
      .filter((row, $) => row.pkg === $.name)
      .rollup(COUNT),
  substring: ({ f }, constants) =>
    f
      .params(constants)
      .filter((row, $) => op.includes(row.pkg, $.word))
      .rollup(COUNT),
  distinct: ({ f }) => f.rollup({ count: op.distinct('pkg') }),
  group: ({ f }) => f.groupby('pkg').rollup(TOTAL),
  groupTop: ({ f }) => f.groupby('pkg').rollup(TOTAL).orderby(desc('total'), 'pkg').slice(0, 10),
  regionSum: ({ f }) => f.groupby('region').rollup(TOTAL),
  regionBounds: ({ f }) => f.groupby('region').rollup({ low: op.min('pkg'), high: op.max('pkg') }),
  top: ({ f }) => f.select('pkg', 'n').orderby('pkg', 'n').slice(0, 100),
  join: ({ f, d }) => f.join(d, 'pkg').groupby('tier').rollup(TOTAL),
  // An order is only noted until `reify` applies it.
  sort: ({ f }) => f.select('pkg', 'n', 'region').orderby('pkg', 'n').reify(),
};

export function openArquero() {
  const tables = {};
  const run = (query, round) => QUERIES[query.id](tables, query.constants(round));
  const rows = (table) => table.objects().map(Object.values);
  return {
    async load(table, files) {
      const parts = [];
      for (const file of files) parts.push(await loadCSV(file, { parse: { pkg: String } }));
      tables[table] = parts[0].concat(parts.slice(1));
    },
    run,
    rows,
    lines: (query, round) => [linesOf(rows(run(query, round)))],
    close() {},
  };
}
