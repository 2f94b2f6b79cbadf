import { LexicolError } from '../base/errors.js';
import { printable } from '../base/printable.js';
import type { Batch, Fault, Origin } from './format.js';

export function lineOf({ firstLine, lineOffsets }: Batch, row: number): number {
  return firstLine + (lineOffsets ? lineOffsets[row] : row);
}

/** A message about a whole input, after its file's name if it has one. */
export function aboutFile(file: string | undefined, message: string): string {
  return file === undefined ? message : `${printable(file)}: ${message}`;
}

/** Such as `sales.csv, line 7, column 2`. */
export function describePlace({ file, unit }: Origin, line: number, field?: number): string {
  const place = field === undefined ? `${unit} ${line}` : `${unit} ${line}, column ${field}`;
  return file === undefined ? place : `${printable(file)}, ${place}`;
}

export function faultError(
  origin: Origin,
  { code, line, field, reason }: Omit<Fault, 'record'>,
): LexicolError {
  const place = describePlace(origin, line, field);
  const subject = origin.file === undefined ? `At ${place}` : place;
  return new LexicolError(code, `${subject}: ${reason}`, { line, column: field });
}
