// One column of one row group: perhaps a dictionary page, then data pages. Each follows its Thrift header:
//
//   version 1   compressed(u32 length, definition levels, values)
//   version 2   repetition levels, definition levels, compressed(values)
//
// A row whose definition level is below the column's greatest is NULL, and has no value.
import crc32 from 'crc-32';
import type { CompressionCodec, SchemaElement } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import type { PageHeader } from 'hyparquet/src/types.js';
import { zeroNulls } from '../../column/decode-segment.js';
import { concatVectors, nullVector, sliceVector, vectorOf } from '../../column/vector.js';
import type { Decoded } from '../arrow/decoders.js';
import { BadValue } from '../arrow/layout.js';
import { pickRows } from '../cells/pick-rows.js';
import { joinStrings, ownIds, ownIdVector, pickStrings } from '../cells/pick-strings.js';
import type { Converter } from './converters.js';
import { check, isOneRun, readerOf, readHybrid, readRaw } from './encodings.js';
import { MAX_PAGE_BYTES, MAX_PAGE_ROWS } from './limits.js';

export interface ColumnLayout {
  readonly element: SchemaElement;
  /** How many fields on its path are optional. */
  readonly maxLevel: number;
  readonly convert: Converter;
}

interface DataPage {
  readonly rowCount: number;
  readonly encoding: string;
  readonly levels: Uint8Array;
  readonly values: Uint8Array;
}

function areBelow(ids: Int32Array, limit: number): boolean {
  for (let index = 0; index < ids.length; index++) if (ids[index] >>> 0 >= limit) return false;
  return true;
}

/** The rows of a page, given for each row that is not NULL its place among `values`. */
function spread(values: Decoded, places: Int32Array, nulls: Uint8Array | null): Decoded {
  if (places.length === 0) return { ...values, vector: nullVector(values.type, nulls?.length ?? 0) };
  let ids = places;
  if (nulls) {
    ids = new Int32Array(nulls.length);
    for (let row = 0, next = 0; row < ids.length; row++) if (!nulls[row]) ids[row] = places[next++];
  }
  if (values.strings) return { ...values, vector: vectorOf(ids, nulls) };
  const picked = pickRows(values.vector, ids);
  for (const terms of [picked.values, ...(picked.tail ?? [])]) zeroNulls(terms, nulls);
  return { ...values, vector: { ...picked, nulls } };
}

function joinPieces(pieces: readonly Decoded[]): Decoded {
  // Unsigned values are BIGINT in a page where they all fit.
  const widest = pieces.find(({ type }) => type.kind === 'decimal') ?? pieces[0];
  const vector = concatVectors(
    widest.type,
    pieces.map((piece) => piece.vector),
  );
  if (pieces.every(({ strings }) => strings === widest.strings)) return { ...widest, vector };
  const parts = pieces.flatMap(({ strings, vector: { values, nulls } }) =>
    strings ? pickStrings(strings, values, nulls) : [],
  );
  return { ...widest, vector: ownIdVector(vector.values.length, vector.nulls), strings: joinStrings(parts) };
}

/** Holds one page in decoded form at a time. The row of a `BadValue` counts from the start of the row group. */
export class ChunkReader {
  #position = 0;
  #dictionary: Decoded | undefined;
  #page: Decoded | undefined;
  #takenOfPage = 0;
  #decodedRows = 0;

  constructor(
    readonly bytes: Uint8Array,
    readonly codec: CompressionCodec,
    readonly rowCount: number,
    readonly layout: ColumnLayout,
  ) {}

  /** The next rows; at least one. */
  take(rowCount: number): Decoded {
    const pieces: Decoded[] = [];
    while (rowCount > 0) {
      if (!this.#page || this.#takenOfPage === this.#page.vector.values.length) {
        this.#page = this.#nextPage();
        this.#takenOfPage = 0;
      }
      const vector = sliceVector(this.#page.vector, this.#takenOfPage, this.#takenOfPage + rowCount);
      pieces.push({ ...this.#page, vector });
      this.#takenOfPage += vector.values.length;
      rowCount -= vector.values.length;
    }
    return joinPieces(pieces);
  }

  #nextPage(): Decoded {
    for (;;) {
      const reader = readerOf(this.bytes.subarray(this.#position));
      check(reader.view.byteLength > 0, 'there are fewer values than rows');
      const header = parquetHeader(reader);
      const start = this.#position + reader.offset;
      const body = this.bytes.subarray(start, (this.#position = start + header.compressed_page_size));
      check(body.length === header.compressed_page_size, 'a page goes past its column');
      check(header.uncompressed_page_size <= MAX_PAGE_BYTES, 'a page is larger than the limit of 1 GiB');
      check(header.crc === undefined || header.crc === crc32.buf(body), 'a page fails its checksum');
      if (header.dictionary_page_header) {
        const page = this.#decompress(body, header.uncompressed_page_size);
        this.#dictionary = this.#convert(page, header.dictionary_page_header.num_values, 'PLAIN', () => 0);
      } else if (header.type !== 'INDEX_PAGE') return this.#decode(this.#split(header, body));
    }
  }

  #decompress(bytes: Uint8Array, byteLength: number): Uint8Array {
    return byteLength === 0 ? new Uint8Array(0) : decompressPage(bytes, byteLength, this.codec, compressors);
  }

  #split(
    { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size }: PageHeader,
    body: Uint8Array,
  ): DataPage {
    if (second) {
      const start = second.repetition_levels_byte_length;
      const end = start + second.definition_levels_byte_length;
      const rest = body.subarray(end);
      const values = second.is_compressed ? this.#decompress(rest, size - end) : rest;
      return {
        rowCount: second.num_values,
        encoding: second.encoding,
        levels: body.subarray(start, end),
        values,
      };
    }
    check(first, 'a page is of an unknown kind');
    const page = this.#decompress(body, size);
    const hasLevels = this.layout.maxLevel > 0;
    check(!hasLevels || first.definition_level_encoding === 'RLE', 'NULLs are in an obsolete encoding');
    const end = hasLevels ? 4 + readerOf(page).view.getUint32(0, true) : 0;
    return {
      rowCount: first.num_values,
      encoding: first.encoding,
      levels: page.subarray(4, end),
      values: page.subarray(end),
    };
  }

  #nullsOf({ levels, rowCount }: DataPage): { nulls: Uint8Array | null; count: number } {
    const { maxLevel } = this.layout;
    if (maxLevel === 0 || isOneRun(levels, maxLevel, rowCount)) return { nulls: null, count: rowCount };
    const definitions = readHybrid(levels, 32 - Math.clz32(maxLevel), rowCount);
    const nulls = new Uint8Array(rowCount);
    let count = rowCount;
    for (let row = 0; row < rowCount; row++) count -= nulls[row] = Number(definitions[row] < maxLevel);
    return { nulls: count < rowCount ? nulls : null, count };
  }

  #decode(page: DataPage): Decoded {
    const { rowCount, encoding, values } = page;
    check(rowCount >= 0 && this.#decodedRows + rowCount <= this.rowCount, 'there are more values than rows');
    check(rowCount <= MAX_PAGE_ROWS, `a page has more than the limit of ${MAX_PAGE_ROWS} rows`);
    const { nulls, count } = this.#nullsOf(page);
    let rows: Decoded;
    if (count > 0 && (encoding === 'RLE_DICTIONARY' || encoding === 'PLAIN_DICTIONARY')) {
      const dictionary = this.#dictionary;
      check(dictionary, 'the dictionary page is missing');
      const ids = readHybrid(values.subarray(1), values[0], count);
      check(areBelow(ids, dictionary.vector.values.length), 'an index is outside its dictionary');
      rows = spread(dictionary, ids, nulls);
    } else {
      const rowOf = (index: number): number =>
        nulls?.findIndex((isNull) => !isNull && index-- === 0) ?? index;
      const present = this.#convert(values, count, encoding, rowOf);
      rows = nulls ? spread(present, ownIds(count), nulls) : present;
    }
    this.#decodedRows += rowCount;
    return rows;
  }

  #convert(page: Uint8Array, count: number, encoding: string, rowOf: (index: number) => number): Decoded {
    const raw = readRaw(page, count, encoding, this.layout.element);
    check(raw, `the encoding ${encoding} is not one of its type`);
    try {
      return this.layout.convert(raw);
    } catch (error) {
      if (!(error instanceof BadValue)) throw error;
      throw new BadValue(this.#decodedRows + rowOf(error.row), error.message, error.code);
    }
  }
}
