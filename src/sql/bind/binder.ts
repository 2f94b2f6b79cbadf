import type { Node } from 'libpg-query';
import type { ErrorCode, LexicolError } from '../../base/errors.js';
import type { Catalog } from '../../storage/catalog.js';
import { ColumnMaker, type Expression } from '../expression.js';
import { SQL_LIMITS } from '../limits.js';
import type { Parser } from '../parse.js';
import type { SqlSource } from '../source.js';

/** What all parts of one statement share, the views that it reads included. */
export class StatementState {
  readonly columns = new ColumnMaker();
  /** Where each use of a column was written. */
  readonly locations = new WeakMap<Expression, number>();
  /** The statement's one reading of the clock, in microseconds. */
  readonly now = BigInt(Date.now()) * 1000n;
  highestParameter = 0;
  volatileCalls = 0;
  relationCount = 0;
  depth = 0;

  constructor(
    readonly catalog: Catalog,
    readonly parameters: readonly unknown[],
    readonly parse: Parser,
  ) {}
}

/** The words for parse-tree fields and nodes that Lexicol refuses. */
const FEATURE_NAMES: Readonly<Record<string, string>> = {
  A_ArrayExpr: 'An array',
  A_Indirection: 'Subscripting or field selection',
  NamedArgExpr: 'A named argument',
  RangeFunction: 'A function in FROM',
  RangeTableSample: 'TABLESAMPLE',
  RowExpr: 'A row value',
  SetToDefault: 'DEFAULT',
  arrayBounds: 'An array type',
  catalogname: 'A database name',
  cycle_clause: 'CYCLE',
  func_variadic: 'VARIADIC',
  intoClause: 'SELECT INTO',
  join_using_alias: 'An alias for USING',
  lateral: 'LATERAL',
  lockingClause: 'FOR UPDATE or FOR SHARE',
  search_clause: 'SEARCH',
  useOp: 'ORDER BY … USING',
};

export function nodeKind(node: Node): string {
  return Object.keys(node)[0];
}

/** Binds the parse tree of one SQL text. */
export class Binder {
  constructor(
    readonly source: SqlSource,
    readonly statement: StatementState,
  ) {}

  get columns(): ColumnMaker {
    return this.statement.columns;
  }

  error(code: ErrorCode, message: string, location?: number): LexicolError {
    return this.source.error(code, message, location);
  }

  unsupported(feature: string, location?: number): LexicolError {
    return this.error('UNSUPPORTED', `${FEATURE_NAMES[feature] ?? feature} is not supported.`, location);
  }

  unsupportedNode(node: Node): LexicolError {
    const [{ location }] = Object.values(node) as { location?: number }[];
    return this.unsupported(nodeKind(node), location);
  }

  /** Refuses a node that has any field but these, so that no clause is ever ignored. */
  allowOnly<T extends object>(node: T, fields: readonly (keyof T)[]): void {
    const other = Object.keys(node).find(
      (field) => field !== 'location' && !fields.includes(field as keyof T),
    );
    if (other !== undefined) throw this.unsupported(other, (node as { location?: number }).location);
  }

  /** Runs work that lies `levels` deeper in the statement. */
  nested<T>(work: () => T, levels = 1): T {
    this.statement.depth += levels;
    try {
      if (this.statement.depth > SQL_LIMITS.nesting) {
        throw this.error(
          'LIMIT_EXCEEDED',
          `The SQL is nested too deeply: the limit is ${SQL_LIMITS.nesting} levels.`,
        );
      }
      return work();
    } finally {
      this.statement.depth -= levels;
    }
  }

  /** The parts of a dotted name. `*` is left out. */
  names(nodes: readonly Node[] | undefined, location?: number): string[] {
    return (nodes ?? []).flatMap((node) =>
      'String' in node ? [this.source.fullName(node.String.sval ?? '', location)] : [],
    );
  }
}

/** A field that the grammar always fills, although its type says otherwise. */
export function required<T>(field: T | undefined): T {
  if (field === undefined) throw new TypeError('The parse tree lacks a required field.');
  return field;
}

export function itemsOf(node: Node | undefined): readonly Node[] {
  return node && 'List' in node ? (node.List.items ?? []) : [];
}
