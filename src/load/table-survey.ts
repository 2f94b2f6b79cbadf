// Matches an input's columns to the table's by name, and keeps the plan for the whole table.
import { LexicolError } from '../base/errors.js';
import { matchName } from '../base/names.js';
import { quoted } from '../base/printable.js';
import type { CellRequest } from '../formats/cells/read-ahead.js';
import { type Batch, type Guess, MAX_COLUMNS, type SourceColumn } from '../formats/format.js';
import { aboutFile } from '../formats/place.js';
import type { TableInfo } from '../storage/catalog.js';
import type { Snapshot } from '../storage/snapshot.js';
import { type ColumnRequests, listNames } from './column-requests.js';
import { ColumnSurvey, type DoneReading, samePlan } from './column-survey.js';
import { checkSettled, guessesOf, markFor, settledMarks } from './conventions.js';
import type { LoadOptions } from './options.js';
import { countedShape, storedShape } from './stored-column.js';

/** A batch, with its column for each of the table's that it has. */
export interface MatchedBatch {
  readonly batch: Batch;
  readonly sources: readonly (SourceColumn | undefined)[];
  readonly readings?: readonly (DoneReading | undefined)[];
}

export class TableSurvey {
  /** The table's columns in order, then the new ones. */
  readonly columns: ColumnSurvey[] = [];
  /** Goes up whenever the plan changes, which makes rows that were converted before it useless. */
  planVersion = 0;
  /** By the input's spelling. */
  readonly #indexes = new Map<string, number>();
  readonly #countedColumns = new Set<number>();
  #first: Batch['origin'] | undefined;

  /** `table` is the one that `snapshot` has before the bulk, if any. */
  constructor(
    readonly snapshot: Snapshot,
    readonly table: TableInfo | undefined,
    readonly requests: ColumnRequests,
    readonly options: LoadOptions,
  ) {
    const names = new Set(table?.columns.map((column) => column.name));
    table?.columns.forEach((stored, index) => {
      const start = requests.resolve(stored.name, names, stored);
      const shape = stored.origin === 'inferred' && !start.declared ? storedShape(table, index) : undefined;
      this.columns.push(new ColumnSurvey({ ...start, storedShape: shape }, options));
    });
  }

  get #names(): string[] {
    return this.columns.map((column) => column.start.name);
  }

  /** `name` is in the input's spelling. */
  likelyRequest(name: string): CellRequest | undefined {
    const index = this.#indexes.get(name);
    return index === undefined ? undefined : this.columns[index].likelyRequest;
  }

  match(batch: Batch): MatchedBatch {
    const wanted = batch.columns.filter(({ name }) => this.#indexes.has(name) || this.requests.wants(name));
    if (wanted.some(({ name }) => !this.#indexes.has(name))) this.#placeColumns(wanted, batch);
    const sources = this.columns.map((): SourceColumn | undefined => undefined);
    for (const column of wanted) {
      const index = this.#indexes.get(column.name) as number;
      const other = sources[index];
      if (other) {
        const message = `${quoted(other.name)} and ${quoted(column.name)} both mean column ${quoted(this.#names[index])}.`;
        throw new LexicolError('AMBIGUOUS_NAME', aboutFile(batch.origin.file, message));
      }
      sources[index] = column;
    }
    if (!this.#first && !batch.origin.isOpenEnded && !this.options.addColumns)
      this.requests.checkAllUsed(this.#names);
    this.#first ??= batch.origin;
    return { batch, sources };
  }

  /** Takes a batch's values into account. Each batch must come here once. */
  async observe(batch: Batch): Promise<MatchedBatch> {
    const { sources } = this.match(batch);
    const readings = sources.map((source, index) => source && this.columns[index].observe(source, batch));
    for (const [index, column] of this.columns.entries()) {
      const mayTurnExact = column.start.storedShape && column.start.stored?.type.kind === 'double';
      if (!this.table || !mayTurnExact || !column.isPastDouble || this.#countedColumns.has(index)) continue;
      column.storedShape = await countedShape(this.snapshot, this.table, index);
      this.#countedColumns.add(index);
    }
    const settled = settledMarks(this.columns);
    for (const column of this.columns) {
      const plan = column.decide(markFor(column, settled));
      if (!samePlan(plan, column.plan)) this.planVersion++;
      column.plan = plan;
    }
    return { batch, sources, readings };
  }

  /** After the last batch: refuses what is still in doubt, and lists what was guessed. */
  conclude(): Guess[] {
    if (this.columns.length === 0)
      this.#addColumns(this.requests.describedNames, this.requests.describedNames);
    this.requests.checkAllUsed(this.#names);
    if (this.columns.length === 0) {
      throw new LexicolError('INVALID_INPUT', 'The input is empty, so it has no columns to make a table of.');
    }
    this.#checkKeyIsGiven();
    const settled = settledMarks(this.columns);
    for (const column of this.columns) checkSettled(column, settled);
    return this.columns.flatMap((column) => guessesOf(column, this.options));
  }

  /** A key that the input lacks would be NULL, and replace the wrong rows. */
  #checkKeyIsGiven(): void {
    if (this.#indexes.size === 0) return;
    const given = [...this.#indexes.values()].map((index) => this.columns[index].start);
    const lacking = this.options.replaceBy?.find(
      (name) => matchName(given, name).length === 0 && matchName(this.table?.columns ?? [], name).length > 0,
    );
    if (lacking === undefined) return;
    const message = `The replaceBy option names ${quoted(lacking)}, but the bulk has no such column.`;
    throw new LexicolError('SCHEMA_MISMATCH', message);
  }

  #placeColumns(columns: readonly SourceColumn[], { origin }: Batch): void {
    const names = columns.map((column) => column.name);
    const spelled = new Set(names);
    const known = this.#names.map((name, index) => ({ name, index }));
    const unknown: string[] = [];
    for (const name of names.filter((name) => !this.#indexes.has(name))) {
      const found = matchName(known, name).filter((other) => other.name === name || !spelled.has(other.name));
      if (found.length > 1) {
        const message = `Column ${quoted(name)} could mean any of ${listNames(found.map((other) => other.name))}.`;
        throw new LexicolError('AMBIGUOUS_NAME', aboutFile(origin.file, message));
      }
      if (found.length === 1) this.#indexes.set(name, found[0].index);
      else unknown.push(name);
    }
    const isFirstInput = !this.table && (this.#first ?? origin).file === origin.file;
    if (unknown.length > 0 && !isFirstInput && !this.options.addColumns) {
      const message =
        `The table has no column ${listNames(unknown)}; it has ${listNames(this.#names)}. ` +
        'Set the addColumns option to add new columns, or choose columns with the columns option.' +
        (origin.delimiter !== undefined && unknown.length === names.length
          ? ' If the first row is data, turn the header option off.'
          : '');
      throw new LexicolError('SCHEMA_MISMATCH', aboutFile(origin.file, message));
    }
    this.#addColumns(unknown, names);
  }

  #addColumns(names: readonly string[], inputNames: readonly string[]): void {
    if (this.columns.length + names.length > MAX_COLUMNS) {
      throw new LexicolError('LIMIT_EXCEEDED', `A table can have at most ${MAX_COLUMNS} columns.`);
    }
    const siblings = new Set([...this.#names, ...inputNames]);
    for (const name of names) {
      if (!name.isWellFormed())
        throw new LexicolError('INVALID_STRING', `The name ${quoted(name)} holds a lone surrogate.`);
      this.#indexes.set(name, this.columns.length);
      this.columns.push(new ColumnSurvey(this.requests.resolve(name, siblings), this.options));
      this.planVersion++;
    }
  }
}
