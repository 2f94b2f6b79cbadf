// Each query is a function of the round's number, so that its constants change from round to round.
const PREFIXES = [
  'react-',
  'vue-',
  'node-',
  'eslint-',
  'gulp-',
  '@types/',
  'ng',
  'babel-',
  'generator-',
  'cordova-',
];
const WORDS = ['plugin', 'client', 'config', 'native', 'server', 'loader', 'parser'];

function literal(text) {
  return `'${text.replaceAll("'", "''")}'`;
}

/** `orderedBy` counts the leading result columns whose order is compared too. */
export function standardQueries(names) {
  const name = (round) => names[round % names.length];
  const prefix = (round) => PREFIXES[round % PREFIXES.length];
  const between = (round) => [name(2 * round), name(2 * round + 1)].sort().map(literal).join(' and ');
  return [
    {
      label: 'prefix LIKE, count',
      sql: (round) => `select count(*) from f where pkg like '${prefix(round)}%'`,
    },
    {
      label: 'prefix LIKE, count and sum',
      sql: (round) => `select count(*), sum(n) from f where pkg like '${prefix(round)}%'`,
    },
    { label: 'range count', sql: (round) => `select count(*) from f where pkg between ${between(round)}` },
    { label: 'equality count', sql: (round) => `select count(*) from f where pkg = ${literal(name(round))}` },
    {
      label: "LIKE '%word%', count",
      sql: (round) => `select count(*) from f where pkg like '%${WORDS[round % WORDS.length]}%'`,
    },
    { label: 'count(distinct pkg)', sql: () => 'select count(distinct pkg) from f' },
    { label: 'group by pkg', sql: () => 'select pkg, sum(n) from f group by pkg' },
    {
      label: 'group by pkg, top 10',
      orderedBy: 2,
      sql: () => 'select pkg, sum(n) from f group by pkg order by 2 desc, 1 limit 10',
    },
    { label: 'sum by region', sql: () => 'select region, sum(n) from f group by region' },
    {
      label: 'min and max of pkg by region',
      sql: () => 'select region, min(pkg), max(pkg) from f group by region',
    },
    { label: 'top 100 by pkg, n', orderedBy: 2, sql: () => 'select pkg, n from f order by pkg, n limit 100' },
    {
      label: 'join f to d, sum by tier',
      sql: () => 'select tier, sum(n) from f join d on f.pkg = d.pkg group by tier',
    },
    { label: 'sort by pkg, n', orderedBy: 2, sql: () => 'select pkg, n, region from f order by pkg, n' },
  ];
}
