// Parquet files, with hyparquet's own row reader supplying the values, and `<name>_expect.csv` where there is one.
import fs from 'node:fs';
import path from 'node:path';
import { parquetMetadata, parquetReadObjects, parquetSchema } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { checkFile, spellDecimal, spellNanoseconds } from './files.js';

const parsers = {
  timestampFromMilliseconds: (millis) => spellNanoseconds(millis * 1_000_000n),
  timestampFromMicroseconds: (micros) => spellNanoseconds(micros * 1000n),
  timestampFromNanoseconds: spellNanoseconds,
  dateFromDays: (days) => new Date(days * 86_400_000).toISOString().slice(0, 10),
};

function columnsOf({ element, children }, values, name) {
  const isStruct = children.length > 0 && !element.converted_type && !element.logical_type;
  if (element.repetition_type === 'REPEATED' || (children.length > 0 && !isStruct))
    return [[name, [undefined]]];
  if (isStruct) {
    return children.flatMap((child) => {
      const own = child.element.name;
      return columnsOf(
        child,
        values.map((value) => value?.[own] ?? null),
        name === '' ? own : `${name}.${own}`,
      );
    });
  }
  if (element.converted_type !== 'DECIMAL') return [[name, values]];
  // The library gives a decimal as a double.
  const { scale = 0 } = element;
  return [
    [
      name,
      values.map((value) =>
        value === null ? null : spellDecimal(BigInt(Math.round(value * 10 ** scale)), scale),
      ),
    ],
  ];
}

async function readWithLibrary(location) {
  const file = new Uint8Array(fs.readFileSync(location)).buffer;
  const rows = await parquetReadObjects({ file, compressors, parsers });
  const { children } = parquetSchema(parquetMetadata(file));
  return new Map(columnsOf({ element: {}, children }, rows, ''));
}

/** In these files every value is text in quotes, on one line. */
function readExpectation(location) {
  const fieldsOf = (line) => [...`${line},`.matchAll(/(?:"([^"]*)")?,/g)].map(([, text]) => text ?? null);
  const [names, ...rows] = fs.readFileSync(location, 'utf8').trimEnd().split(/\r?\n/).map(fieldsOf);
  return new Map(names.map((name, at) => [name, rows.map((row) => row[at])]));
}

export async function checkParquet(folder, check) {
  for (const name of fs.readdirSync(folder)) {
    const location = path.join(folder, name);
    const file = location.replace(/_expect\.csv$/, '.parquet');
    await check(name, async () =>
      checkFile(file, file === location ? await readWithLibrary(file) : readExpectation(location)),
    );
  }
}
