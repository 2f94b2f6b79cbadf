// The generated passages of the docs, as Markdown. A ratio that Lexicol loses is bold.
import { duckDbMs, figure, timesFaster } from './ratios.js';
import { targetsOf } from './targets.js';

export const VARIANTS = { skewed: 'Skewed', urls: 'Long URLs', distinct: 'All distinct' };
const HEADLINES = ['range', 'substring', 'groupTop', 'join', 'sort', 'regionSum', 'load'];

function table(header, rows) {
  const alignment = header.map((_, index) => (index === 0 ? '---' : '--:'));
  return [header, alignment, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function ratio(faster) {
  return faster < 1 ? `**${figure(faster)}**` : figure(faster);
}

function millions(count) {
  return `${Number((count / 1e6).toPrecision(2))} M`;
}

export function sizeOf({ rows, threads }) {
  return `${millions(rows)} rows, ${threads === 1 ? 'one thread' : `${threads} threads`} for each engine`;
}

/** Lexicol's time, then each peer's with its ratio to Lexicol's. */
function peerTable(works, peers) {
  return table(
    ['Work', 'Lexicol, ms', ...Object.values(peers).flatMap((name) => [`${name}, ms`, 'Times faster'])],
    works.map(({ label, ms }) => [
      label,
      figure(ms.lexicol),
      ...Object.keys(peers).flatMap((peer) => [figure(ms[peer]), ratio(ms[peer] / ms.lexicol)]),
    ]),
  );
}

function duckDbTable(title, works) {
  return table(
    [title, 'Lexicol, ms', 'DuckDB in memory, ms', 'DuckDB on a file, ms', 'Times faster'],
    works.map((work) => [
      work.label,
      ...[work.ms.lexicol, work.ms.memory, work.ms.file].map(figure),
      ratio(timesFaster(work)),
    ]),
  );
}

function sizeRow(label, { rows, bytes: { lexicol, file, memory } }) {
  const cells = (ours, theirs) => [figure(ours / 1e6), figure(theirs / 1e6), figure(ours / theirs)];
  return [
    label,
    millions(rows),
    ...cells(lexicol.stored, file.stored),
    ...cells(lexicol.memory, memory.memory),
  ];
}

/** By the name of their markers. Each is given the results of all parts. */
export const PASSAGES = {
  headlines: ({ standard, tpch }) =>
    `${table(
      [sizeOf(standard), 'Times faster than DuckDB'],
      HEADLINES.map((id) => standard.works.find((work) => work.id === id)).map((work) => [
        work.label,
        ratio(timesFaster(work)),
      ]),
    )}\n\nOn TPC-H, Lexicol takes ${figure(targetsOf({ tpch })[0].value)} times as long as DuckDB by geometric mean.`,
  chart: () =>
    '![How many times faster Lexicol is than DuckDB, on the standard workload, its variants and TPC-H](performance.svg)',
  targets: (results) =>
    table(
      ['Target', 'Measured', 'Goal', 'Outcome'],
      targetsOf(results).map(({ label, value, goal, met }) => [
        label,
        figure(value),
        goal,
        met ? 'met' : '**missed**',
      ]),
    ),
  standard: ({ standard }) => `${sizeOf(standard)}.\n\n${duckDbTable('Work', standard.works)}`,
  peers: ({ standard }) =>
    `${sizeOf(standard)}.\n\n${peerTable(standard.works.slice(1), { enum: 'DuckDB with ENUM', polars: 'Polars' })}`,
  portable: ({ portable }) =>
    `${sizeOf(portable)}.\n\n${peerTable(portable.works, { wasm: 'DuckDB-Wasm', arquero: 'Arquero' })}`,
  variants: (results) =>
    `${sizeOf(results.skewed)}. A cell has the times faster, then Lexicol's and DuckDB's milliseconds.\n\n${table(
      ['Work', ...Object.values(VARIANTS)],
      results.skewed.works.map(({ label }, index) => [
        label,
        ...Object.keys(VARIANTS)
          .map((variant) => results[variant].works[index])
          .map(
            (work) => `${ratio(timesFaster(work))} (${figure(work.ms.lexicol)} / ${figure(duckDbMs(work))})`,
          ),
      ]),
    )}`,
  sizes: (results) =>
    table(
      [
        'Data',
        'Rows',
        'Store, MB',
        "DuckDB's file, MB",
        'Share',
        'Cached, MB',
        'DuckDB in memory, MB',
        'Share',
      ],
      Object.entries({ standard: 'Standard', ...VARIANTS }).map(([part, label]) =>
        sizeRow(label, results[part]),
      ),
    ),
  filters: ({ filters: { rows, cases } }) =>
    `${millions(rows)} rows, one thread, the median of 21 rounds in turn.\n\n${table(
      ['Work', 'Observed order, ms', 'As written, ms', 'Reversed, ms'],
      cases.map(({ label, ms }) => [label, ...[ms.observed, ms.written, ms.reversed].map(figure)]),
    )}`,
  scaling({ scaling: { works, rows, threads, copy } }) {
    const scanMs = works.find(({ id }) => id === 'range').ms.single;
    const speed = (ms) => `${figure(copy.bytes / 1e6 / ms)} GB/s`;
    const full = `${millions(rows)} rows, ${threads} threads, ms`;
    return `${table(
      ['Work', full, 'One thread, ms', 'Gain from threads', `${millions(rows / 10)} rows, ms`, 'Growth'],
      works.map(({ label, ms }) => [
        label,
        ...[ms.full, ms.single, ms.single / ms.full, ms.tenth, ms.full / ms.tenth].map(figure),
      ]),
    )}\n\nWith one thread, the whole range count passes over its 16-bit ids at ${speed(scanMs)}. That is ${Math.round((100 * copy.ms) / scanMs)}% of the ${speed(copy.ms)} at which \`TypedArray.set\` copies as many bytes.`;
  },
  tpch: ({ tpch }) =>
    `${sizeOf({ ...tpch, rows: tpch.lineItems }).replace('rows', 'line items')}.\n\n${duckDbTable('Query', tpch.queries)}`,
  client: ({ client: { startUp, readRows } }) =>
    peerTable(
      [...startUp, ...readRows].map(({ label, lexicolMs, duckDbMs }) => ({
        label,
        ms: { lexicol: lexicolMs, duckDb: duckDbMs },
      })),
      { duckDb: 'DuckDB' },
    ),
  machine({ standard: { machine } }) {
    const peers = Object.entries(machine.peers).map(([name, version]) => `\`${name}\` ${version}`);
    const memory = `${Math.round(machine.memoryBytes / 2 ** 30)} GiB of memory`;
    return `The machine has ${machine.cores} cores (${machine.cpu}) and ${memory}, with ${machine.system} and Node ${machine.node}. The peers are ${new Intl.ListFormat('en-GB').format(peers)}.`;
  },
};
