/** What went wrong, as a word that programs can rely on. Later releases may add codes. */
export type ErrorCode =
  // A call or its options.
  | 'INVALID_ARGUMENT'
  | 'CANCELLED'
  | 'CLOSED'
  | 'LIMIT_EXCEEDED'
  | 'UNSUPPORTED'
  | 'NOT_ALLOWED'
  // Values and input files.
  | 'INVALID_INPUT'
  | 'INVALID_STRING'
  | 'INVALID_VALUE'
  | 'OUT_OF_RANGE'
  | 'DIVISION_BY_ZERO'
  | 'SCHEMA_MISMATCH'
  | 'CONSTRAINT_VIOLATION'
  // SQL.
  | 'SYNTAX_ERROR'
  | 'INVALID_QUERY'
  | 'UNKNOWN_TABLE'
  | 'UNKNOWN_COLUMN'
  | 'AMBIGUOUS_NAME'
  | 'TYPE_MISMATCH'
  | 'ALREADY_EXISTS'
  | 'IN_USE'
  | 'INVALID_TRANSACTION'
  // Dictionaries.
  | 'UNKNOWN_CODE'
  | 'CODE_SPACE_FULL'
  // Stores.
  | 'IO_ERROR'
  | 'NOT_A_STORE'
  | 'CORRUPT'
  | 'NEWER_FORMAT'
  | 'LOCKED'
  | 'READ_ONLY'
  // A fault in Lexicol itself.
  | 'INTERNAL';

/** Where an error lies. Its message says the same in words. */
export interface ErrorDetails {
  /** The line of the file or SQL text, or the row of other input, from 1. */
  line?: number;
  /** The field of that line, or the character of that SQL line, from 1. */
  column?: number;
  cause?: unknown;
}

/**
 * The error that Lexicol throws. The message says what went wrong, where, and what to do.
 *
 * @example
 * ```ts
 * try {
 *   await db.query('select * from missing');
 * } catch (error) {
 *   if (error instanceof LexicolError) console.log(error.code); // 'UNKNOWN_TABLE'
 * }
 * ```
 */
export class LexicolError extends Error {
  override readonly name = 'LexicolError';
  /** What went wrong. A code is stable; the wording of a message is not. */
  readonly code: ErrorCode;
  /** The line of the file or SQL text, or the row of other input, from 1. */
  declare readonly line?: number;
  /** The field of that line, or the character of that SQL line, from 1. */
  declare readonly column?: number;

  constructor(code: ErrorCode, message: string, { line, column, cause }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    if (line !== undefined) this.line = line;
    if (column !== undefined) this.column = column;
  }
}

/** Checks one of Lexicol's own invariants. Use it at batch boundaries, never on users' input. */
export function assert(condition: unknown, invariant: string): asserts condition {
  if (!condition) throw new LexicolError('INTERNAL', `Internal error, please report it: ${invariant}.`);
}

/** Whether an error is due to a value that was computed with, so that other rows might not have raised it. */
export function isValueError(error: unknown): error is LexicolError {
  return (
    error instanceof LexicolError &&
    ['INVALID_VALUE', 'OUT_OF_RANGE', 'DIVISION_BY_ZERO'].includes(error.code)
  );
}
