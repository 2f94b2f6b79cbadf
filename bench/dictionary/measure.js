// Timing and reporting for the dictionary's benchmarks.
export const INDEXES = ['prefix-tree', 'array-trie'];

/** The median milliseconds of each job. Jobs take turns, so that a slow spell of the machine hits them alike. */
export function medianMs(jobs, rounds) {
  const times = Object.keys(jobs).map(() => []);
  for (let round = 0; round < rounds; round++) {
    Object.values(jobs).forEach((job, index) => {
      const start = performance.now();
      job(round);
      times[index].push(performance.now() - start);
    });
  }
  const median = (values) => values.sort((left, right) => left - right)[values.length >> 1];
  return Object.fromEntries(Object.keys(jobs).map((name, index) => [name, median(times[index])]));
}

/** Prints a figure beside its target, which is `{ atLeast }` or `{ atMost }`. */
export function report(label, value, { atLeast = -Infinity, atMost = Infinity }, detail = '') {
  const target = atMost === Infinity ? `at least ${atLeast}` : `at most ${atMost}`;
  const verdict = value >= atLeast && value <= atMost ? 'met' : 'MISSED';
  console.log(`${label.padEnd(58)} ${value.toPrecision(3).padStart(8)}  ${verdict} (${target})  ${detail}`);
}

export function check(condition, claim) {
  if (!condition) throw new Error(`Wrong answer: expected that ${claim}.`);
}
