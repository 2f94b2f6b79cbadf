import { memoise } from '../../base/memoise.js';
import type { Dictionary } from '../../dictionary/dictionary.js';
import { translateRanks } from '../../dictionary/translate.js';
import { type PooledVector, poolOf } from './batch.js';
import { NO_STRINGS, type TextPool } from './text-pool.js';

/** From `find`: the pool lacks this string. It differs from -1, which key tables use for NULL. */
const ABSENT = -2;
/** Added to an id in a table of translations, so that 0 can mean "not yet known". */
const KNOWN = 3;

/** For each rank of `from`, its rank in `to`, or ~(its place there). One merge, kept while both versions live. */
export const translation: (from: Dictionary) => (to: Dictionary) => Int32Array = memoise((from) =>
  memoise((to) => translateRanks(from, to)),
);

/**
 * Brings text vectors of any pools into one. It adopts the first pool that it meets, so vectors of one
 * dictionary pass through untouched. Ids that it has given out stay valid in `pool`.
 */
export class TextUnifier {
  pool = NO_STRINGS;
  #ownsPool = false;
  readonly #translations = new WeakMap<TextPool, Int32Array>();

  /** The vector with ids of `pool`, which gains the strings that it lacks. */
  absorb(vector: PooledVector): PooledVector {
    if (this.pool === NO_STRINGS) this.pool = poolOf(vector);
    const values = this.#translate(vector, true);
    return { values, nulls: vector.nulls, tail: null, pool: this.pool };
  }

  /** Ids of `pool`, or `ABSENT`. Nothing may be absorbed afterwards. */
  find(vector: PooledVector): Int32Array {
    return this.#translate(vector, false);
  }

  #translate(vector: PooledVector, add: boolean): Int32Array {
    const [source, ids, { nulls }] = [poolOf(vector), vector.values as Int32Array, vector];
    if (source === this.pool || source.size === 0 || (source.ordered && source.base === this.pool.base))
      return ids;
    const known = this.#tableFor(source);
    const unknown: number[] = [];
    for (let row = 0; row < ids.length; row++) {
      if (known[ids[row]] !== 0 || nulls?.[row]) continue;
      known[ids[row]] = ABSENT + KNOWN;
      unknown.push(ids[row]);
    }
    if (unknown.length > 0) this.#learn(source, Int32Array.from(unknown), known, add);
    const translated = new Int32Array(ids.length);
    for (let row = 0; row < ids.length; row++) if (!nulls?.[row]) translated[row] = known[ids[row]] - KNOWN;
    return translated;
  }

  #tableFor(source: TextPool): Int32Array {
    const table = this.#translations.get(source);
    if (table && table.length >= source.size) return table;
    const larger = new Int32Array(table ? 2 * source.size : source.size);
    if (table) larger.set(table);
    this.#translations.set(source, larger);
    return larger;
  }

  /** Ranks of one dictionary carry over, and those of two go through a merge. Only the rest need their strings. */
  #learn(source: TextPool, ids: Int32Array, known: Int32Array, add: boolean): void {
    const [from, to] = [source.base, this.pool.base];
    const ranks = from && to && from !== to ? translation(from)(to) : null;
    const byString = ids.filter((id) => {
      if (!to || id >= source.baseSize) return true;
      const rank = ranks ? ranks[id] : id;
      if (rank >= 0) known[id] = rank + KNOWN;
      return rank < 0 && (add || !this.pool.ordered);
    });
    if (byString.length === 0) return;
    if (add && !this.#ownsPool) [this.pool, this.#ownsPool] = [this.pool.fork(), true];
    source.strings(byString.sort()).forEach((text, index) => {
      const id = this.pool.idOf(text, add);
      known[byString[index]] = (id < 0 ? ABSENT : id) + KNOWN;
    });
  }
}
