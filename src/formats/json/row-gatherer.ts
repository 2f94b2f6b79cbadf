// Spreads JSON objects over columns, one for each path of names.
import { fromUtf8, toUtf8 } from '../../base/packed-strings.js';
import { quoted } from '../../base/printable.js';
import { ByteBuilder } from '../byte-builder.js';
import { MAX_COLUMNS, type ReadContext, type SourceColumn } from '../format.js';
import { aboutFile } from '../place.js';
import { JsonColumn, Kind, mayBeTyped } from './json-column.js';
import { LikeRows, type ValueSpan } from './like-rows.js';
import { Byte, type Scanner, Stuck } from './scanner.js';

const MAX_BATCH_ROWS = 8192;
const MAX_BATCH_VALUES = 2 ** 21;
const MAX_NAME_LENGTH = 4096;

/** A place that objects have stood in. */
interface Parent {
  readonly members: Map<string, Member>;
  /** The member that the last object began with. */
  first?: Member;
}

interface Member extends Parent {
  readonly key: Uint8Array;
  readonly column: JsonColumn;
  /** The member that followed last time, and nearly always does again. That spares a string and a look-up. */
  next?: Member;
  /** The number of the last `readRow` that met it. */
  metIn: number;
}

/** Whether the builder's bytes from `start` on are the word. */
function holds({ bytes, length }: ByteBuilder, word: Uint8Array, start = 0): boolean {
  if (length - start !== word.length) return false;
  for (let at = 0; at < word.length; at++) if (bytes[start + at] !== word[at]) return false;
  return true;
}

function holdsAny(builder: ByteBuilder, words: readonly Uint8Array[], start: number): boolean {
  for (const word of words) if (holds(builder, word, start)) return true;
  return false;
}

/** An object stays whole where the user has named its column, or left it out, but none of its members. */
function spreadsObjects(name: string, context: ReadContext): boolean {
  const { columns } = context.options;
  if (!columns && !context.declaredType(name)) return true;
  const prefix = `${name.toLowerCase()}.`;
  return (columns ?? context.tableColumns).some((other) => other.toLowerCase().startsWith(prefix));
}

export class RowGatherer {
  rowCount = 0;
  readonly #root: Parent = { members: new Map() };
  readonly #columns = new Map<string, JsonColumn>();
  readonly #scratch = new ByteBuilder();
  readonly #nullWords: readonly Uint8Array[];
  readonly #likeRows: LikeRows;
  #readCount = 0;
  /** Those of the row in hand, while it can be a model for `LikeRows`. */
  #spans: ValueSpan[] | undefined;

  constructor(
    readonly scanner: Scanner,
    readonly file: string | undefined,
    readonly context: ReadContext,
  ) {
    this.#nullWords = (context.options.nullValues ?? []).map(toUtf8);
    this.#likeRows = new LikeRows(scanner);
  }

  /** Whether the rows so far have had an object under each of their names. */
  get hasOnlyObjects(): boolean {
    const { members } = this.#root;
    return members.size > 0 && [...members.values()].every(({ column }) => column.isParent);
  }

  get isFull(): boolean {
    return this.#spareRows <= 0;
  }

  get #spareRows(): number {
    return Math.min(MAX_BATCH_ROWS, Math.ceil(MAX_BATCH_VALUES / this.#columns.size)) - this.rowCount;
  }

  /** Reads one value as a row, which must then be kept or dropped, also if this throws. */
  readRow(): void {
    const { scanner } = this;
    this.#readCount++;
    this.#spans = this.#nullWords.length === 0 && this.#likeRows.isDue() ? [] : undefined;
    if (scanner.peek() === Byte.openBrace) return this.#readObject(this.#root, '', 1);
    const position = scanner.at;
    this.#skipValue(1);
    const reason = 'The row is not an object. The input must be an array of objects, or one object a line.';
    scanner.flaw = { code: 'INVALID_INPUT', position, reason };
  }

  keepRow(): void {
    this.rowCount++;
  }

  /** Reads and keeps rows like the one just kept, whose text starts at `start`, and says how many. */
  readLikeRows(start: number): number {
    if (!this.#spans?.length) return 0;
    const count = this.#likeRows.read(start, this.#spans, this.rowCount, this.#spareRows);
    this.rowCount += count;
    return count;
  }

  dropRow(): void {
    for (const column of this.#columns.values()) column.forget(this.rowCount);
  }

  /** The kept rows, valid until the next is read. */
  takeColumns(): SourceColumn[] {
    const columns = [...this.#columns.values()].flatMap((column) => {
      if (column.hasNested) this.#noteNested(column.name);
      return column.take(this.rowCount) ?? [];
    });
    this.rowCount = 0;
    return columns;
  }

  #noteNested(column: string): void {
    if (this.context.declaredType(column)) return;
    const message = aboutFile(
      this.file,
      `Column ${quoted(column)} has arrays or objects, which are kept as JSON text.`,
    );
    this.context.guess({ option: 'types', value: 'text', column, message, unusual: true });
  }

  #skipValue(depth: number): void {
    this.#scratch.length = 0;
    this.scanner.copyValue(this.#scratch, depth);
  }

  #readObject(parent: Parent, parentName: string, depth: number): void {
    const { scanner } = this;
    scanner.checkDepth(depth);
    scanner.at++;
    for (let last: Member | undefined; !scanner.accept(Byte.closeBrace);) {
      if (last) scanner.expect(Byte.comma, '"," or "}"');
      if (scanner.peek() !== Byte.quote) throw scanner.stuck('a name in double quotes');
      const position = scanner.at;
      this.#scratch.length = 0;
      scanner.readString(this.#scratch);
      let member: Member | undefined = last ? last.next : parent.first;
      if (!member || !holds(this.#scratch, member.key)) {
        member = this.#findMember(parent, parentName, position);
        if (last) last.next = member;
        else parent.first = member;
      }
      scanner.expect(Byte.colon, '":"');
      this.#readValue(member, position, depth + 1);
      last = member;
    }
  }

  #readValue(member: Member, keyPosition: number, depth: number): void {
    const { scanner } = this;
    const { column } = member;
    const first = scanner.peek();
    const isSpread = first === Byte.openBrace && column.spreadsObjects;
    const valueStart = scanner.at;
    const isNested = first === Byte.openBracket || first === Byte.openBrace;
    if (isNested && !isSpread) this.#spans = undefined;
    if (!isSpread && !column.isWanted) {
      this.#skipValue(depth);
      this.#spans?.push({ start: valueStart, end: scanner.at, column: undefined });
      return;
    }
    // The members `a.b` and `b` within `a` share a column.
    if (member.metIn === this.#readCount || (!isSpread && column.has(this.rowCount))) {
      const reason = `The row has two values for ${quoted(column.name)}.`;
      scanner.flaw ??= { code: 'INVALID_INPUT', position: keyPosition, reason };
    }
    member.metIn = this.#readCount;
    if (isSpread) {
      column.isParent = true;
      return this.#readObject(member, column.name, depth);
    }
    const { cells } = column;
    const start = cells.length;
    let kind: number = isNested ? Kind.nested : Kind.open;
    if (first === Byte.quote) {
      scanner.readString(cells);
      if (!mayBeTyped(cells.bytes, start, cells.length)) kind = Kind.text;
    } else scanner.copyValue(cells, depth);
    if (first === Byte.n || holdsAny(cells, this.#nullWords, start)) {
      cells.length = start;
      kind = Kind.null;
    }
    column.endCell(this.rowCount, kind);
    this.#spans?.push({ start: valueStart, end: scanner.at, column });
  }

  /** For the key in the scratch builder. */
  #findMember(parent: Parent, parentName: string, position: number): Member {
    const key = this.#scratch.view();
    const text = fromUtf8(key);
    let member = parent.members.get(text);
    if (member) return member;
    const field = this.#columns.size + 1;
    const name = parentName === '' ? text || `column${field}` : `${parentName}.${text}`;
    let column = this.#columns.get(name);
    if (!column && (field > MAX_COLUMNS || name.length > MAX_NAME_LENGTH)) {
      const advice =
        parentName && ` To keep ${quoted(parentName)} whole, declare it as text with the types option.`;
      const reason =
        field > MAX_COLUMNS
          ? `The objects have more than the limit of ${MAX_COLUMNS} different names.${advice}`
          : `The name ${quoted(name)} is longer than the limit of ${MAX_NAME_LENGTH} characters.`;
      throw new Stuck({ code: 'LIMIT_EXCEEDED', position, reason });
    }
    column ??= new JsonColumn(name, field, this.context.wants(name), spreadsObjects(name, this.context));
    this.#columns.set(name, column);
    member = { members: new Map(), first: undefined, next: undefined, metIn: 0, key: key.slice(), column };
    parent.members.set(text, member);
    return member;
  }
}
