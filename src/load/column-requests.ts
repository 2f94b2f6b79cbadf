// What the options ask of columns, by name: `types`, `dictionaries` and `columns`.
import { type DataType, parseType, sameType, TEXT, typeName } from '../base/data-type.js';
import { LexicolError } from '../base/errors.js';
import { matchName } from '../base/names.js';
import { quoted } from '../base/printable.js';
import type { Catalog, ColumnInfo } from '../storage/catalog.js';
import type { ColumnStart } from './column-survey.js';
import type { LoadOptions } from './options.js';

const MAX_LISTED_NAMES = 20;

interface Request<T> {
  readonly name: string;
  readonly value: T;
  isUsed?: boolean;
}

export function listNames(names: readonly string[]): string {
  const listed = names.slice(0, MAX_LISTED_NAMES).map(quoted).join(', ');
  return names.length > MAX_LISTED_NAMES ? `${listed} and ${names.length - MAX_LISTED_NAMES} more` : listed;
}

/** The requests that mean a column. One that is spelled as another of the `siblings` means only that one. */
function take<T>(requests: readonly Request<T>[], name: string, siblings: ReadonlySet<string>): T[] {
  const found = matchName(requests, name).filter(
    (request) => request.name === name || !siblings.has(request.name),
  );
  for (const request of found) request.isUsed = true;
  return [...new Set(found.map((request) => request.value))];
}

export class ColumnRequests {
  readonly #types: Request<DataType>[];
  readonly #dictionaries: Request<string>[];
  readonly #chosen: Request<true>[] | undefined;

  constructor(
    { types = {}, dictionaries = {}, columns }: LoadOptions,
    readonly catalog: Catalog,
  ) {
    this.#types = Object.entries(types).map(([name, type]) => ({ name, value: parseType(type) }));
    this.#dictionaries = Object.entries(dictionaries).flatMap(([value, names]) =>
      names.map((name) => ({ name, value })),
    );
    this.#chosen = columns?.map((name) => ({ name, value: true }));
  }

  /** The columns that the options describe well enough to make a table without rows. */
  get describedNames(): string[] {
    return [...new Set([...this.#types, ...this.#dictionaries].map((request) => request.name))];
  }

  wants(name: string): boolean {
    return this.#chosen === undefined || take(this.#chosen, name, new Set()).length > 0;
  }

  typeOf(name: string): DataType | undefined {
    return matchName(this.#types, name)[0]?.value;
  }

  /** Checks what is asked of a column against itself and the table. `siblings` names all columns beside it. */
  resolve(
    name: string,
    siblings: ReadonlySet<string>,
    stored?: ColumnInfo,
  ): Omit<ColumnStart, 'storedShape'> {
    const [asked] = take(this.#types, name, siblings);
    const [dictionary, second] = take(this.#dictionaries, name, siblings);
    const subject = `Column ${quoted(name)}`;
    if (second !== undefined) {
      const message = `${subject} is listed under two dictionaries, ${quoted(dictionary)} and ${quoted(second)}.`;
      throw new LexicolError('INVALID_ARGUMENT', message);
    }
    const storedType = stored?.origin === 'empty' ? undefined : stored?.type;
    const known = asked ?? storedType;
    if (dictionary !== undefined && known && known.kind !== 'text') {
      throw new LexicolError(
        asked ? 'INVALID_ARGUMENT' : 'SCHEMA_MISMATCH',
        `${subject} is ${typeName(known)}, and only text can use dictionary ${quoted(dictionary)}.`,
      );
    }
    if (asked && stored?.origin === 'declared' && !sameType(asked, stored.type)) {
      const message = `${subject} was declared as ${typeName(stored.type)}, and cannot become ${typeName(asked)}.`;
      throw new LexicolError('SCHEMA_MISMATCH', message);
    }
    if (dictionary !== undefined && storedType?.kind === 'text')
      this.#checkDictionary(subject, dictionary, stored);
    const declared =
      dictionary === undefined ? (asked ?? (stored?.origin === 'declared' ? storedType : undefined)) : TEXT;
    return { name, stored, declared, dictionary };
  }

  /** Refuses a request that no column has answered to. */
  checkAllUsed(columnNames: readonly string[]): void {
    const requests = { types: this.#types, dictionaries: this.#dictionaries, columns: this.#chosen ?? [] };
    for (const [option, list] of Object.entries(requests)) {
      const unused = list.find((request) => !request.isUsed);
      if (!unused) continue;
      const known = option === 'columns' ? '' : ` The columns are ${listNames(columnNames)}.`;
      const message = `The ${option} option names ${quoted(unused.name)}, but there is no such column.${known}`;
      throw new LexicolError('UNKNOWN_COLUMN', message);
    }
  }

  #checkDictionary(subject: string, asked: string, stored: ColumnInfo | undefined): void {
    const present = this.catalog.dictionaries.find(({ id }) => id === stored?.dictionary);
    if (present && findDictionary(this.catalog, asked) === present.id) return;
    const uses =
      present?.name === undefined ? 'has a dictionary of its own' : `uses dictionary ${quoted(present.name)}`;
    throw new LexicolError(
      'SCHEMA_MISMATCH',
      `${subject} ${uses}, and cannot move to ${quoted(asked)}. A column's first bulk chooses its dictionary.`,
    );
  }
}

export function findDictionary(catalog: Catalog, name: string): number | undefined {
  const named = catalog.dictionaries.flatMap(({ id, name }) => (name === undefined ? [] : [{ id, name }]));
  const found = matchName(named, name);
  return found.length === 1 ? found[0].id : undefined;
}
