// Vectors and dictionaries on their way between threads. A dictionary version goes by a number, under which a worker
// keeps it, with its rank map, from one query to the next.
import { assert } from '../base/errors.js';
import { sharedCopy } from '../base/shared-memory.js';
import type { NumberArray } from '../base/typed-arrays.js';
import type { Vector } from '../column/vector.js';
import { Dictionary, type SharedDictionary } from '../dictionary/dictionary.js';
import { type ArrayCopier, keptVector, type PooledVector } from './vectors/batch.js';
import { NO_STRINGS, TextPool } from './vectors/text-pool.js';

const KEPT_DICTIONARIES = 16;

export interface Parcel extends Vector {
  readonly pool?: { readonly dictionary: number | undefined; readonly extras: readonly string[] };
}

/** The dictionaries that a job uses, by their numbers. */
export type SentDictionaries = ReadonlyMap<number, SharedDictionary>;

const numbers = new WeakMap<Dictionary, number>();
let nextNumber = 0;
/** On a worker, the versions that it has used last, the oldest first. */
const received = new Map<number, Dictionary>();

export const copyPlain: ArrayCopier = (array) => array.slice() as typeof array;

/** A structured clone of any other array would copy its whole buffer, for each worker. */
export const ensureShared: ArrayCopier = (array) =>
  array.buffer instanceof ArrayBuffer ? sharedCopy(array) : array;

/** The buffers that are not shared. Nothing else may use them. */
export function buffersOf(vectors: readonly Vector[]): ArrayBuffer[] {
  const arrays = vectors.flatMap(({ values, nulls, tail }): NumberArray[] => [
    values,
    ...(nulls ? [nulls] : []),
    ...(tail ?? []),
  ]);
  return [...new Set(arrays.flatMap(({ buffer }) => (buffer instanceof ArrayBuffer ? [buffer] : [])))];
}

/** One thread's end of one job. */
export class Parcels {
  readonly #dictionaries = new Map<number, Dictionary>();
  readonly #sentPools = new Map<TextPool, Parcel['pool']>();
  readonly #receivedPools = new Map<Parcel['pool'], TextPool>();

  constructor(readonly poolOf: (dictionary: Dictionary) => TextPool) {}

  /** On the calling thread, after all has been wrapped. */
  get sent(): SentDictionaries {
    return new Map([...this.#dictionaries].map(([number, dictionary]) => [number, dictionary.share()]));
  }

  /** On a worker, before anything is unwrapped. */
  receive(sent: SentDictionaries): this {
    for (const [number, shared] of sent) {
      const dictionary = received.get(number) ?? Dictionary.fromShared(shared);
      received.delete(number);
      received.set(number, dictionary);
      numbers.set(dictionary, number);
      this.#dictionaries.set(number, dictionary);
    }
    for (const oldest of received.keys()) if (received.size > KEPT_DICTIONARIES) received.delete(oldest);
    return this;
  }

  numberOf(dictionary: Dictionary): number {
    const number = numbers.get(dictionary) ?? nextNumber++;
    numbers.set(dictionary, number);
    this.#dictionaries.set(number, dictionary);
    return number;
  }

  dictionaryOf(number: number): Dictionary {
    const dictionary = this.#dictionaries.get(number);
    assert(dictionary, 'a job has the dictionaries that it uses');
    return dictionary;
  }

  wrap(vector: PooledVector, copy: ArrayCopier): Parcel {
    const { pool } = vector;
    if (pool && !this.#sentPools.has(pool))
      this.#sentPools.set(pool, {
        dictionary: pool.base ? this.numberOf(pool.base) : undefined,
        extras: pool.extras,
      });
    return { ...keptVector(vector, copy), pool: pool && this.#sentPools.get(pool) };
  }

  unwrap(parcel: Parcel): PooledVector {
    return { ...parcel, pool: parcel.pool && this.#poolFor(parcel.pool) };
  }

  #poolFor(sent: NonNullable<Parcel['pool']>): TextPool {
    const base = sent.dictionary === undefined ? null : this.dictionaryOf(sent.dictionary);
    const plain = base ? this.poolOf(base) : NO_STRINGS;
    if (sent.extras.length === 0) return plain;
    let pool = this.#receivedPools.get(sent);
    if (!pool) {
      this.#receivedPools.set(sent, (pool = base ? plain.fork() : new TextPool()));
      for (const text of sent.extras) pool.idOf(text);
    }
    return pool;
  }
}
