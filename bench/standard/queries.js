const PREFIXES = 'react- vue- node- eslint- gulp- @types/ ng babel- generator- cordova-'.split(' ');
const WORDS = 'plugin client config native server loader parser utils module theme'.split(' ');

export function literal(text) {
  return `'${text.replaceAll("'", "''")}'`;
}

/**
 * `sql` is given the round's constants. `orderedBy` counts the leading result columns whose order is compared too.
 * A `large` answer has a row for each name, or for each row.
 */
const QUERIES = {
  prefix: {
    label: 'prefix LIKE, count',
    sql: ({ prefix }) => `select count(*) from f where pkg like '${prefix}%'`,
  },
  prefixSum: {
    label: 'prefix LIKE, count and sum',
    sql: ({ prefix }) => `select count(*), sum(n) from f where pkg like '${prefix}%'`,
  },
  range: {
    label: 'range count',
    sql: ({ low, high }) => `select count(*) from f where pkg between ${literal(low)} and ${literal(high)}`,
  },
  equality: {
    label: 'equality count',
    sql: ({ name }) => `select count(*) from f where pkg = ${literal(name)}`,
  },
  substring: {
    label: "LIKE '%word%', count",
    sql: ({ word }) => `select count(*) from f where pkg like '%${word}%'`,
  },
  distinct: { label: 'count(distinct pkg)', sql: () => 'select count(distinct pkg) from f' },
  group: { label: 'sum by pkg', large: true, sql: () => 'select pkg, sum(n) from f group by pkg' },
  groupTop: {
    label: 'sum by pkg, top 10',
    orderedBy: 2,
    sql: () => 'select pkg, sum(n) from f group by pkg order by 2 desc, 1 limit 10',
  },
  regionSum: { label: 'sum by region', sql: () => 'select region, sum(n) from f group by region' },
  regionBounds: {
    label: 'min and max of pkg by region',
    sql: () => 'select region, min(pkg) as low, max(pkg) as high from f group by region',
  },
  top: {
    label: 'top 100 by pkg, n',
    orderedBy: 2,
    sql: () => 'select pkg, n from f order by pkg, n limit 100',
  },
  join: {
    label: 'join f to d, sum by tier',
    sql: () => 'select tier, sum(n) from f join d on f.pkg = d.pkg group by tier',
  },
  sort: {
    label: 'sort by pkg, n',
    orderedBy: 2,
    large: true,
    sql: () => 'select pkg, n, region from f order by pkg, n',
  },
};

/** The queries of a workload, whose `sql` and `constants` are functions of the round's number. */
export function standardQueries({ names, stem }) {
  const pick = (values, index) => values[index % values.length];
  const constants = (round) => {
    const [low, high] = [pick(names, 2 * round), pick(names, 2 * round + 1)].sort();
    return {
      prefix: stem + pick(PREFIXES, round),
      word: pick(WORDS, round),
      name: pick(names, round),
      low,
      high,
    };
  };
  return Object.entries(QUERIES).map(([id, query]) => ({
    ...query,
    id,
    constants,
    sql: (round) => query.sql(constants(round)),
  }));
}
