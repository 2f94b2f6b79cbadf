// A result's columns as an object or an array for each row.
//
// Many rows are built by a loop that is compiled for their shape. There V8 inlines each column's reader, allocates a
// row in one step, and learns to put rows straight among its long-lived objects.
import type { Reader } from './result-values.js';

/** Fewer values do not pay for compiling. */
const MIN_COMPILED_VALUES = 4096;
/** V8 does not optimise a much longer loop. */
const MAX_COMPILED_COLUMNS = 256;

type Loop = (rows: unknown[], ...readers: Reader[]) => void;

/** `literal` writes a row from the code of its values. Undefined where the plain way is to be taken. */
function compiledRows(
  readers: readonly Reader[],
  rowCount: number,
  literal: (values: string[]) => string,
): unknown[] | undefined {
  if (rowCount * readers.length < MIN_COMPILED_VALUES || readers.length > MAX_COMPILED_COLUMNS)
    return undefined;
  const names = readers.map((_, index) => `read${index}`);
  const row = literal(names.map((name) => `${name}(row)`));
  let loop: Loop;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    loop = new Function(
      'rows',
      ...names,
      `for (let row = 0; row < rows.length; row++) rows[row] = ${row};`,
    ) as Loop;
  } catch (error) {
    // The host forbids making code from strings.
    if (error instanceof EvalError) return undefined;
    throw error;
  }
  const rows = new Array<unknown>(rowCount);
  loop(rows, ...readers);
  return rows;
}

/** A name is the user's text, and JSON makes it one string literal. Without brackets, `__proto__` would set the prototype. */
function keyLiteral(key: string): string {
  return key === '__proto__' ? '["__proto__"]' : JSON.stringify(key);
}

export function buildObjects(
  keys: readonly string[],
  readers: readonly Reader[],
  rowCount: number,
): unknown[] {
  const compiled = compiledRows(
    readers,
    rowCount,
    (values) => `{ ${values.map((value, index) => `${keyLiteral(keys[index])}: ${value}`).join(', ')} }`,
  );
  if (compiled) return compiled;
  // Copying a template gives every row its final shape at once, and makes even `__proto__` a plain property.
  const template: Record<string, unknown> = Object.fromEntries(keys.map((key) => [key, null]));
  const rows = new Array<unknown>(rowCount);
  for (let row = 0; row < rowCount; row++) {
    const object = { ...template };
    for (let index = 0; index < keys.length; index++) object[keys[index]] = readers[index](row);
    rows[row] = object;
  }
  return rows;
}

export function buildArrays(readers: readonly Reader[], rowCount: number): unknown[][] {
  const compiled = compiledRows(readers, rowCount, (values) => `[${values.join(', ')}]`);
  if (compiled) return compiled as unknown[][];
  return Array.from({ length: rowCount }, (_, row) => readers.map((read) => read(row)));
}
