// The project's targets, each with its measured figure.
import { figure, geometricMean, timesFaster } from './ratios.js';

const TIMES_FASTER = {
  prefixSum: 10,
  range: 10,
  equality: 10,
  distinct: 5,
  groupTop: 3,
  top: 3,
  sort: 3,
  join: 3,
  substring: 2,
  regionBounds: 2,
  regionSum: 1,
  load: 1,
};
const PARALLEL_WORK = ['load', 'groupTop', 'join', 'sort'];

/** The work that has the greatest ratio. */
function worst(works, ratio) {
  const [work] = works.toSorted((left, right) => ratio(right) - ratio(left));
  return { label: work.label, value: ratio(work) };
}

const TARGETS = {
  standard: ({ works, bytes }) => [
    ...works
      .filter(({ id }) => id in TIMES_FASTER)
      .map((work) => ({
        label: `Times faster than DuckDB: ${work.label}`,
        value: timesFaster(work),
        atLeast: TIMES_FASTER[work.id],
      })),
    { label: "Size on disk, of DuckDB's", value: bytes.lexicol.stored / bytes.file.stored, atMost: 0.5 },
    // Only the sort reads every column.
    ...works
      .filter(({ id }) => id === 'sort')
      .map(() => ({
        label: "Size when fully cached, of DuckDB's in memory",
        value: bytes.lexicol.memory / bytes.memory.memory,
        atMost: 0.25,
      })),
  ],
  scaling({ works, threads }) {
    const { label, value } = worst(works, ({ ms }) => ms.full / ms.tenth);
    return [
      ...works
        .filter(({ id }) => PARALLEL_WORK.includes(id))
        .map(({ label, ms }) => ({
          label: `Speed of ${threads} threads over one: ${label}`,
          value: ms.single / ms.full,
          atLeast: 1.6,
        })),
      { label: `Time for ten times the rows, at worst (${label})`, value, atMost: 12 },
    ];
  },
  filters: ({ cases }) =>
    cases.map(({ label, swaps, ms }) => ({
      label: `Time in the observed order, of the best fixed one: ${label.toLowerCase()}`,
      value: ms.observed / Math.min(ms.written, ms.reversed),
      atMost: swaps ? 1 : 1.05,
    })),
  tpch({ queries }) {
    const slower = (query) => 1 / timesFaster(query);
    const { label, value } = worst(queries, slower);
    return [
      {
        label: "TPC-H time over DuckDB's, geometric mean",
        value: geometricMean(queries.map(slower)),
        atMost: 2,
      },
      { label: `TPC-H time over DuckDB's, at worst (${label})`, value, atMost: 5 },
    ];
  },
  client: ({ startUp, readRows }) =>
    [...startUp, ...readRows].map(({ label, lexicolMs, duckDbMs }) => ({
      label: `Times faster than DuckDB: ${label}`,
      value: duckDbMs / lexicolMs,
      atLeast: 1,
    })),
};

/** `{ label, value, goal, met }` for each target that the results of these parts bear on. */
export function targetsOf(results) {
  return Object.keys(TARGETS)
    .flatMap((part) => (results[part] ? TARGETS[part](results[part]) : []))
    .map(({ label, value, atLeast, atMost }) => ({
      label,
      value,
      goal: atLeast ? `at least ${atLeast}` : `at most ${atMost}`,
      met: atLeast ? value >= atLeast : value <= atMost,
    }));
}

export function printTargets(results) {
  for (const { label, value, goal, met } of targetsOf(results))
    console.log(`${label.padEnd(88)} ${figure(value).padStart(6)}  ${met ? 'met' : 'MISSED'} (${goal})`);
}
