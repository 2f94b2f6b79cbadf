// Prints the Markdown tables behind docs/lab.md: the overview and the update patterns on each strings file given,
// or without files every experiment on npm package names.
//
//   node bench/lab/tables.js [--count 100000] [--repeats 3] [strings file...]
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { runLab } from '../../dist/lab.js';
import { formatCount } from '../../dist/base/printable.js';
import { formatValue } from '../../dist/lab/results.js';
import { sampleLines } from '../../dist/lab/workload/lines.js';
import { Random } from '../../dist/lab/workload/random.js';

const { values: options, positionals: files } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: 'string', default: '100000' },
    repeats: { type: 'string', default: '3' },
  },
});

const [TRIE, TREE] = ['Lexicol array-trie', 'Lexicol prefix-tree'];

function packageNames(count) {
  const file = createRequire(import.meta.url).resolve('all-the-package-names');
  const random = new Random();
  return random.shuffle(random.sample(JSON.parse(readFileSync(file, 'utf8')), count));
}

async function measure(name, strings, experiments) {
  const results = await runLab(strings, {
    name,
    experiments,
    repeats: Number(options.repeats),
    onProgress: ({ step }) => console.error(`${name}: ${step}`),
  });
  const [wrong] = results.wrong;
  if (wrong) throw new Error(`On ${name}, ${wrong.name} ${wrong.reason}.`);
  return results;
}

function printTable(title, head, rows) {
  const lines = [head, head.map((_, column) => (column === 0 ? '---' : '--:')), ...rows];
  console.log(`\n**${title}**\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`);
}

function median(results, id, name, column) {
  const { columns, rows } = results.tables.find((table) => table.id === id);
  return rows.find((row) => row.name === name).cells[columns.indexOf(column)].median;
}

/** `rows` maps each row's name to what gives its cell from a corpus's results. */
function printByCorpus(title, corpora, rows) {
  const head = ['', ...corpora.map(({ workload }) => workload.name)];
  printTable(
    title,
    head,
    Object.entries(rows).map(([name, cell]) => [name, ...corpora.map(cell)]),
  );
}

function printContenders(title, corpora, cell) {
  const rows = corpora[0].contenders.map(({ name }) => [name, (results) => cell(results, name)]);
  printByCorpus(title, corpora, Object.fromEntries(rows));
}

/** Several tables with the same columns, as one. */
function printTogether(title, results, idPrefix) {
  const tables = results.tables.filter(({ id }) => id.startsWith(idPrefix));
  if (tables.length === 0) return;
  const rows = tables.flatMap(({ title, unit, rows }) => {
    const cellRows = rows.map(({ name, cells }) => [name, ...cells.map((cell) => formatValue(cell.median))]);
    const label = `*${title.replace(/^.*: | \(.*/g, '')}, ${unit}*`;
    return tables.length > 1 ? [[label], ...cellRows] : cellRows;
  });
  const [{ unit, axis = '', columns }] = tables;
  printTable(`${title} on the npm names${tables.length > 1 ? '' : `, in ${unit}`}`, [axis, ...columns], rows);
}

function ratio(id, [name, column], [otherName, otherColumn = column]) {
  return (results) =>
    (median(results, id, name, column) / median(results, id, otherName, otherColumn)).toFixed(2);
}

const samples = files.map(
  (file) => sampleLines(readFileSync(file), file, { count: Number(options.count) }).strings,
);
const corpora = files.length > 0 ? [] : [await measure('npm names', packageNames(Number(options.count)))];
for (const file of files) corpora.push(await measure(path.parse(file).name, samples.shift(), ['updates']));

const { processor, cores, runtime } = corpora[0].machine;
console.log(`${processor}, ${cores} cores, ${runtime}. Times are medians of ${options.repeats} runs.`);
printByCorpus('Corpora', corpora, {
  strings: ({ workload }) => formatCount(workload.count),
  distinct: ({ workload }) => formatCount(workload.distinct),
  'bytes a distinct string': ({ workload }) => formatValue(workload.distinctBytes / workload.distinct),
  recommended: ({ recommendation }) => recommendation.contender.replace('Lexicol ', ''),
});
printContenders('Load / look up / decode, in ms', corpora, (results, name) =>
  ['load', 'look up', 'decode']
    .map((work) => formatValue(median(results, 'overview', name, work)))
    .join(' / '),
);
printContenders('Memory, in bytes a distinct string', corpora, (results, name) =>
  formatValue(median(results, 'memory', name, 'held')),
);
printByCorpus('Ratios', corpora, {
  'Map + sort ÷ array trie, load': ratio('overview', ['Map + sort', 'load'], [TRIE]),
  'array trie ÷ hash table, load': ratio('overview', [TRIE, 'load'], ['hash table']),
  'array trie ÷ hash table, look up': ratio('overview', [TRIE, 'look up'], ['hash table']),
  'array trie ÷ hash table, memory': ratio('memory', [TRIE, 'held'], ['hash table']),
  'load ÷ decode, array trie': ratio('overview', [TRIE, 'load'], [TRIE, 'decode']),
  'prefix tree ÷ array trie, first bulk': ratio('updates', [TREE, 'first bulk'], [TRIE]),
  'prefix tree ÷ array trie, no new': ratio('updates', [TREE, 'no new'], [TRIE]),
  'prefix tree ÷ array trie, 100% new': ratio('updates', [TREE, '100% new'], [TRIE]),
  '100% new ÷ append, array trie': ratio('updates', [TRIE, '100% new'], [TRIE, 'append']),
  'list trie ÷ array trie, first bulk': ratio('updates', ['list trie', 'first bulk'], [TRIE]),
  'list trie ÷ array trie, no new': ratio('updates', ['list trie', 'no new'], [TRIE]),
  'list trie ÷ array trie, 100% new': ratio('updates', ['list trie', '100% new'], [TRIE]),
});
if (files.length === 0) {
  const titles = {
    leaves: 'Leaf size',
    updates: 'Update patterns',
    scale: 'Scale',
    threads: 'Threads',
    relabels: 'Relabelling',
    prefixes: 'Prefixes',
  };
  for (const [id, title] of Object.entries(titles)) printTogether(title, corpora[0], id);
}
