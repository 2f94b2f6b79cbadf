// A directory of Parquet files:
//
//   partitionBy     year=2024/origin=SFO/part-0.parquet
//   codes           rows/[year=2024/]part-0.parquet  and  dictionaries/airport/part-0.parquet
import { LexicolError } from '../../base/errors.js';
import { quoted } from '../../base/printable.js';
import type { Column } from '../../column/column.js';
import { allNull, type Batch, type PooledVector, vectorIn } from '../../execute/vectors/batch.js';
import { take } from '../../execute/vectors/take.js';
import { ParquetEncoder } from '../../formats/parquet/write-parquet.js';
import { findStored } from '../find-stored.js';
import { columnOf, type Output } from '../result.js';
import { codeColumn, type CodedDictionary, dictionariesOf, dictionaryFile } from './code-columns.js';
import { escapeName, partitionRows } from './partitions.js';
import type { Emit, ExportJob, RowSink } from './run-export.js';

const MAX_PARTITIONS = 10_000;
/** For the unfinished row groups of all partitions together. */
const MAX_HELD_BYTES = 64 * 2 ** 20;
/** For the column chunks that the unwritten footers of all partitions describe. */
const MAX_HELD_CHUNKS = 2 ** 17;

/** A partition's latest file. */
interface PartFile {
  readonly directories: readonly string[];
  number: number;
  /** Absent until there are rows for the file. */
  encoder?: ParquetEncoder;
}

function namesOf({ directories, number }: PartFile): string[] {
  return [...directories, `part-${number}.parquet`];
}

function keysOf({ reading: { outputs }, target }: ExportJob): Output[] {
  const keys = (target.options.partitionBy ?? []).map((name) =>
    findStored(outputs, name, 'column', 'partitionBy'),
  );
  const refuse = (problem: string): LexicolError =>
    new LexicolError('INVALID_ARGUMENT', `The partitionBy option ${problem}.`);
  if (new Set(keys).size < keys.length) throw refuse('names a column twice');
  if (keys.length === outputs.length) throw refuse('names every column, and leaves none for the files');
  for (const {
    name,
    column: { type },
  } of keys) {
    // Readers ignore case, and would put the directory's value in that column's place.
    const twin = outputs.find(
      (other) => other.name !== name && other.name.toLowerCase() === name.toLowerCase(),
    );
    if (twin)
      throw refuse(`names ${quoted(name)}, which differs from ${quoted(twin.name)} only in case. Rename one`);
    if (type.kind === 'double' || type.kind === 'timestamp')
      throw refuse(
        `names ${quoted(name)}, which is a ${type.kind}. Cast it to a date, a whole number or text`,
      );
  }
  return keys;
}

class DataSet implements RowSink {
  readonly #keys: Output[];
  readonly #values: Output[];
  readonly #dictionaries: CodedDictionary[];
  readonly #files = new Map<string, PartFile>();

  constructor(
    readonly job: ExportJob,
    readonly emit: Emit,
  ) {
    this.#keys = keysOf(job);
    this.#values = job.reading.outputs.filter((output) => !this.#keys.includes(output));
    this.#dictionaries = job.target.options.codes ? dictionariesOf(job, this.#values) : [];
    if (this.#keys.length === 0) this.#encoderOf(this.#fileIn([]));
  }

  async write(batch: Batch): Promise<void> {
    const keys = this.#keys.map((key) => columnOf(key, vectorIn(batch, key.column)));
    for (const { directories, rows } of partitionRows(keys, batch.length)) {
      const file = this.#fileIn(directories);
      const selection = rows.length === batch.length ? null : Int32Array.from(rows);
      await this.emit(
        namesOf(file),
        this.#encoderOf(file).write(this.#columns(({ column }) => take(vectorIn(batch, column), selection))),
      );
      await this.job.pacer.checkpoint();
    }
    await this.#boundMemory();
  }

  async end(): Promise<void> {
    for (const file of this.#files.values()) await this.emit(namesOf(file), file.encoder?.end() ?? []);
    for (const { id, name } of this.#dictionaries)
      await this.emit(
        namesOf({ directories: ['dictionaries', escapeName(name)], number: 0 }),
        dictionaryFile(await this.job.snapshot.dictionary(id)),
      );
  }

  #columns(vectorFor: (output: Output) => PooledVector): Column[] {
    return this.#values.map((output) => {
      const dictionary = this.#dictionaries.find(({ outputs }) => outputs.includes(output));
      return dictionary
        ? codeColumn(output.name, vectorFor(output), dictionary)
        : columnOf(output, vectorFor(output));
    });
  }

  #fileIn(directories: readonly string[]): PartFile {
    const path = directories.join('/');
    let file = this.#files.get(path);
    if (file) return file;
    if (this.#files.size === MAX_PARTITIONS) {
      const message = `There are more than the limit of ${MAX_PARTITIONS} partitions. Partition by fewer values.`;
      throw new LexicolError('LIMIT_EXCEEDED', message);
    }
    file = { directories: this.job.target.options.codes ? ['rows', ...directories] : directories, number: 0 };
    this.#files.set(path, file);
    return file;
  }

  #encoderOf(file: PartFile): ParquetEncoder {
    return (file.encoder ??= new ParquetEncoder(this.#columns(({ column }) => allNull(column.type, 0))));
  }

  /** Ends the largest row groups early, and a file too once its footer has outgrown its share. */
  async #boundMemory(): Promise<void> {
    const open = [...this.#files.values()].flatMap((file) =>
      file.encoder ? { file, encoder: file.encoder } : [],
    );
    open.sort((left, right) => right.encoder.heldBytes - left.encoder.heldBytes);
    let heldBytes = open.reduce((sum, { encoder }) => sum + encoder.heldBytes, 0);
    for (const { file, encoder } of open) {
      if (heldBytes <= MAX_HELD_BYTES) return;
      heldBytes -= encoder.heldBytes;
      const endsFile = encoder.chunkCount * this.#files.size > MAX_HELD_CHUNKS;
      await this.emit(namesOf(file), endsFile ? encoder.end() : encoder.endRowGroup());
      if (endsFile) Object.assign(file, { number: file.number + 1, encoder: undefined });
    }
  }
}

export function openDataSet(job: ExportJob, emit: Emit): RowSink {
  return new DataSet(job, emit);
}
