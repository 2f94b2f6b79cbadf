import type { Setting } from '../bench.js';
import type { PrefixQuery } from '../trial.js';
import { ranksFrom } from '../workload/workload.js';

const WARM_UP_STRINGS = 20_000;
const PASSES = 2;
const PROBED_STRINGS = 20;

/** Beginnings of the strings themselves, from the empty one to one that is too long, answered by a plain scan. */
function naturalPrefixes(sorted: readonly string[], probes: readonly string[]): PrefixQuery[] {
  const prefixes = probes.flatMap((text) => {
    const characters = [...text];
    const cuts = [0, 1, characters.length >> 1].map((length) => characters.slice(0, length).join(''));
    return [...cuts, text, `${text}~`];
  });
  return [...new Set(prefixes)].map((prefix) => {
    const start = sorted.findIndex((text) => text.startsWith(prefix));
    let end = start;
    while (sorted[end]?.startsWith(prefix)) end++;
    return { prefix, start, end };
  });
}

/** Takes every contender through every call, untimed, so that the engine has compiled them. */
export async function warmUp({ bench, workload, random, contenders }: Setting): Promise<void> {
  const sorted = random.sample(workload.sorted, WARM_UP_STRINGS);
  const ranks = random.shuffle(ranksFrom(0, sorted.length));
  const queries = naturalPrefixes(sorted, random.sample(sorted, PROBED_STRINGS));
  for (let pass = 1; pass <= PASSES; pass++) {
    await bench.compare({
      step: `warm-up, pass ${pass}`,
      contenders,
      sorted,
      once: true,
      async run(trial) {
        await trial.encode(ranks.subarray(0, ranks.length >> 1));
        await trial.encode(ranks);
        await trial.decodeAll();
        if (trial.findsPrefixes) await trial.findPrefixes(queries);
        return [];
      },
    });
  }
}
