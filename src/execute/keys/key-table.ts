import type { Steps } from '../../base/pacer.js';
import type { SqlType } from '../../sql/types.js';
import type { PooledVector } from '../vectors/batch.js';
import { CellTable } from './cell-table.js';
import type { Groups } from './cells.js';
import { type Domain, KeyCodecs } from './key-codecs.js';

/**
 * Gives each distinct key a group, numbered from 0 in order of arrival. NULL equals NULL here. Text of one
 * dictionary is compared by rank, and no string is touched.
 */
export class KeyTable {
  readonly #codecs: KeyCodecs;
  readonly #table: CellTable;

  /** `expectedRows` is about how many rows it will see, which decides how sparse an array of slots may be. */
  constructor(types: readonly SqlType[], expectedRows = 0, domains?: readonly Domain[]) {
    const codecs = (this.#codecs = new KeyCodecs(types));
    this.#table = new CellTable(
      codecs.width,
      codecs.allIntegers,
      expectedRows,
      domains && codecs.extentsOf(domains),
    );
  }

  get count(): number {
    return this.#table.count;
  }

  /** Hands its memory on. Only `count` works afterwards. */
  release(): void {
    this.#table.release();
  }

  get byteLength(): number {
    return this.#codecs.byteLength + this.#table.byteLength;
  }

  /** Long work that the next `assign` might otherwise do without a pause. */
  growth(): Steps<void> | undefined {
    return this.#table.growth();
  }

  /** Each row's group. */
  assign(vectors: readonly PooledVector[], length: number): Int32Array {
    return this.#table.assign(this.#codecs.encode(vectors, true), length);
  }

  /** The rows that are the first with their key. */
  newRows(vectors: readonly PooledVector[], length: number): Int32Array {
    const first = this.count;
    const groups = this.assign(vectors, length);
    const rows = new Int32Array(this.count - first);
    for (let row = 0, found = 0; found < rows.length; row++)
      if (groups[row] === first + found) rows[found++] = row;
    return rows;
  }

  /** Each row's group, or -1. Nothing may be assigned afterwards. */
  find(vectors: readonly PooledVector[], length: number): Int32Array {
    return this.#table.find(this.#codecs.encode(vectors, false), length);
  }

  /** The keys, with a row for each group. */
  keys(): PooledVector[] {
    return this.keysOf({ start: 0, length: this.count });
  }

  /** The keys of some groups, which may be temporary. */
  keysOf(groups: Groups): PooledVector[] {
    return this.#codecs.decode(this.#table.keysOf(groups), groups.length);
  }
}
