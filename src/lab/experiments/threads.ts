// Figure 9 of the paper, on several threads.
import { type PackedStrings, packStrings, unpackStrings } from '../../base/packed-strings.js';
import { Dictionary, type DictionaryOptions, type Insertion } from '../../dictionary/dictionary.js';
import { type Column, type Setting, tabulate } from '../bench.js';
import type { Contender, Structure } from '../contender.js';
import { formatCount, type LabTable } from '../results.js';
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
