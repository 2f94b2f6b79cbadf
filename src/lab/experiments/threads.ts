// Figure 9 of the paper, on several threads.
import { LexicolError } from '../../base/errors.js';
import { Pacer } from '../../base/pacer.js';
import { type PackedStrings, packStrings, unpackStrings } from '../../base/packed-strings.js';
import { formatCount } from '../../base/printable.js';
import { Dictionary, type DictionaryOptions, type Insertion } from '../../dictionary/dictionary.js';
import { insertBulk, UNIT_BYTES } from '../../dictionary/parallel/insert-bulk.js';
import { weightOf } from '../../dictionary/parallel/shared-strings.js';
import { WorkerPool } from '../../node/worker-pool.js';
import { type Column, type Setting, tabulate } from '../bench.js';
import type { Contender, Structure } from '../contender.js';
import type { LabTable } from '../results.js';
import type { Trial } from '../trial.js';
import { ranksFrom } from '../workload/workload.js';

/** Encodes bulks on a fixed number of threads. */
export interface ThreadedEncoder {
  /** Does what `dictionary.insert(strings)` does. It must use its threads, however small the bulk. */
  insert(dictionary: Dictionary, strings: PackedStrings): Promise<Insertion>;
  close(): Promise<void>;
}

export type StartEncoder = (threads: number) => ThreadedEncoder | Promise<ThreadedEncoder>;

const THREAD_COUNTS = [1, 2, 4, 8, 16];
const UNITS_PER_THREAD = 4;
/** Longer than any pause between two timed inserts. */
const IDLE_MS = 3_600_000;

/** The encoder of a store's loads, with units small enough for every thread to get some. */
export async function startPooledEncoder(count: number): Promise<ThreadedEncoder> {
  const pool = new WorkerPool(count, { idleMs: IDLE_MS });
  if ((await pool.start()) < count) {
    await pool.close();
    throw new LexicolError(
      'UNSUPPORTED',
      `${count} threads cannot be started here. Leave out the experiment "scale".`,
    );
  }
  return {
    insert(dictionary, strings) {
      const unitBytes = Math.min(UNIT_BYTES, weightOf(strings) / (UNITS_PER_THREAD * count));
      return insertBulk(dictionary, strings, { threads: pool, pacer: new Pacer(), unitBytes });
    },
    close: () => pool.close(),
  };
}

class ThreadedDictionary implements Structure {
  /** The time of the last insert alone: turning JavaScript strings into UTF-8 is work for one thread. */
  insertMs = 0;
  #dictionary: Dictionary;

  constructor(
    readonly encoder: ThreadedEncoder,
    options: DictionaryOptions,
  ) {
    this.#dictionary = Dictionary.empty(options);
  }

  async encode(strings: readonly string[]): Promise<Insertion> {
    const packed = packStrings(strings);
    const startMs = performance.now();
    const insertion = await this.encoder.insert(this.#dictionary, packed);
    this.insertMs = performance.now() - startMs;
    this.#dictionary = insertion.dictionary;
    return insertion;
  }

  decode(codes: Uint32Array): string[] {
    return unpackStrings(this.#dictionary.decodeCodes(codes));
  }
}

export async function threads(
  { bench, workload: { sorted }, random }: Setting,
  startEncoder: StartEncoder,
  cores: number,
): Promise<LabTable[]> {
  const bulk = random.shuffle(ranksFrom(0, sorted.length));
  const columns: Column[] = [];
  for (const count of THREAD_COUNTS.filter((count) => count <= cores)) {
    const encoder = await startEncoder(count);
    const contenders = (['array-trie', 'prefix-tree'] as const).map((index): Contender => ({
      name: `Lexicol ${index}`,
      ordered: true,
      create: () => new ThreadedDictionary(encoder, { index }),
    }));
    const comparison = {
      step: `threads: ${count}`,
      contenders,
      sorted,
      async run(trial: Trial): Promise<number[]> {
        await trial.encode(bulk);
        await trial.decode(bulk);
        return [(trial.structure as ThreadedDictionary).insertMs];
      },
    };
    try {
      // New threads have yet to start and compile.
      await bench.compare({ ...comparison, step: `${comparison.step}, warm-up`, once: true });
      columns.push([String(count), await bench.compare(comparison), 0]);
    } finally {
      await encoder.close();
    }
  }
  const note = `${formatCount(bulk.length)} distinct strings, already UTF-8, into an empty dictionary.`;
  return [
    { id: 'threads', title: 'Threads (figure 9)', note, unit: 'ms', axis: 'threads', ...tabulate(columns) },
  ];
}
