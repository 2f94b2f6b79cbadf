// An answer's way into a file: batch by batch to a temporary name, which becomes the real one only at the end.
import { LexicolError } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import { printable } from '../../base/printable.js';
import type { Column } from '../../column/column.js';
import { allNull, type Batch, vectorIn } from '../../execute/vectors/batch.js';
import type { Pieces } from '../../formats/encoder.js';
import type { TableInfo } from '../../storage/catalog.js';
import type { Snapshot } from '../../storage/snapshot.js';
import { platform } from '../platform.js';
import { columnOf, type Output } from '../result.js';
import type { Reading } from '../run-query.js';
import type { ExportReport } from './options.js';
import { encoderFor, type Target } from './target.js';

export interface ExportJob {
  readonly reading: Reading;
  readonly snapshot: Snapshot;
  /** The stored table, if the answer is that table's columns. */
  readonly table: TableInfo | undefined;
  readonly target: Target;
  readonly pacer: Pacer;
  /** The store's own directory. */
  readonly storePath: string | undefined;
}

/** Adds to the export's file, or to the one that `names` lead to in its directory. */
export type Emit = (names: readonly string[], pieces: Pieces) => Promise<void>;

export interface RowSink {
  write(batch: Batch): Promise<void>;
  end(): Promise<void>;
}

/** Without a batch, the columns have no rows. */
function columnsOf(outputs: readonly Output[], batch?: Batch): Column[] {
  return outputs.map((output) =>
    columnOf(output, batch ? vectorIn(batch, output.column) : allNull(output.column.type, 0)),
  );
}

async function openSink(job: ExportJob, emit: Emit): Promise<RowSink> {
  if (job.target.kind === 'directory') return (await import('./data-set.js')).openDataSet(job, emit);
  const { outputs } = job.reading;
  const encoder = await encoderFor(job.target, columnsOf(outputs));
  return {
    write: (batch) => emit([], encoder.write(columnsOf(outputs, batch))),
    end: () => emit([], encoder.end()),
  };
}

export async function runExport(job: ExportJob): Promise<ExportReport> {
  const { reading, target, pacer, storePath } = job;
  const { outputs: host } = platform();
  if (reading.outputs.length === 0)
    throw new LexicolError('INVALID_QUERY', 'There are no columns to export.');
  if (storePath !== undefined && (await host.locateWithin(target.path, [storePath]))) {
    throw new LexicolError(
      'NOT_ALLOWED',
      `${printable(target.path)} lies inside the store. Export to another directory.`,
    );
  }
  const staging = await host.stage(target.path, target.kind);
  try {
    const sink = await openSink(job, async (names, pieces) => {
      for (const piece of pieces) {
        await staging.append(names, piece);
        await pacer.checkpoint();
      }
    });
    let rows = 0;
    for await (const batch of reading.batches) {
      await sink.write(batch);
      rows += batch.length;
    }
    await sink.end();
    await pacer.checkpoint();
    await staging.commit();
    return { rows, bytes: staging.byteCount, files: staging.fileCount };
  } catch (error) {
    await staging.abandon();
    throw error;
  }
}
