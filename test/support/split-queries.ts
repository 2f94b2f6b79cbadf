// Runs queries on small tables as if they were large: each segment is cut into several, and stand-ins for worker
// threads take a fixed share of every shift, through structured clones.
import { parseOne, Session } from '../../src/api/session.js';
import { CALLING_THREAD } from '../../src/base/threads.js';
import { decodeIds, decodeNumbers } from '../../src/column/decode-segment.js';
import { encodeNumbers, encodeText } from '../../src/column/encode-segment.js';

const PIECES = 7;

/** Two workers, which each take a third of the units before the calling thread takes any. */
const STAND_INS = {
  ...CALLING_THREAD,
  count: 3,
  leastRows: 0,
  enlist(task, input, workerCount) {
    const { units, control } = input.shift;
    const outputs = Array.from({ length: workerCount }, () => {
      const end = Math.min(units.length, control[0] + Math.ceil(units.length / 3));
      const output = task.run(
        structuredClone({ ...input, isLast: true, shift: { ...input.shift, units: units.slice(0, end) } }),
        0,
      );
      control[0] = Math.min(control[0], end);
      return structuredClone(output, { transfer: task.transfers(output) });
    });
    return { finish: async () => outputs };
  },
};

async function cutTable(snapshot, table) {
  const segments = [];
  for (const [segmentIndex, { rowCount }] of table.segments.entries()) {
    const stored = await Promise.all(
      table.columns.map((_, index) => snapshot.column(table, segmentIndex, index)),
    );
    for (let start = 0, step = Math.ceil(rowCount / PIECES); start < rowCount; start += step) {
      const rows = { start, length: Math.min(step, rowCount - start) };
      const encoded = stored.map((column) =>
        column.kind === 'text'
          ? encodeText(decodeIds(column, rows, column.codes), null)
          : encodeNumbers(decodeNumbers(column, rows)),
      );
      segments.push({
        rowCount: rows.length,
        deletedCount: 0,
        columns: encoded.map(({ summary }) => summary),
        encoded,
      });
    }
  }
  return { ...table, segments };
}

export function splitQueries(db) {
  const { access, settings } = db.session;
  const cutTables = new WeakMap();
  const snapshot = async () => {
    const whole = await access.snapshot();
    for (const table of whole.catalog.tables)
      if (!cutTables.has(table))
        cutTables.set(
          table,
          table.segments.some((each) => each.deletedCount > 0) ? table : await cutTable(whole, table),
        );
    return {
      catalog: { ...whole.catalog, tables: whole.catalog.tables.map((table) => cutTables.get(table)) },
      dictionary: (id) => whole.dictionary(id),
      column: async (table, segment, index) =>
        table.segments[segment].encoded?.[index].column ?? whole.column(table, segment, index),
      deletedRows: (table, segment) => whole.deletedRows(table, segment),
      release: () => whole.release(),
    };
  };
  const session = new Session(
    { snapshot, inOrder: access.inOrder.bind(access), write: access.write.bind(access) },
    { ...settings, threads: STAND_INS },
  );
  return (sql, parameters) => session.run(() => parseOne(sql), parameters, {});
}
