// Prefix lookups at exact selectivities. Real strings offer no prefix for a chosen share, so each gets a tag of
// decimal digits in front, all tags equally often: a prefix of k digits then matches exactly one string in 10^k.
import { formatCount } from '../../base/printable.js';
import { type Setting, tabulate } from '../bench.js';
import type { LabTable } from '../results.js';
import type { PrefixQuery, Trial } from '../trial.js';
import type { Random } from '../workload/random.js';
import { ranksFrom } from '../workload/workload.js';

const MAX_DIGITS = 4;
const MAX_STRINGS = 100_000;
const LOOKUPS = 1000;
const MAX_FETCHES = 100;

interface Selectivity {
  readonly name: string;
  readonly queries: readonly PrefixQuery[];
}

/** The tagged strings in order, and queries for each selectivity from the lowest up. */
export function tagStrings(
  strings: readonly string[],
  random: Random,
): { sorted: string[]; selectivities: Selectivity[] } {
  const digits = Math.min(String(strings.length).length - 1, MAX_DIGITS);
  const tagCount = 10 ** digits;
  const perTag = Math.floor(Math.min(strings.length, MAX_STRINGS) / tagCount);
  const chosen = random.sample(strings, perTag * tagCount);
  const sorted = chosen.map((_, rank) => {
    const tag = Math.floor(rank / perTag);
    return [String(tag).padStart(digits, '0'), chosen[(rank % perTag) * tagCount + tag]].join('');
  });
  const selectivities = Array.from({ length: digits }, (_, index) => {
    const length = digits - index;
    const matches = perTag * 10 ** index;
    const queries = Array.from({ length: LOOKUPS }, () => {
      const number = random.below(10 ** length);
      return {
        prefix: String(number).padStart(length, '0'),
        start: number * matches,
        end: (number + 1) * matches,
      };
    });
    return { name: `${100 / 10 ** length}%`, queries };
  });
  return { sorted, selectivities };
}

/** Microseconds to find a prefix's range, and to find it and decode its strings. */
async function timeQueries(trial: Trial, queries: readonly PrefixQuery[]): Promise<number[]> {
  const findMs = (await trial.findPrefixes(queries)) / queries.length;
  const matches = queries[0].end - queries[0].start;
  const fetched = queries.slice(0, Math.min(MAX_FETCHES, trial.sorted.length / matches));
  let decodeMs = 0;
  for (const { start, end } of fetched) decodeMs += await trial.decode(ranksFrom(start, end));
  return [1000 * findMs, 1000 * (findMs + decodeMs / fetched.length)];
}

export async function prefixes({ bench, workload, random, contenders }: Setting): Promise<LabTable[]> {
  const { sorted, selectivities } = tagStrings(workload.sorted, random);
  const bulk = random.shuffle(ranksFrom(0, sorted.length));
  const figures = await bench.compare({
    step: 'prefix lookups',
    contenders: contenders.filter(({ ordered }) => ordered),
    sorted,
    async run(trial) {
      if (!trial.findsPrefixes) return [];
      await trial.encode(bulk);
      // Untimed, or the first selectivity would pay for compiling and for cold caches.
      for (const { queries } of selectivities) await trial.findPrefixes(queries);
      const times = [];
      for (const { queries } of selectivities) times.push(...(await timeQueries(trial, queries)));
      return times;
    },
  });
  return [
    [
      'range',
      'find the code range',
      `Each prefix matches exactly that share of ${formatCount(sorted.length)} strings.`,
    ],
    ['fetch', 'find and decode', 'The same, and then the matching codes back to JavaScript strings.'],
  ].map(([id, title, note], figure) => ({
    id: `prefixes-${id}`,
    title: `Prefixes: ${title}`,
    note,
    unit: 'µs a lookup',
    axis: 'selectivity',
    ...tabulate(selectivities.map(({ name }, index) => [name, figures, 2 * index + figure])),
  }));
}
