// Arrow tables and record batches to batches.
import { LexicolError } from '../../base/errors.js';
import { printable, quoted } from '../../base/printable.js';
import { distinctNames } from '../column-names.js';
import { type Batch, MAX_COLUMNS, type Origin, type ReadContext, type SourceColumn } from '../format.js';
import { aboutFile, faultError } from '../place.js';
import { decoderFor, emptyChunk, mayRound } from './decoders.js';
import {
  type ArrowChunk,
  type ArrowField,
  type ArrowRows,
  type ArrowType,
  BadValue,
  type Slice,
  sliceOf,
  TypeId,
} from './layout.js';

const MAX_BATCH_ROWS = 65_536;
const MAX_BATCH_VALUES = 2 ** 22;

/** A column of the table to be: a field, or a field of a struct at any depth. */
interface Leaf {
  readonly name: string;
  readonly type: ArrowType;
  /** Its index among the children, level by level. */
  readonly path: readonly number[];
}

function leavesOf(fields: readonly ArrowField[], prefix = '', parentPath: readonly number[] = []): Leaf[] {
  return fields.flatMap(({ name, type }, index) => {
    const leaf = { name: prefix + name, type, path: [...parentPath, index] };
    return type.typeId === TypeId.struct ? leavesOf(type.children, `${leaf.name}.`, leaf.path) : [leaf];
  });
}

type ColumnReader = (rows: ArrowChunk, start: number, count: number, firstLine: number) => SourceColumn;

function columnReader(
  { name, type, path }: Leaf,
  field: number,
  origin: Origin,
  context: ReadContext,
): ColumnReader {
  if (type.typeId === TypeId.null) {
    return (_rows, _start, count) => {
      const cells = { bytes: new Uint8Array(0), offsets: new Uint32Array(count + 1) };
      return { kind: 'written', name, field, cells, nulls: new Uint8Array(count).fill(1) };
    };
  }
  const decode = decoderFor(type, mayRound(name, context));
  if (!decode) {
    const message =
      `Column ${quoted(name)} has the Arrow type ${printable(type.toString())}, which no column can hold. ` +
      'Leave it out with the columns option.';
    throw new LexicolError('UNSUPPORTED', aboutFile(origin.file, message));
  }
  return (rows, start, count, firstLine) => {
    try {
      let slice: Slice = { chunk: rows, start, count, nulls: null };
      for (const index of path) slice = sliceOf(slice.chunk.children[index], start, count, slice.nulls);
      return { kind: 'typed', name, field, ...decode(slice) };
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      const reason = `Column ${quoted(name)} ${error.message}.`;
      throw faultError(origin, { code: error.code, line: firstLine + error.row, field, reason });
    }
  };
}

/** Reads the tables or record batches of one input in turn. */
export class ArrowReader {
  readonly #origin: Origin;
  #fields: readonly ArrowField[] | undefined;
  #readers: ColumnReader[] = [];
  #nextLine = 1;

  constructor(
    file: string | undefined,
    readonly context: ReadContext,
  ) {
    this.#origin = { file, unit: 'row', isOpenEnded: false };
  }

  *read({ schema, data }: ArrowRows): Generator<Batch> {
    this.#useFields(schema.fields);
    const maxRows = Math.min(MAX_BATCH_ROWS, Math.ceil(MAX_BATCH_VALUES / this.#readers.length));
    const chunks = [data].flat().filter((rows) => rows.length > 0);
    if (chunks.length === 0) {
      const children = schema.fields.map((field) => emptyChunk(field.type));
      if (children.length > 0) yield this.#batch({ ...children[0], children }, 0, 0);
    }
    for (const rows of chunks) {
      for (let start = 0; start < rows.length; start += maxRows) {
        yield this.#batch(rows, start, Math.min(maxRows, rows.length - start));
      }
    }
  }

  #batch(rows: ArrowChunk, start: number, rowCount: number): Batch {
    const firstLine = this.#nextLine;
    this.#nextLine += rowCount;
    const columns = this.#readers.map((read) => read(rows, start, rowCount, firstLine));
    return { origin: this.#origin, rowCount, columns, firstLine, lineOffsets: null, faults: [] };
  }

  #useFields(fields: readonly ArrowField[]): void {
    const isKnown = (field: ArrowField, at: number): boolean =>
      field.name === fields[at].name && field.type === fields[at].type;
    if (this.#fields?.length === fields.length && this.#fields.every(isKnown)) return;
    const leaves = leavesOf(fields);
    const { file } = this.#origin;
    if (leaves.length > MAX_COLUMNS) {
      throw new LexicolError(
        'LIMIT_EXCEEDED',
        aboutFile(file, `There are more than ${MAX_COLUMNS} columns.`),
      );
    }
    const names = distinctNames(
      leaves.map((leaf) => leaf.name),
      file,
      this.context,
    );
    this.#readers = leaves.flatMap((leaf, at) =>
      this.context.wants(names[at])
        ? columnReader({ ...leaf, name: names[at] }, at + 1, this.#origin, this.context)
        : [],
    );
    this.#fields = fields;
  }
}
