// Arrow IPC files and streams, with apache-arrow supplying the values.
import fs from 'node:fs';
import path from 'node:path';
import { compressionRegistry, CompressionType, DataType, tableFromIPC } from 'apache-arrow';
import { decompress } from 'fzstd';
import lz4 from 'lz4js';
import { checkFile, spellDecimal, spellNanoseconds } from './files.js';

const PLAIN_TYPES = ['Null', 'Bool', 'Int', 'Float', 'Utf8', 'LargeUtf8', 'Utf8View', 'Dictionary'];

function valuesOf(vector) {
  const { type } = vector;
  const spelled = (spell) => [...vector].map((value, row) => (value === null ? null : spell(value, row)));
  if (PLAIN_TYPES.some((name) => DataType[`is${name}`](type))) return [...vector];
  if (DataType.isDecimal(type)) return spelled((value) => spellDecimal(BigInt(value.toString()), type.scale));
  if (DataType.isDate(type)) return spelled((time) => new Date(time).toISOString().slice(0, 10));
  if (!DataType.isTimestamp(type)) return [undefined];
  // The library's own getter rounds.
  const ticks = vector.data.flatMap((chunk) => [...chunk.values.subarray(0, chunk.length)]);
  return spelled((_, row) => spellNanoseconds(ticks[row] * 1000n ** BigInt(3 - type.unit)));
}

function columnsOf(parent, fields, prefix = '') {
  return fields.flatMap(({ name, type }, at) => {
    const vector = parent.getChildAt(at);
    if (!DataType.isStruct(type)) return [[prefix + name, valuesOf(vector)]];
    return columnsOf(vector, type.children, `${prefix}${name}.`).map(([dotted, values]) => [
      dotted,
      values.map((value, row) => (vector.isValid(row) ? value : null)),
    ]);
  });
}

/** The registry is shared with Lexicol, which must then use its own decoders. */
function readWithLibrary(file) {
  const decoders = [
    [CompressionType.LZ4_FRAME, (bytes) => lz4.decompress(bytes)],
    [CompressionType.ZSTD, (bytes) => decompress(bytes)],
  ];
  for (const [type, decode] of decoders) compressionRegistry.set(type, { decode });
  const table = tableFromIPC(fs.readFileSync(file));
  for (const [type] of decoders) compressionRegistry.set(type, {});
  return new Map(columnsOf(table, table.schema.fields));
}

export async function checkArrow(folder, check) {
  for (const name of fs.readdirSync(folder)) {
    const file = path.join(folder, name);
    await check(name, () => checkFile(file, readWithLibrary(file)));
  }
}
