import { printable, quoted } from '../base/printable.js';
import { describeValue } from '../dictionary/options.js';
import { settleHeap } from '../node/lab-host.js';
import type { Contender, Structure } from './contender.js';

/** A contender gave a wrong answer, or threw. The message completes a sentence that begins with its name. */
export class WrongAnswer extends Error {}

/** A prefix, and the ranks `[start, end)` of the strings that have it. */
export interface PrefixQuery {
  readonly prefix: string;
  readonly start: number;
  readonly end: number;
}

/** Runs a contender's code. Gives the answer and the milliseconds that it took. */
async function timed<Answer>(
  method: string,
  call: () => Answer | Promise<Answer>,
): Promise<[Answer, number]> {
  const startMs = performance.now();
  try {
    const answer = await call();
    return [answer, performance.now() - startMs];
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    throw new WrongAnswer(`threw in ${method}: ${printable(message)}`);
  }
}

/**
 * One structure's life. Each method makes a call, checks the whole answer against the reference, and gives the
 * milliseconds of the call alone. Strings are named by their rank in `sorted`.
 */
export class Trial {
  /** How often a string's code has changed. */
  movedCodes = 0;
  readonly #codeOfRank: Uint32Array;
  readonly #isKnown: Uint8Array;
  /** The ranks of the inserted strings, as they arrived. */
  readonly #arrivals: Uint32Array;
  #size = 0;

  private constructor(
    readonly structure: Structure,
    readonly isOrdered: boolean,
    readonly sorted: readonly string[],
  ) {
    this.#codeOfRank = new Uint32Array(sorted.length);
    this.#isKnown = new Uint8Array(sorted.length);
    this.#arrivals = new Uint32Array(sorted.length);
  }

  static async start(contender: Contender, sorted: readonly string[]): Promise<Trial> {
    const [structure] = await timed('create', () => contender.create());
    return new Trial(structure, contender.ordered, sorted);
  }

  get findsPrefixes(): boolean {
    return this.isOrdered && this.structure.prefixRange !== undefined;
  }

  /** The time includes bringing one copy of each earlier code up to date. */
  async encode(ranks: Uint32Array): Promise<number> {
    // New copies, as if just read: the engine has cached no hash, and a structure that keeps them pays for them.
    const strings = structuredClone(Array.from(ranks, (rank) => this.sorted[rank]));
    const olderCodes = this.#codesOf(this.#arrivals.subarray(0, this.#size));
    settleHeap();
    const [codes, ms] = await timed('encode', async () => {
      const encoded = await this.structure.encode(strings);
      encoded.relabelling?.apply(olderCodes);
      return encoded.codes;
    });
    this.#takeOlder(olderCodes);
    this.#take(ranks, codes);
    if (this.isOrdered) this.#checkOrder();
    return ms;
  }

  /** This also catches two strings with one code, in a structure that keeps no order. */
  async decode(ranks: Uint32Array): Promise<number> {
    const codes = this.#codesOf(ranks);
    const [strings, ms] = await timed('decode', () => this.structure.decode(codes));
    if (!Array.isArray(strings) || strings.length !== ranks.length) {
      throw new WrongAnswer(`did not decode ${ranks.length} codes to an array of as many strings`);
    }
    ranks.forEach((rank, row) => {
      if (strings[row] === this.sorted[rank]) return;
      throw new WrongAnswer(`decoded the code of ${this.#quoted(rank)} as ${describeValue(strings[row])}`);
    });
    return ms;
  }

  /** Checks that every string so far is still there. */
  async decodeAll(): Promise<number> {
    return this.decode(this.#arrivals.subarray(0, this.#size));
  }

  /** All of `sorted` must have been encoded. */
  async findPrefixes(queries: readonly PrefixQuery[]): Promise<number> {
    const [ranges, ms] = await timed('prefixRange', () =>
      queries.map(({ prefix }) => this.structure.prefixRange?.(prefix)),
    );
    queries.forEach(({ prefix, start, end }, index) => {
      const expected =
        start < end ? `[${this.#codeOfRank[start]}, ${this.#codeOfRank[end - 1]}]` : 'undefined';
      const range: unknown = ranges[index];
      const actual = Array.isArray(range) ? `[${range.map(describeValue).join(', ')}]` : describeValue(range);
      if (actual !== expected)
        throw new WrongAnswer(`gave ${actual} for the prefix ${quoted(prefix)}, not ${expected}`);
    });
    return ms;
  }

  #quoted(rank: number): string {
    return quoted(this.sorted[rank]);
  }

  #codesOf(ranks: Uint32Array): Uint32Array {
    const codes = new Uint32Array(ranks.length);
    for (let row = 0; row < ranks.length; row++) codes[row] = this.#codeOfRank[ranks[row]];
    return codes;
  }

  #takeOlder(codes: Uint32Array): void {
    for (let index = 0; index < codes.length; index++) {
      const rank = this.#arrivals[index];
      if (this.#codeOfRank[rank] !== codes[index]) this.movedCodes++;
      this.#codeOfRank[rank] = codes[index];
    }
  }

  #take(ranks: Uint32Array, codes: unknown): void {
    if (!(codes instanceof Uint32Array) || codes.length !== ranks.length) {
      throw new WrongAnswer(`did not encode ${ranks.length} strings to { codes }, a Uint32Array of as many`);
    }
    ranks.forEach((rank, row) => {
      if (!this.#isKnown[rank]) {
        this.#isKnown[rank] = 1;
        this.#arrivals[this.#size++] = rank;
        this.#codeOfRank[rank] = codes[row];
      } else if (this.#codeOfRank[rank] !== codes[row]) {
        throw new WrongAnswer(
          `gave ${this.#quoted(rank)} two codes, ${this.#codeOfRank[rank]} and ${codes[row]}`,
        );
      }
    });
  }

  #checkOrder(): void {
    for (let rank = 0, previous = -1; rank < this.sorted.length; rank++) {
      if (!this.#isKnown[rank]) continue;
      if (previous >= 0 && this.#codeOfRank[previous] >= this.#codeOfRank[rank]) {
        throw new WrongAnswer(
          `did not give ${this.#quoted(previous)} a lower code than ${this.#quoted(rank)}`,
        );
      }
      previous = rank;
    }
  }
}
