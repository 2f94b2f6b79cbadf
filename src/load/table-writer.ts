// One attempt at writing a bulk under one plan: it shapes the table, converts batches and appends them in runs.
import { sameType } from '../base/data-type.js';
import type { Pacer } from '../base/pacer.js';
import { quoted } from '../base/printable.js';
import type { Column } from '../column/column.js';
import { MAX_SEGMENT_ROWS } from '../column/segment.js';
import { pickRows } from '../formats/cells/pick-rows.js';
import { ownIds } from '../formats/cells/pick-strings.js';
import type { Fault } from '../formats/format.js';
import { faultError, lineOf } from '../formats/place.js';
import type { ColumnInfo } from '../storage/catalog.js';
import { tooLongRows } from '../storage/change/fit-length.js';
import type { AppendReport, Draft } from '../storage/draft.js';
import { findDictionary } from './column-requests.js';
import type { ColumnSurvey } from './column-survey.js';
import { type BadRow, convertColumn, nullColumn, spellValue } from './convert.js';
import { csvRecord, type RejectsFile } from './rejects.js';
import type { RowPlaces } from './row-places.js';
import { RunColumn } from './run-builder.js';
import { RunMemory } from './run-memory.js';
import { retyped } from './stored-column.js';
import type { MatchedBatch, TableSurvey } from './table-survey.js';

const RUN_ROWS = 16 * MAX_SEGMENT_ROWS;
/** Past this a run ends with its next whole segment, and past twice this at once. */
const RUN_BYTES = 96 * 2 ** 20;

/** Where a bulk goes. */
export interface Target {
  readonly draft: Draft;
  readonly table: string;
  readonly survey: TableSurvey;
  readonly pacer: Pacer;
  readonly places?: RowPlaces;
}

/** The rows that break NOT NULL or `varchar(n)`. */
function violations(column: Column, stored: ColumnInfo | undefined): BadRow[] {
  const { name, vector } = column;
  const { notNull, maxLength } = stored ?? {};
  const badRow = (row: number, reason: () => string): BadRow => ({
    row,
    describe: () => ({ code: 'CONSTRAINT_VIOLATION', reason: reason() }),
  });
  const missing =
    notNull && vector.nulls ? ownIds(vector.values.length).filter((row) => vector.nulls?.[row]) : [];
  const long = maxLength === undefined ? [] : tooLongRows(column, maxLength);
  return [
    ...Array.from(missing, (row) =>
      badRow(row, () => `Column ${quoted(name)} is NOT NULL, and the row has no value for it.`),
    ),
    ...long.map((row) =>
      badRow(
        row,
        () =>
          `${quoted(spellValue(column, row))} is too long for column ${quoted(name)}, which is varchar(${maxLength}).`,
      ),
    ),
  ];
}

export class TableWriter {
  readonly totals = { rows: 0, newStrings: 0, relabelled: 0, rejected: 0 };
  readonly planVersion: number;
  readonly #memory = new RunMemory();
  readonly #run: RunColumn[];
  #runRows = 0;
  #bytesPerRow = 0;
  #isTableShaped = false;

  constructor(
    readonly target: Target,
    readonly rejects: RejectsFile | undefined,
  ) {
    target.places?.clear();
    this.planVersion = target.survey.planVersion;
    this.#run = target.survey.columns.map(
      ({ start, plan }) => new RunColumn(start.name, plan.type, this.#memory),
    );
  }

  async write(matched: MatchedBatch): Promise<void> {
    const { columns, rowCount, kept, faults } = this.#convert(matched);
    const { origin } = matched.batch;
    const fatal = faults.find((fault) => !this.rejects || fault.isFatal);
    if (fatal) throw faultError(origin, fatal);
    await this.rejects?.add(origin, faults);
    this.target.places?.add(matched.batch, kept);
    this.totals.rejected += faults.length;
    for (let start = 0; start < rowCount;) {
      const end = Math.min(rowCount, start + MAX_SEGMENT_ROWS - (this.#runRows % MAX_SEGMENT_ROWS));
      // The first rows get just the room they need, since most bulks are small.
      const expectedRows = this.#runRows === 0 ? 0 : Math.min(RUN_ROWS, RUN_BYTES / this.#bytesPerRow);
      this.#memory.expectedGrowth = expectedRows / (this.#runRows + end - start);
      this.#run.forEach((column, index) => column.add(columns[index], start, end));
      this.#runRows += end - start;
      start = end;
      const byteLength = this.#run.reduce((sum, column) => sum + column.byteLength, 0);
      this.#bytesPerRow = byteLength / this.#runRows;
      const maxBytes = this.#runRows % MAX_SEGMENT_ROWS === 0 ? RUN_BYTES : 2 * RUN_BYTES;
      if (this.#runRows === RUN_ROWS || byteLength > maxBytes) await this.#flush();
    }
  }

  /** Appends the last run. */
  async finish(): Promise<void> {
    await this.#flush();
    this.#memory.release();
    // Values since the table was shaped may have changed what is known of a column, though not its type.
    await this.#shapeTable();
  }

  /** The batch's good rows in the table's columns, and its bad ones in order; only the first without `rejects`. */
  #convert({ batch, sources, readings }: MatchedBatch): {
    columns: Column[];
    rowCount: number;
    kept?: ArrayLike<number>;
    faults: Fault[];
  } {
    const bad = new Map<number, BadRow & { field: number | undefined }>();
    const columns = this.target.survey.columns.map(({ start, plan, rules }, index) => {
      const source = sources[index];
      const { column, badRows } = source
        ? convertColumn(start.name, source, plan, rules, readings?.[index])
        : { column: nullColumn(start.name, plan.type, batch.rowCount), badRows: [] };
      for (const badRow of [...badRows, ...violations(column, start.stored)]) {
        if (!bad.has(badRow.row)) bad.set(badRow.row, { ...badRow, field: source?.field });
      }
      return column;
    });
    if (bad.size === 0) return { columns, rowCount: batch.rowCount, faults: [...batch.faults] };
    const reported = [...bad.values()]
      .sort((left, right) => left.row - right.row)
      .slice(0, this.rejects ? bad.size : 1);
    const faults = reported.map((badRow) => {
      const { row, field } = badRow;
      const record = csvRecord(
        batch.columns.map((column) => spellValue(column, row)),
        batch.origin.delimiter,
      );
      return { ...badRow.describe(), line: lineOf(batch, row), field, record };
    });
    const kept = ownIds(batch.rowCount).filter((row) => !bad.has(row));
    return {
      columns: columns.map((column) => ({ ...column, vector: pickRows(column.vector, kept) })),
      rowCount: kept.length,
      kept,
      faults: [...batch.faults, ...faults].sort((left, right) => left.line - right.line),
    };
  }

  async #flush(): Promise<void> {
    const { draft, table, pacer } = this.target;
    if (!this.#isTableShaped) await this.#shapeTable();
    if (this.#runRows === 0) return;
    this.#count(
      await draft.append(
        table,
        this.#run.map((column) => column.take()),
        pacer,
      ),
    );
    this.totals.rows += this.#runRows;
    this.#runRows = 0;
  }

  #count({ newStrings, relabelled }: AppendReport): void {
    this.totals.newStrings += newStrings;
    this.totals.relabelled += relabelled;
  }

  #infoOf({ start, plan: { type, origin, isRespelled } }: ColumnSurvey, present?: ColumnInfo): ColumnInfo {
    const { draft } = this.target;
    const { dictionary: own, ...rest } = present ?? { name: start.name, dictionary: undefined };
    const shared = start.dictionary;
    const dictionary =
      shared === undefined ? own : (findDictionary(draft.catalog, shared) ?? draft.createDictionary(shared));
    return type.kind === 'text' && dictionary !== undefined
      ? { ...rest, type, origin, isRespelled, dictionary }
      : { ...rest, type, origin, isRespelled };
  }

  /** Makes the table, or adds and changes columns until it is as the plan has it. */
  async #shapeTable(): Promise<void> {
    const { draft, table, survey, pacer } = this.target;
    if (!survey.table && !this.#isTableShaped)
      draft.createTable(
        table,
        survey.columns.map((column) => this.#infoOf(column)),
      );
    this.#isTableShaped = true;
    for (const [index, column] of survey.columns.entries()) {
      const present = draft.table(table).columns.at(index);
      const info = this.#infoOf(column, present);
      if (!present) draft.addColumn(table, info);
      else if (!sameType(info.type, present.type) || info.dictionary !== present.dictionary) {
        this.#count(await draft.retypeColumn(table, index, info, (old) => retyped(old, info.type), pacer));
      } else if (info.origin !== present.origin || info.isRespelled !== present.isRespelled) {
        draft.setOrigin(table, index, info);
      }
    }
  }
}
