// Works out how a CSV file is laid out, from its first bytes. Types are not its business.
import { LexicolError } from '../../base/errors.js';
import { fromUtf8 } from '../../base/packed-strings.js';
import { quoted } from '../../base/printable.js';
import { CsvProblem } from '../../kernels/parse.js';
import { findInvalidUtf8 } from '../cells/utf8.js';
import { distinctNames } from '../column-names.js';
import { MAX_COLUMNS, type Origin, type ReadContext } from '../format.js';
import { aboutFile, faultError } from '../place.js';
import { bestSamples, type Sample, takeSample } from './dialect.js';
import { describeProblem } from './faults.js';
import type { RowLayout, SampleRecord } from './parse-chunk.js';
import { judgeFirstRecord } from './top-rows.js';

/** Titles and header must lie within so many bytes. */
export const HEAD_BYTES = 2 ** 20;
/** Excel's line that states the delimiter. */
const SEP_LINE = /^"?sep=([^\r\n"\w\x80-\uFFFF])"?\1*[\r\n]/i;

/** The first bytes of a file as UTF-8. */
interface Head {
  readonly file: string | undefined;
  readonly bytes: Uint8Array;
  readonly isWhole: boolean;
  /** The delimiter to take if the file shows none. */
  readonly usualDelimiter: string;
}

export interface FileLayout extends RowLayout {
  readonly names: readonly string[];
  /** Where the rows start. */
  readonly bodyStart: number;
  readonly bodyLine: number;
}

type Note = (option: string, value: string | number | boolean, message: string, unusual: boolean) => void;

function endsLine(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0x0a || (bytes[at] === 0x0d && bytes[at + 1] !== 0x0a);
}

function isAllLineEnds(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0x0a || byte === 0x0d);
}

function lineAt(bytes: Uint8Array, position: number): number {
  let line = 1;
  for (let at = 0; at < position; at++) line += Number(endsLine(bytes, at));
  return line;
}

function afterLines(bytes: Uint8Array, count: number): number {
  let at = 0;
  for (let line = 0; line < count && at < bytes.length; at++) line += Number(endsLine(bytes, at));
  return at;
}

/** Samples what follows the `sep=` line and the lines that the user skips. */
function sampleHead(head: Head, context: ReadContext, note: Note): { start: number; sample: Sample } {
  const { bytes, isWhole } = head;
  const { skipLines, header = true } = context.options;
  // With no lines to skip, even this one is data. So it is in quotes and without a header, as an export writes it.
  const isData = skipLines === 0 || (header !== true && bytes[0] === 0x22);
  const stated = isData ? undefined : SEP_LINE.exec(fromUtf8(bytes.subarray(0, 256)))?.[1];
  const start = afterLines(bytes, Math.max(skipLines ?? 0, stated === undefined ? 0 : 1));
  const body = bytes.subarray(start);
  const known = context.options.delimiter ?? stated;
  const [best, rival] = known === undefined ? bestSamples(body, isWhole, context) : [];
  if (!best) return { start, sample: takeSample(body, isWhole, known ?? head.usualDelimiter, context) };
  const doubt = rival ? `, though ${quoted(rival.delimiter)} would fit too` : '';
  note(
    'delimiter',
    best.delimiter,
    `Fields are separated by ${quoted(best.delimiter)}${doubt}.`,
    doubt !== '',
  );
  return { start, sample: best };
}

function hasHeader(records: readonly SampleRecord[], context: ReadContext, note: Note): boolean {
  const { header } = context.options;
  if (header !== undefined) return header === true;
  const verdict = judgeFirstRecord(records, context.tableColumns);
  const message =
    verdict === 'values'
      ? 'The first row looks like data, so the file is read as having no header.'
      : `The first row is read as the header${verdict === 'years' ? ', with years for names' : ''}.`;
  note('header', verdict !== 'values', message, verdict === 'values' || verdict === 'years');
  return verdict !== 'values';
}

/** The count of columns, without the empty fields that trailing delimiters leave, and the count with them. */
function measureWidth(records: readonly SampleRecord[], isNamed: boolean): [number, number] {
  const [first, ...rest] = records;
  let width = first.fields.length;
  const isUnused = (index: number): boolean => records.every(({ fields }) => !fields[index]?.trim());
  const least = isNamed ? 1 : Math.max(width - 1, 1);
  while (width > least && isUnused(width - 1)) width--;
  const rowsTrail = rest.length > 0 && rest.every(({ fields }) => fields.length === width + 1);
  return [width, Math.max(first.fields.length, width + Number(rowsTrail))];
}

function checkHeader(bytes: Uint8Array, origin: Origin, start: number, record: SampleRecord): void {
  const text = bytes.subarray(start + record.start, start + record.end);
  const isInvalid = findInvalidUtf8(text) < text.length;
  if (record.problem === 0 && !isInvalid) return;
  const problem = isInvalid ? CsvProblem.invalidUtf8 : record.problem;
  const field = isInvalid ? record.fields.findIndex((name) => name.includes('\uFFFD')) : record.problemField;
  const line = lineAt(bytes, start + record.start);
  throw faultError(origin, { ...describeProblem(problem, field, record.fields.length), line });
}

function noteOddities({ trims, titles }: Sample, titleLines: number, context: ReadContext, note: Note): void {
  if (trims && context.options.trim === undefined)
    note('trim', true, 'Spaces around fields are dropped.', true);
  if (titles.length === 0) return;
  const lines = titleLines === 1 ? 'Line 1 is' : `Lines 1 to ${titleLines} are`;
  note('skipLines', titleLines, `${lines} skipped as a title: ${quoted(titles[0].fields[0])}.`, true);
}

/** Undefined for a file with nothing in it. */
export function sniffLayout(head: Head, context: ReadContext): FileLayout | undefined {
  const { file, bytes } = head;
  const { options, tableColumns } = context;
  const origin: Origin = { file, unit: 'line', isOpenEnded: false };
  const note: Note = (option, value, message, unusual) =>
    context.guess({ option, value, message: aboutFile(file, message), unusual });
  const { start, sample } = sampleHead(head, context, note);
  const { records, delimiter, trims, hasQuoting } = sample;
  const layout = (names: readonly string[], spareFields: number, bodyStart: number): FileLayout => {
    const rows = {
      delimiter,
      hasQuoting,
      trims,
      width: names.length,
      spareFields,
      skipsEmptyRows: !!options.skipEmptyRows,
    };
    return { ...rows, names, bodyStart, bodyLine: lineAt(bytes, bodyStart) };
  };

  const given = typeof options.header === 'object' ? options.header : undefined;
  const [first] = records;
  if (!first) {
    if (given) return layout(given, 0, start);
    // Without a header, the blank lines of one column are its NULLs.
    const isNarrow = options.header === false && tableColumns.length <= 1 && start < bytes.length;
    if (isNarrow && isAllLineEnds(bytes.subarray(start)))
      return layout([tableColumns.at(0) ?? 'column1'], 0, start);
    if (head.isWhole) return undefined;
    const reason = 'The first row does not end within the limit of 1 MiB. Is a quote left open?';
    throw faultError(origin, {
      code: 'LIMIT_EXCEEDED',
      line: lineAt(bytes, start),
      field: undefined,
      reason,
    });
  }
  if (first.fields.length > MAX_COLUMNS) {
    const message = `The first row has more than the limit of ${MAX_COLUMNS} columns.`;
    throw new LexicolError('LIMIT_EXCEEDED', aboutFile(file, message));
  }
  noteOddities(sample, lineAt(bytes, start + first.start) - 1, context, note);
  const isNamed = hasHeader(records, context, note);
  const [width, fullWidth] = measureWidth(records, isNamed);
  if (isNamed) {
    checkHeader(bytes, origin, start, first);
    const written = first.fields
      .slice(0, width)
      .map((name) => (tableColumns.includes(name) ? name : name.trim()));
    return layout(distinctNames(written, file, context), fullWidth - width, start + first.end);
  }
  const numbered = Array.from({ length: width }, (_, index) => `column${index + 1}`);
  const names = given ?? (tableColumns.length > 0 ? tableColumns : numbered);
  return layout(names, fullWidth > width ? Math.max(fullWidth - names.length, 0) : 0, start);
}
