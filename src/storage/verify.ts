import { LexicolError } from '../base/errors.js';
import type { Pacer } from '../base/pacer.js';
import { quoted } from '../base/printable.js';
import { decodeIds, decodeNumbers } from '../column/decode-segment.js';
import { encodeNumbers, encodeText } from '../column/encode-segment.js';
import type { Bitmap, ColumnSummary, SegmentColumn } from '../column/segment.js';
import { Dictionary } from '../dictionary/dictionary.js';
import { checkedRanksOf } from '../dictionary/rank-map.js';
import type { Backend } from './backend.js';
import { Cache } from './cache.js';
import { hasRow, holdsNull } from './change/deleted-rows.js';
import { FileBackend } from './disk/file-backend.js';
import type { Files } from './files.js';
import { Loader } from './loader.js';
import { StateSnapshot } from './state-snapshot.js';
import type { StoredTable } from './state.js';

export interface VerifyReport {
  /** Empty if the store is sound. Each names a file, or a table's column or a dictionary. */
  readonly problems: readonly string[];
  /** The data files that were read. */
  readonly fileCount: number;
  readonly byteCount: number;
}

const DAMAGE_CODES = ['CORRUPT', 'IO_ERROR', 'NOT_A_STORE'];

/** Collects problems, so that one does not hide the next. */
class Findings {
  readonly problems = new Set<string>();

  constructor(readonly pacer: Pacer) {}

  /** `find` says what is wrong with `subject`, if anything. */
  async check(subject: string, find: () => Promise<unknown>): Promise<void> {
    await this.pacer.checkpoint();
    try {
      const fault = await find();
      if (typeof fault === 'string') this.problems.add(`${subject} ${fault}.`);
    } catch (error) {
      if (!(error instanceof LexicolError)) throw error;
      if (error.code === 'UNKNOWN_CODE')
        this.problems.add(`${subject} holds a code that its dictionary lacks.`);
      else if (DAMAGE_CODES.includes(error.code)) this.problems.add(error.message);
      else throw error;
    }
  }
}

function countRows(bitmap: Bitmap | null): number {
  let count = 0;
  if (bitmap) for (let row = 0; row < 8 * bitmap.length; row++) if (hasRow(bitmap, row)) count++;
  return count;
}

function sameSummary(left: ColumnSummary, right: ColumnSummary): boolean {
  const same = (a: number, b: number): boolean => a === b || Object.is(a, b);
  return left.nullCount === right.nullCount && same(left.min, right.min) && same(left.max, right.max);
}

/** Encodes the column's rows again, and compares the outcome with what is stored. */
function faultOfColumn(
  column: SegmentColumn,
  summary: ColumnSummary,
  rowCount: number,
  dictionary?: Dictionary,
): string | undefined {
  if ((column.kind === 'text') !== (dictionary !== undefined)) return 'is not of its type';
  const vector = column.kind === 'text' ? decodeIds(column, null, column.codes) : decodeNumbers(column, null);
  if (vector.values.length !== rowCount) return `has ${vector.values.length} rows instead of ${rowCount}`;
  if (column.kind === 'number') {
    return sameSummary(encodeNumbers(vector).summary, summary) ? undefined : 'does not match its bounds';
  }
  const again = encodeText(vector, null);
  const { codes } = again.column;
  if (codes.length !== column.codes.length || codes.some((code, id) => code !== column.codes[id])) {
    return 'has a code table that is not the codes of its rows in order';
  }
  if (dictionary) checkedRanksOf(dictionary, codes);
  return sameSummary(again.summary, summary) ? undefined : 'does not match its bounds';
}

async function checkTable(findings: Findings, snapshot: StateSnapshot, table: StoredTable): Promise<void> {
  for (const [segmentIndex, { deletedCount }] of table.segments.entries()) {
    await findings.check(`Segment ${segmentIndex} of table ${quoted(table.name)}`, async () => {
      const marked = countRows(await snapshot.deletedRows(table, segmentIndex));
      return marked === deletedCount ? undefined : `marks ${marked} deleted rows instead of ${deletedCount}`;
    });
  }
  for (const [columnIndex, info] of table.columns.entries()) {
    const subject = `Column ${quoted(info.name)} of table ${quoted(table.name)}`;
    await findings.check(subject, async () => {
      const dictionary =
        info.dictionary === undefined ? undefined : await snapshot.dictionary(info.dictionary);
      for (const [segmentIndex, { rowCount, columns }] of table.segments.entries()) {
        await findings.check(`${subject}, in segment ${segmentIndex},`, async () => {
          const column = await snapshot.column(table, segmentIndex, columnIndex);
          return faultOfColumn(column, columns[columnIndex], rowCount, dictionary);
        });
      }
      return info.notNull && (await holdsNull(snapshot, table, columnIndex))
        ? 'is NOT NULL but holds NULL'
        : undefined;
    });
  }
}

async function checkContent(findings: Findings, backend: Backend, cacheBytes: number): Promise<void> {
  const pin = await backend.pin();
  try {
    const snapshot = new StateSnapshot(pin.state, new Loader(backend, new Cache(cacheBytes)));
    for (const { id, name, stringCount } of pin.state.dictionaries) {
      await findings.check(`Dictionary ${name === undefined ? id : quoted(name)}`, async () => {
        // Sharing replays the deltas, which checks that they belong to the base.
        const { size } = Dictionary.fromShared((await snapshot.dictionary(id)).share());
        return size === stringCount ? undefined : `has ${size} strings instead of ${stringCount}`;
      });
    }
    for (const table of pin.state.tables) await checkTable(findings, snapshot, table);
  } finally {
    await pin.release();
  }
}

/** Checks a store without files. */
export async function verifyMemory(
  backend: Backend,
  cacheBytes: number,
  pacer: Pacer,
): Promise<VerifyReport> {
  const findings = new Findings(pacer);
  await checkContent(findings, backend, cacheBytes);
  return { problems: [...findings.problems], fileCount: 0, byteCount: 0 };
}

/** Opens the store anew, read-only, so that it sees the files as another process would. */
export async function verifyFiles(files: Files, cacheBytes: number, pacer: Pacer): Promise<VerifyReport> {
  const findings = new Findings(pacer);
  let fileCount = 0;
  let byteCount = 0;
  await findings.check('The store', async () => {
    const backend = await FileBackend.open(files, true);
    try {
      await findings.check('The store', () => checkContent(findings, backend, cacheBytes));
      for (const [packId, byteLength] of backend.packBytes) {
        await findings.check('The store', () => backend.packs.check(packId, byteLength, pacer));
        fileCount++;
        byteCount += byteLength;
      }
    } finally {
      await backend.close();
    }
  });
  return { problems: [...findings.problems], fileCount, byteCount };
}
