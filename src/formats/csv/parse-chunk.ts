// CSV bytes to columns. Both functions depend on their arguments alone, so any thread can run them.
import { fromUtf8, type PackedStrings } from '../../base/packed-strings.js';
import { type ParseKernels, withParseKernels } from '../../kernels/parse.js';
import type { Workspace } from '../../kernels/workspace.js';
import { MAX_COLUMNS } from '../format.js';

const MAX_CHUNK_FIELDS = 2 ** 21;
const MAX_CHUNK_FAULTS = 4096;
const FAULT_WORDS = 5;
const QUOTED = 2 ** 31;
const ADDRESS = 2 ** 30 - 1;

export interface Dialect {
  /** One ASCII character. */
  readonly delimiter: string;
  /** Whether spaces around a field, outside its quotes, are dropped. */
  readonly trims: boolean;
  /** Without it, a quote is a character like any other. */
  readonly hasQuoting: boolean;
}

export interface RowLayout extends Dialect {
  readonly width: number;
  /** How many more fields a row may have, if they are empty. */
  readonly spareFields: number;
  readonly skipsEmptyRows: boolean;
}

interface ChunkFault {
  /** A `CsvProblem`. */
  readonly problem: number;
  readonly lineOffset: number;
  /** From 0; for a wrong width, the count of fields. */
  readonly field: number;
  readonly record: string;
}

export interface ParsedChunk {
  /** The bytes of the records that were read: all, unless they have very many fields or faults. */
  readonly byteLength: number;
  readonly lineCount: number;
  readonly rowCount: number;
  readonly lineOffsets: Uint32Array;
  readonly columns: readonly { readonly cells: PackedStrings; readonly nulls: Uint8Array | null }[];
  readonly faults: readonly ChunkFault[];
}

function readFaults(words: Uint32Array, bytes: Uint8Array, input: number): ChunkFault[] {
  return Array.from({ length: words.length / FAULT_WORDS }, (_, index) => {
    const [problem, lineOffset, field, start, end] = words.subarray(index * FAULT_WORDS);
    const record = fromUtf8(bytes.subarray(start - input, end - input)).replace(/\r?\n$|\r$/, '');
    return { problem, lineOffset, field, record };
  });
}

/** Reads the rows of `bytes`, which are whole records. The result is views of `workspace`, until its next use. */
export function parseChunk(
  workspace: Workspace<ParseKernels>,
  bytes: Uint8Array,
  { delimiter, trims, hasQuoting, width, spareFields, skipsEmptyRows }: RowLayout,
): ParsedChunk {
  const { kernels, top } = workspace;
  const maxRows = Math.floor(Math.min(bytes.length, MAX_CHUNK_FIELDS) / width) + 1;
  const input = workspace.put(bytes);
  const fields = workspace.allocate(8 * (maxRows * width + spareFields));
  const lines = workspace.allocate(4 * maxRows);
  const faults = workspace.allocate(4 * FAULT_WORDS * MAX_CHUNK_FAULTS);
  const summary = workspace.allocate(16);
  kernels.setDialect(delimiter.charCodeAt(0), trims, hasQuoting, true);
  // prettier-ignore
  kernels.scanRows(
    input, input + bytes.length, width, spareFields, skipsEmptyRows,
    fields, lines, maxRows, faults, MAX_CHUNK_FAULTS, summary,
  );
  const [reached, rowCount, faultCount, lineCount] = workspace.view(Uint32Array, summary, 4);

  const allOffsets = workspace.allocate(4 * (rowCount + 1) * width);
  const allNulls = workspace.allocate(rowCount * width);
  let text = workspace.allocate(bytes.length);
  const columns = Array.from({ length: width }, (_, index) => {
    const offsetsAt = allOffsets + 4 * (rowCount + 1) * index;
    const nullsAt = allNulls + rowCount * index;
    const nullCount = kernels.gatherColumn(fields + 8 * index, width, rowCount, text, offsetsAt, nullsAt);
    const offsets = workspace.view(Uint32Array, offsetsAt, rowCount + 1);
    const cells = { bytes: workspace.view(Uint8Array, text, offsets[rowCount]), offsets };
    text += offsets[rowCount];
    return { cells, nulls: nullCount > 0 ? workspace.view(Uint8Array, nullsAt, rowCount) : null };
  });
  workspace.top = top;
  return {
    byteLength: reached - input,
    lineCount,
    rowCount,
    lineOffsets: workspace.view(Uint32Array, lines, rowCount),
    columns,
    faults: readFaults(workspace.view(Uint32Array, faults, faultCount * FAULT_WORDS), bytes, input),
  };
}

/** One record of any width, for a look at the top of a file. */
export interface SampleRecord {
  /** At most one more than `MAX_COLUMNS`. */
  readonly fields: readonly string[];
  readonly start: number;
  readonly end: number;
  /** A `CsvProblem` with quotes, or 0. */
  readonly problem: number;
  readonly problemField: number;
}

/** The first whole records of `bytes` that are not blank lines, until they have `maxFields` or are `maxRecords`. */
export function sampleRecords(
  bytes: Uint8Array,
  { delimiter, trims, hasQuoting }: Dialect,
  isLast: boolean,
  { maxRecords, maxFields }: { maxRecords: number; maxFields: number },
): SampleRecord[] {
  return withParseKernels((workspace) => {
    const capacity = MAX_COLUMNS + 1;
    const input = workspace.put(bytes);
    const fieldsAt = workspace.allocate(8 * capacity);
    const recordAt = workspace.allocate(20);
    const bounds = workspace.view(Uint32Array, fieldsAt, 2 * capacity);
    const fieldAt = (_: unknown, index: number): string => {
      const stop = bounds[2 * index + 1];
      const text = fromUtf8(bytes.subarray(bounds[2 * index] - input, (stop & ADDRESS) - input));
      return stop >= QUOTED ? text.replaceAll('""', '"') : text;
    };
    const records: SampleRecord[] = [];
    workspace.kernels.setDialect(delimiter.charCodeAt(0), trims, hasQuoting, isLast);
    for (let start = 0, seen = 0; start < bytes.length && records.length < maxRecords && seen < maxFields;) {
      workspace.kernels.scanRecord(input + start, input + bytes.length, fieldsAt, capacity, recordAt);
      const [next, count, , problem, problemField] = workspace.view(Uint32Array, recordAt, 5);
      if (next === 0) break;
      const fields = Array.from({ length: Math.min(count, capacity) }, fieldAt);
      const isBlank = count === 1 && bounds[1] < QUOTED && fields[0].trim() === '';
      if (!isBlank) records.push({ fields, start, end: next - input, problem, problemField });
      start = next - input;
      seen += isBlank ? 0 : count;
    }
    return records;
  });
}
