// How long a query can take to notice its signal: the longest stretch for which it holds the event loop.
// Usage: node bench/standard/cancel.js [rows = 10000000] [text in the queries to run]
import path from 'node:path';
import { openLexicol } from './engines/lexicol.js';
import { standardQueries } from './queries.js';
import { standardWorkload } from './workload.js';

/** A query is watched for this long at most. */
const WATCHED_MS = 5000;
const OTHER_QUERIES = [
  'select pkg, n, count(*) from f group by pkg, n',
  'select n::float8 / 7 as x, pkg from f order by x, pkg',
  'select lower(pkg), count(*) from f group by 1 order by 1',
  "select count(*) from f where regexp_replace(pkg, '[aeiou]+', '', 'g') = 'rct'",
  'select count(*) from f a join f b on a.pkg = b.pkg and a.n < b.n',
  'select count(*) from f a, f b where a.n + b.n < 0',
  'select sum(n) over (partition by region order by pkg) from f',
  'select region, median(n) from f group by region',
  'select count(*) from f a where n > (select avg(n) from f where pkg = a.pkg)',
  'with recursive r (i) as (select 1 union all select i + 1 from r) select count(*) from r',
];

const workload = standardWorkload(Number(process.argv[2] ?? 1e7));
const engine = await openLexicol({ store: path.join(workload.folder, 'cancel-store'), threads: 1 });
await engine.load('f', workload.bulks);
await engine.load('d', [workload.dimension]);

const queries = [...standardQueries(workload).map(({ sql }) => sql(0)), ...OTHER_QUERIES];
for (const sql of queries.filter((text) => text.includes(process.argv[3] ?? ''))) {
  let [lastMs, longestMs] = [performance.now(), 0];
  const tick = () =>
    ([lastMs, longestMs] = [performance.now(), Math.max(longestMs, performance.now() - lastMs)]);
  const timer = setInterval(tick, 1);
  await engine.db.query(sql, [], { signal: AbortSignal.timeout(WATCHED_MS) }).catch((error) => {
    if (error.code !== 'CANCELLED') throw error;
  });
  tick();
  clearInterval(timer);
  console.log(`${longestMs.toFixed(0).padStart(5)} ms  ${sql}`);
}
await engine.close();
