// A store far larger than its memory limit, loaded and queried in one process, with that process's peak memory:
//   node bench/warehouse/large.js [millions of rows = 100] [memoryLimit in MiB = 2048] [cluster]
// Rows arrive as Arrow batches, in bulks of 10 M. With `cluster`, the table is also sorted by its text column.
import * as arrow from 'apache-arrow';
import { seededRandom } from '../dictionary/data.js';
import { check, report } from '../dictionary/measure.js';
import { openStore, timed } from './stores.js';

const [millions = 100, limitMib = 2048] = process.argv.slice(2, 4).map(Number);
const [MIB, BATCH_ROWS, BULK_BATCHES, SENSORS] = [2 ** 20, 1_000_000, 10, 50_000];
const MEASURES = ['a', 'b', 'c', 'd', 'e'];
const rowCount = millions * BATCH_ROWS;

const random = seededRandom(7);
const sensorName = (sensor) => `sensor-${String(sensor).padStart(5, '0')}`;
const sensorNames = arrow.vectorFromArray(
  Array.from({ length: SENSORS }, (_, sensor) => sensorName(sensor)),
  new arrow.Utf8(),
);
const sensorType = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32());
const expected = { sums: MEASURES.map(() => 0), bySensor: new Float64Array(SENSORS), greatest: 0 };

function makeBatch(batch) {
  const [id, sensors] = [new Int32Array(BATCH_ROWS), new Int32Array(BATCH_ROWS)];
  for (let row = 0; row < BATCH_ROWS; row++) {
    id[row] = batch * BATCH_ROWS + row;
    sensors[row] = random() * SENSORS;
    expected.bySensor[sensors[row]] += id[row];
  }
  const sensor = arrow.makeData({ type: sensorType, data: sensors, dictionary: sensorNames });
  const columns = { id: arrow.makeVector(id), sensor: arrow.makeVector(sensor) };
  MEASURES.forEach((name, index) => {
    // Sevenths use all of a double's bits, so no encoding shortens them.
    const values = new Float64Array(BATCH_ROWS);
    let [sum, greatest] = [0, 0];
    for (let row = 0; row < BATCH_ROWS; row++) {
      sum += values[row] = random() / 7;
      greatest = Math.max(greatest, values[row]);
    }
    expected.sums[index] += sum;
    if (index === 0) expected.greatest = Math.max(expected.greatest, greatest);
    columns[name] = arrow.makeVector(values);
  });
  return new arrow.Table(columns);
}

function* bulkFrom(first) {
  for (let batch = first; batch < Math.min(millions, first + BULK_BATCHES); batch++) yield makeBatch(batch);
}

const peakMib = () => process.resourceUsage().maxRSS / 1024;
async function step(label, work) {
  const { value, ms } = await timed(work);
  console.log(
    `${label.padEnd(44)} ${(ms / 1000).toFixed(1).padStart(6)} s, peak ${peakMib().toFixed(0)} MiB so far`,
  );
  return value;
}

const options = { memoryLimit: limitMib * MIB };
let db = await openStore('large', options);
const ask = async (sql) => (await db.query(sql)).toArrays();
await db.exec(
  `create table t (id int primary key, sensor text, ${MEASURES.map((name) => `${name} double`)})`,
);
await step(`Make and load ${millions} M rows`, async () => {
  for (let first = 0; first < millions; first += BULK_BATCHES) await db.load('t', bulkFrom(first));
});
await db.close();

// What eight segments take in the cache, beyond the dictionary, gives the size of the whole in memory form.
const SAMPLE_ROWS = 8 * 65_536;
const TOTALS = `select count(*), sum(id), sum(length(sensor)), ${MEASURES.map((name) => `sum(${name})`)} from t`;
db = await openStore('large', options);
await ask(`${TOTALS} where id < ${SAMPLE_ROWS}`);
const { cachedBytes, storedBytes, dictionaries } = await db.info();
const memoryFormBytes = ((cachedBytes - dictionaries[0].memoryBytes) / SAMPLE_ROWS) * rowCount;

async function runQueries() {
  const [[count, idSum, , ...sums]] = await step('Sum every column', () => ask(TOTALS));
  check(count === rowCount && idSum === (rowCount * (rowCount - 1)) / 2, 'every row is there');
  check(
    sums.every((sum, index) => Math.abs(sum / expected.sums[index] - 1) < 1e-9),
    'the sums are right',
  );
  const groups = await step('Sum by sensor', () =>
    ask('select sensor, sum(id) from t group by 1 order by 1'),
  );
  check(
    groups.length === SENSORS &&
      groups.every(([name, sum], sensor) => name === sensorName(sensor) && sum === expected.bySensor[sensor]),
    'the groups are right',
  );
  const [[, , greatest]] = await step('Top 10 whole rows', () =>
    ask('select * from t order by a desc limit 10'),
  );
  check(greatest === expected.greatest, 'the top row is right');
}

await runQueries();
const failure = await step('Sort all rows, which cannot fit', () =>
  db.query('select * from t order by b').catch((error) => error),
);
check(failure.code === 'LIMIT_EXCEEDED', 'the sort is refused');
const streamed = await step('Stream all rows', async () => {
  let rows = 0;
  for await (const part of db.stream('select * from t')) rows += part.rowCount;
  return rows;
});
check(streamed === rowCount, 'the stream has every row');
if (process.argv[4] === 'cluster') {
  await step('Cluster by sensor', () => db.compact({ clusterBy: { t: ['sensor'] } }));
  await runQueries();
}
await db.close();

const gibibytes = (bytes) => `${(bytes / 2 ** 30).toFixed(2)} GiB`;
console.log(
  `The store takes ${gibibytes(memoryFormBytes)} in memory form and ${gibibytes(storedBytes)} on disk`,
);
report('Peak resident memory in MiB, making the input included', peakMib(), { atMost: limitMib });
