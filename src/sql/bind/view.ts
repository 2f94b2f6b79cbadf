// A view is SQL text that is bound wherever it is read, with a record of what its names meant when it was made.
import { assert, LexicolError } from '../../base/errors.js';
import type { Catalog, ViewInfo, ViewSource } from '../../storage/catalog.js';
import type { Parser } from '../parse.js';
import type { SqlSource } from '../source.js';
import { outerColumns } from '../walk-plan.js';
import { Binder, StatementState } from './binder.js';
import { bindQuery } from './query.js';
import { type BoundQuery, EMPTY_SCOPE, renameColumns } from './scope.js';

/** Binds the SQL of a view. */
export class ViewBinder extends Binder {
  readonly #recorded = new Map<string, ViewSource>();

  /** `fixedSources` are those of a stored view. Without them, the view is being made. */
  constructor(
    source: SqlSource,
    statement: StatementState,
    readonly fixedSources?: readonly ViewSource[],
  ) {
    super(source, statement);
  }

  get recordedSources(): ViewSource[] {
    return [...this.#recorded.values()];
  }

  record(relation: string, { outputs }: BoundQuery): void {
    const columns = outputs.map(({ name }) => ({ written: name, name }));
    this.#recorded.set(relation, { written: relation, name: relation, columns });
  }
}

export function bindView(
  statement: StatementState,
  { sql, columnNames = [], sources }: ViewInfo,
): BoundQuery {
  const statements = statement.parse(sql);
  assert(statements.length === 1, 'a view is one query');
  const [{ node, source }] = statements;
  const binder = new ViewBinder(source, statement, sources);
  const { plan, outputs } = bindQuery(binder, EMPTY_SCOPE, node);
  return { plan, outputs: renameColumns(binder, outputs, columnNames) };
}

/** Why a view cannot be read in this catalog, or undefined if it can. */
export function viewFault(catalog: Catalog, parse: Parser, view: ViewInfo): string | undefined {
  try {
    const { plan } = bindView(new StatementState(catalog, [], parse), view);
    return outerColumns(plan).length > 0 ? 'It uses a column that would be gone.' : undefined;
  } catch (error) {
    if (error instanceof LexicolError) return error.message;
    throw error;
  }
}
