// Loads and queries on several engines, timed, with every answer compared.
import path from 'node:path';
import { digest, linesOf } from './digest.js';
import { medianMs, printTimes, SLOW_ROUNDS } from './measure.js';
import { standardQueries } from './queries.js';

/** Opens an empty engine and loads both tables, of which the first is timed. */
async function loaded(name, { open, threads, workload, loads = SLOW_ROUNDS }) {
  const options = { store: path.join(workload.folder, `store-${name}-${process.pid}`), threads, workload };
  let engine = await open(options);
  const ms = await medianMs(
    loads,
    () => engine.load('f', workload.bulks),
    async (_, round) => {
      if (round === loads - 1) return;
      await engine.close();
      engine = await open(options);
    },
  );
  await engine.load('d', [workload.dimension]);
  return { engine, ms };
}

/** Gives the median time, and the digest of the answer to each of the query's texts. */
async function timeQuery(engine, query, rounds) {
  const digests = new Map();
  const note = async (answer, round) => {
    if (digests.has(query.sql(round))) return;
    digests.set(query.sql(round), await digest([linesOf(await engine.rows(answer))], query.orderedBy));
  };
  // Frees the answers of the engine before, which would otherwise be freed in this one's time.
  globalThis.gc?.();
  // The warm-up has constants of its own, so no timed round can find its answer in a cache.
  if (query.large) digests.set(query.sql(rounds), await digest(engine.lines(query, rounds), query.orderedBy));
  else await note(await engine.run(query, rounds), rounds);
  return { ms: await medianMs(rounds, (round) => engine.run(query, round), note), digests };
}

/**
 * `entrants` are `{ open, threads, workload, loads }` by name, and those with the same workload must agree. Gives the
 * times of the load and of each query whose label contains `only`, and then the entrants' sizes. Where they share
 * code, the first would pay for compiling it, so with `sharesCode` all run untimed rounds before any is timed.
 */
export async function contest(entrants, { rounds, only, sharesCode = false }) {
  const engines = {};
  const works = [{ id: 'load', label: 'load ten CSV bulks', ms: {} }];
  for (const [name, entrant] of Object.entries(entrants))
    ({ engine: engines[name], ms: works[0].ms[name] } = await loaded(name, entrant));
  printTimes(works[0].label, works[0].ms);

  for (const [index, { id, label }] of standardQueries(Object.values(entrants)[0].workload).entries()) {
    if (!label.includes(only)) continue;
    const work = { id, label, ms: {} };
    const expected = new Map();
    for (const [name, { workload }] of sharesCode ? Object.entries(entrants) : [])
      await medianMs(rounds, (round) =>
        engines[name].run(standardQueries(workload)[index], rounds + 1 + round),
      );
    for (const [name, { workload }] of Object.entries(entrants)) {
      const { ms, digests } = await timeQuery(engines[name], standardQueries(workload)[index], rounds);
      work.ms[name] = ms;
      for (const [sql, found] of digests) {
        const key = `${workload.folder}: ${sql}`;
        if (!expected.has(key)) expected.set(key, { name, found });
        const first = expected.get(key);
        if (first.found !== found)
          throw new Error(`Answers differ for ${key}\n${first.name}: ${first.found}\n${name}: ${found}`);
      }
    }
    printTimes(label, work.ms);
    works.push(work);
  }

  const bytes = {};
  for (const [name, engine] of Object.entries(engines)) {
    bytes[name] = await engine.bytes?.();
    await engine.close();
  }
  return { works, bytes };
}
