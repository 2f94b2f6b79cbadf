// What a program sees of each engine's client: start-up, and rows read as objects.
// Usage: node bench/standard/client.js [--part name]
import { printTargets } from '../report/targets.js';
import { printTimes, readFlags, saveResults } from './measure.js';
import { measureReadRows } from './read-rows.js';
import { measureStartUp } from './start-up.js';

const { part } = readFlags({ part: '' });
const results = {};
for (const [name, measure] of Object.entries({ startUp: measureStartUp, readRows: measureReadRows })) {
  results[name] = await measure();
  for (const { label, lexicolMs, duckDbMs } of results[name])
    printTimes(label, { lexicol: lexicolMs, duckdb: duckDbMs });
}
if (part) saveResults(part, results);
else printTargets({ client: results });
