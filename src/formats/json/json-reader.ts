// The top level of JSON input: one array of rows, or rows one after another, as in JSON Lines. It is read in
// steps of a row with all that lies before it. A step that meets the end of a chunk is undone, and taken again
// with more bytes.
import { fromUtf8 } from '../../base/packed-strings.js';
import type { Batch, Fault, Origin, ReadContext } from '../format.js';
import { faultError } from '../place.js';
import { RowGatherer } from './row-gatherer.js';
import { Byte, END, type Problem, Scanner, Stuck } from './scanner.js';

const MAX_BATCH_BYTES = 4 * 2 ** 20;
const MAX_BATCH_FAULTS = 256;

function isLineBreak(byte: number): boolean {
  return byte === Byte.lineFeed || byte === Byte.carriageReturn;
}

export class JsonReader {
  isDone = false;
  readonly #scanner = new Scanner();
  readonly #rows: RowGatherer;
  /** `lines` until a row takes more than one, and then `sequence`. */
  #layout: 'unknown' | 'array' | 'lines' | 'sequence' = 'unknown';
  /** The column of the chunk's first byte. */
  #firstColumn = 1;
  /** The last position whose column was counted, so that the faults of one long line do not each count it all. */
  #counted = { position: 0, column: 1 };
  #rowsRead = 0;
  #rowStart = 0;
  #rowLine = 1;
  #batchBytes = 0;
  #places: number[] = [];
  #faults: Fault[] = [];

  constructor(
    readonly file: string | undefined,
    context: ReadContext,
  ) {
    this.#rows = new RowGatherer(this.#scanner, file, context);
  }

  get line(): number {
    return this.#scanner.line;
  }

  /** Whether the whole input was one object of objects, as a table that is keyed by column or by row is. */
  get isKeyedTable(): boolean {
    return this.#layout !== 'array' && this.#rowsRead === 1 && this.#rows.hasOnlyObjects;
  }

  /** Returns how many bytes it has used. The next chunk must start with the rest. */
  *read(bytes: Uint8Array, isLast: boolean): Generator<Batch, number> {
    const scanner = this.#scanner;
    scanner.start(bytes);
    this.#counted = { position: 0, column: this.#firstColumn };
    while (!this.isDone) {
      const { at, line } = scanner;
      let problem: Problem | undefined;
      let wantsMore: boolean;
      try {
        wantsMore = !this.#step(isLast);
      } catch (error) {
        if (!(error instanceof Stuck)) throw error;
        this.#rows.dropRow();
        problem = error.problem;
        wantsMore = !isLast && (problem.position >= bytes.length || this.#isInUnendedLine());
      }
      if (wantsMore) {
        this.#firstColumn = this.#columnAt(at);
        scanner.line = line;
        return at;
      }
      if (problem && !this.#setLineAside(problem)) {
        yield this.#takeBatch();
        throw this.#fatalError(problem);
      }
      this.#batchBytes += scanner.at - at;
      const isFull = this.#batchBytes >= MAX_BATCH_BYTES || this.#faults.length >= MAX_BATCH_FAULTS;
      if (isFull || this.isDone || this.#rows.isFull) yield this.#takeBatch();
    }
    return bytes.length;
  }

  /** False if it takes more bytes to tell what comes. */
  #step(isLast: boolean): boolean {
    const scanner = this.#scanner;
    const { at, line } = scanner;
    const next = scanner.peek();
    if (next === END && (!isLast || this.#layout !== 'array')) return (this.isDone = isLast);
    if (this.#layout === 'unknown') {
      this.#layout = scanner.accept(Byte.openBracket) ? 'array' : 'lines';
      return true;
    }
    if (this.#layout === 'array') {
      if (scanner.accept(Byte.closeBracket)) {
        if (scanner.peek() !== END) throw scanner.stuck('nothing after the array');
        return (this.isDone = isLast);
      }
      if (this.#rowsRead > 0) scanner.expect(Byte.comma, '"," or "]"');
      scanner.peek();
    }
    this.#rowStart = scanner.at;
    this.#rowLine = scanner.line;
    scanner.flaw = undefined;
    if (this.#layout !== 'array' && next === Byte.comma)
      throw scanner.stuck('a row. Commas stand between rows only within [ and ]');
    this.#rows.readRow();
    // A row that is a bare number may go on in the next chunk.
    if (scanner.flaw && scanner.at === scanner.bytes.length && !isLast) throw scanner.stuck('more');
    this.#endRow();
    // The first row of an array has no comma before it.
    if (!scanner.flaw && (this.#layout !== 'array' || this.#rowsRead > 1)) this.#readLikeRows(at, line);
    return true;
  }

  /** The row that was just kept starts, with all that lies before it, at `start` on `line`. */
  #readLikeRows(start: number, line: number): void {
    const linesPerRow = this.#scanner.line - line;
    const count = this.#rows.readLikeRows(start);
    const [place, step] = this.#layout === 'array' ? [this.#rowsRead, 1] : [this.#rowLine, linesPerRow];
    for (let row = 1; row <= count; row++) this.#places.push(place + row * step);
    this.#rowsRead += count;
    this.#scanner.line += count * linesPerRow;
  }

  #endRow(): void {
    const { flaw, at, line } = this.#scanner;
    this.#rowsRead++;
    if (this.#layout === 'lines' && line > this.#rowLine) this.#layout = 'sequence';
    if (flaw) {
      this.#rows.dropRow();
      this.#addFault(flaw, at);
      return;
    }
    this.#rows.keepRow();
    this.#places.push(this.#layout === 'array' ? this.#rowsRead : this.#rowLine);
  }

  #addFault({ code, position, reason }: Problem, rowEnd: number): void {
    const record = fromUtf8(this.#scanner.bytes.subarray(this.#rowStart, rowEnd));
    const [line, column] = [this.#lineAt(position), this.#columnAt(position)];
    this.#faults.push(
      this.#layout === 'array'
        ? {
            code,
            line: this.#rowsRead,
            field: undefined,
            record,
            reason: `${reason} See line ${line}, column ${column}.`,
          }
        : { code, line, field: column, record, reason },
    );
  }

  #endOfRowLine(): number {
    const { bytes } = this.#scanner;
    let end = this.#rowStart;
    while (end < bytes.length && !isLineBreak(bytes[end])) end++;
    return end;
  }

  #isInUnendedLine(): boolean {
    return this.#layout === 'lines' && this.#endOfRowLine() === this.#scanner.bytes.length;
  }

  /** Only where each row has a line of its own is it known where the next row starts. */
  #setLineAside(problem: Problem): boolean {
    const scanner = this.#scanner;
    if (this.#layout !== 'lines' || problem.code === 'LIMIT_EXCEEDED') return false;
    const end = this.#endOfRowLine();
    const opensIndentedRow = fromUtf8(scanner.bytes.subarray(this.#rowStart, end)).trim() === '{';
    if (opensIndentedRow) return false;
    const isCut = problem.position >= end;
    scanner.at = end;
    scanner.line = this.#rowLine;
    this.#addFault(
      isCut ? { ...problem, position: end, reason: 'The line ends inside the row.' } : problem,
      end,
    );
    return true;
  }

  #fatalError({ code, position, reason }: Problem): Error {
    const isCut = position >= this.#scanner.bytes.length;
    return faultError(
      { file: this.file, unit: 'line', isOpenEnded: true },
      {
        code,
        line: this.#lineAt(position),
        field: this.#columnAt(position),
        reason: isCut ? `The input ends too early. ${reason}` : reason,
      },
    );
  }

  /** For a position that the scanner has passed. */
  #lineAt(position: number): number {
    const { bytes, at, line } = this.#scanner;
    return line - (fromUtf8(bytes.subarray(position, at)).match(/\r\n?|\n/g)?.length ?? 0);
  }

  /** In characters, from 1. */
  #columnAt(position: number): number {
    const { bytes } = this.#scanner;
    const known =
      position >= this.#counted.position ? this.#counted : { position: 0, column: this.#firstColumn };
    let [at, characters] = [position, 0];
    for (; at > known.position && !isLineBreak(bytes[at - 1]); at--)
      characters += Number((bytes[at - 1] & 0xc0) !== 0x80);
    this.#counted = { position, column: characters + (at > known.position ? 1 : known.column) };
    return this.#counted.column;
  }

  #takeBatch(): Batch {
    const origin: Origin = {
      file: this.file,
      unit: this.#layout === 'array' ? 'row' : 'line',
      isOpenEnded: true,
    };
    const [firstLine = 1] = this.#places;
    const lineOffsets = new Uint32Array(this.#places.length);
    for (let row = 0; row < lineOffsets.length; row++) lineOffsets[row] = this.#places[row] - firstLine;
    const { rowCount } = this.#rows;
    const batch = {
      origin,
      rowCount,
      columns: this.#rows.takeColumns(),
      firstLine,
      lineOffsets,
      faults: this.#faults,
    };
    this.#places = [];
    this.#faults = [];
    this.#batchBytes = 0;
    return batch;
  }
}
