// A Parquet file's row groups as batches. hyparquet reads the footer and the page headers.
import {
  type ColumnChunk,
  type FileMetaData,
  parquetMetadata,
  parquetSchema,
  type SchemaTree,
} from 'hyparquet';
import { LexicolError } from '../../base/errors.js';
import { fromUtf8 } from '../../base/packed-strings.js';
import { printable, quoted } from '../../base/printable.js';
import { mayRound } from '../arrow/decoders.js';
import { BadValue } from '../arrow/layout.js';
import { distinctNames } from '../column-names.js';
import { type Batch, MAX_COLUMNS, type Origin, type ReadContext, type SourceColumn } from '../format.js';
import { aboutFile, faultError } from '../place.js';
import type { RandomAccess } from '../random-access.js';
import { ChunkReader } from './chunk-reader.js';
import { type Converter, converterFor, typeNameOf } from './converters.js';
import { check, readerOf, type RawValues } from './encodings.js';
import { MAX_FOOTER_BYTES } from './limits.js';

const MAX_BATCH_ROWS = 65_536;
const MAX_BATCH_VALUES = 2 ** 22;
/** The footer's length, and the magic word. */
const TAIL_BYTES = 8;
const NO_VALUES: RawValues = { count: 0, bytes: new Uint8Array(0), offsets: new Uint32Array(1) };

/** A column of the table to be: a field, or a field of a struct at any depth. */
interface Leaf {
  readonly name: string;
  readonly element: SchemaTree['element'];
  readonly maxLevel: number;
  /** Its place among a row group's chunks. */
  readonly chunkIndex: number;
}

interface WantedLeaf extends Leaf {
  readonly field: number;
  /** Absent for the type that has only NULLs. */
  readonly convert: Converter | undefined;
}

function chunkCount({ children, element }: SchemaTree): number {
  return children.reduce(
    (sum, child) => sum + chunkCount(child),
    Number(children.length === 0 && !!element.type),
  );
}

function leavesOf(root: SchemaTree): Leaf[] {
  let chunkIndex = 0;
  const walk = (node: SchemaTree, name: string, level: number): Leaf[] => {
    const { element, children } = node;
    const maxLevel = level + Number(element.repetition_type === 'OPTIONAL');
    if (element.repetition_type !== 'REPEATED' && typeNameOf(element) === 'GROUP')
      return children.flatMap((child) => walk(child, `${name}.${child.element.name}`, maxLevel));
    const leaf = { name, element, maxLevel, chunkIndex };
    chunkIndex += chunkCount(node);
    return [leaf];
  };
  return root.children.flatMap((child) => walk(child, child.element.name, 0));
}

function chooseLeaves(metadata: FileMetaData, file: string | undefined, context: ReadContext): WantedLeaf[] {
  const leaves = leavesOf(parquetSchema(metadata));
  if (leaves.length > MAX_COLUMNS)
    throw new LexicolError('LIMIT_EXCEEDED', aboutFile(file, `There are more than ${MAX_COLUMNS} columns.`));
  const names = distinctNames(
    leaves.map((leaf) => leaf.name),
    file,
    context,
  );
  return leaves.flatMap((leaf, at) => {
    const name = names[at];
    if (!context.wants(name)) return [];
    const isList = leaf.element.repetition_type === 'REPEATED';
    const type = isList ? 'LIST' : typeNameOf(leaf.element);
    const convert = isList ? undefined : converterFor(leaf.element, mayRound(name, context));
    if (convert || type === 'NULL') return { ...leaf, name, field: at + 1, convert };
    const digits = type === 'DECIMAL' ? `(${leaf.element.precision},${leaf.element.scale})` : '';
    const message =
      `Column ${quoted(name)} has the Parquet type ${type}${digits}, which no column can hold. ` +
      'Leave it out with the columns option.';
    throw new LexicolError('UNSUPPORTED', aboutFile(file, message));
  });
}

/** A file of a Hive data set lacks the columns that its directories stand for. */
function notePartitions(file: string | undefined, leaves: readonly Leaf[], context: ReadContext): void {
  for (const [, name] of file?.matchAll(/(?<=^|[/\\])([^/\\=]+)=[^/\\]*[/\\]/g) ?? []) {
    if (context.options.columns || leaves.some((leaf) => leaf.name === name)) continue;
    const message = `The directories ${quoted(`${name}=…`)} do not become a column: only what the files hold is loaded.`;
    context.guess({ option: 'columns', value: name, message, unusual: true });
  }
}

async function readFooter(random: RandomAccess): Promise<FileMetaData> {
  const { byteLength } = random;
  check(byteLength > TAIL_BYTES, 'it is too short');
  const tail = await random.readAt(byteLength - TAIL_BYTES, TAIL_BYTES);
  const magic = fromUtf8(tail.subarray(4));
  check(magic === 'PAR1', magic === 'PARE' ? 'it is encrypted' : 'it has no footer, and may be cut short');
  const footerBytes = readerOf(tail).view.getUint32(0, true) + TAIL_BYTES;
  check(footerBytes <= byteLength, 'the footer is longer than the file');
  check(footerBytes <= MAX_FOOTER_BYTES, 'the footer is larger than the limit of 256 MiB');
  const footer = await random.readAt(byteLength - footerBytes, footerBytes);
  return parquetMetadata(new Uint8Array(footer), { geoparquet: false });
}

async function openChunk(
  random: RandomAccess,
  chunk: ColumnChunk | undefined,
  leaf: WantedLeaf,
  rowCount: number,
): Promise<ChunkReader | undefined> {
  const { element, maxLevel, convert } = leaf;
  if (!convert) return undefined;
  const meta = chunk?.meta_data;
  check(
    meta && !chunk.file_path && !chunk.crypto_metadata,
    'a column is missing, encrypted or in another file',
  );
  check(
    meta.type === element.type && Number(meta.num_values) === rowCount,
    'a column does not match its row group',
  );
  // Writers put 0 for an offset that they do not have.
  const start = Math.min(
    ...[meta.dictionary_page_offset, meta.data_page_offset].map((at) => Number(at) || Infinity),
  );
  const length = Number(meta.total_compressed_size);
  check(start > 0 && length > 0 && start + length <= random.byteLength, 'a column lies outside the file');
  return new ChunkReader(await random.readAt(start, length), meta.codec, rowCount, {
    element,
    maxLevel,
    convert,
  });
}

/** `groupLine` is the row that the row group starts with. */
function takeRows(
  leaf: WantedLeaf,
  reader: ChunkReader | undefined,
  rowCount: number,
  origin: Origin,
  groupLine: number,
): SourceColumn {
  const { name, field, convert } = leaf;
  if (!convert) {
    const cells = { bytes: NO_VALUES.bytes, offsets: new Uint32Array(rowCount + 1) };
    return { kind: 'written', name, field, cells, nulls: new Uint8Array(rowCount).fill(1) };
  }
  try {
    return { kind: 'typed', name, field, ...(reader ? reader.take(rowCount) : convert(NO_VALUES)) };
  } catch (cause) {
    if (!(cause instanceof BadValue))
      throw new Error(`in column ${quoted(name)}, ${(cause as Error).message}`, { cause });
    const advice = cause.code === 'INVALID_STRING' ? ' Leave it out with the columns option.' : '';
    const reason = `Column ${quoted(name)} ${cause.message}.${advice}`;
    throw faultError(origin, { code: cause.code, line: groupLine + cause.row, field, reason });
  }
}

async function* batchesOf(
  random: RandomAccess,
  file: string | undefined,
  context: ReadContext,
): AsyncGenerator<Batch> {
  const metadata = await readFooter(random);
  const leaves = chooseLeaves(metadata, file, context);
  notePartitions(file, leaves, context);
  const origin: Origin = { file, unit: 'row', isOpenEnded: false };
  const maxRows = Math.min(MAX_BATCH_ROWS, Math.ceil(MAX_BATCH_VALUES / leaves.length));
  const batch = (
    readers: (ChunkReader | undefined)[],
    groupLine: number,
    start: number,
    rowCount: number,
  ): Batch => {
    const columns = leaves.map((leaf, at) => takeRows(leaf, readers[at], rowCount, origin, groupLine));
    return { origin, rowCount, columns, firstLine: groupLine + start, lineOffsets: null, faults: [] };
  };
  let groupLine = 1;
  yield batch([], groupLine, 0, 0);
  for (const group of metadata.row_groups.filter(({ num_rows: rows }) => rows !== 0n)) {
    const rowCount = Number(group.num_rows);
    const readers = [];
    for (const leaf of leaves)
      readers.push(await openChunk(random, group.columns[leaf.chunkIndex], leaf, rowCount));
    for (let start = 0; start < rowCount; start += maxRows)
      yield batch(readers, groupLine, start, Math.min(maxRows, rowCount - start));
    groupLine += rowCount;
  }
  check(groupLine > Number(metadata.num_rows), 'the row groups have fewer rows than the footer states');
}

export async function* readRowGroups(
  random: RandomAccess,
  file: string | undefined,
  context: ReadContext,
): AsyncGenerator<Batch> {
  try {
    yield* batchesOf(random, file, context);
  } catch (cause) {
    if (cause instanceof LexicolError) throw cause;
    const message = `The input cannot be read as Parquet: ${printable((cause as Error).message)}.`;
    throw new LexicolError('INVALID_INPUT', aboutFile(file, message), { cause });
  }
}
