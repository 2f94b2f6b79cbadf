import type { Block, BlockReader, BlockWriter, Codec } from './block.js';
import { isHeld } from './block.js';
import { assert } from '../base/errors.js';
import { Scratch } from '../base/scratch.js';
import type { Manifest } from './disk/manifest.js';
import { EMPTY_STATE, type StoreState } from './state.js';

/** A committed state, whose blocks stay readable until it is released. */
export interface Pin {
  readonly state: StoreState;
  /** The least id that the state is sure not to use. */
  readonly nextId: number;
  /** Null without files. */
  readonly packBytes: Manifest['packs'] | null;
  /** Call it once. Resolves when the files that it frees are gone, and never fails. */
  release(): Promise<void>;
}

/** The blocks of one draft. */
export interface Batch extends BlockWriter {
  /** Whether blocks become bytes in files, and are not the values themselves. */
  readonly serializes: boolean;
  /** For bytes that are to be written. It is released when the batch ends. */
  readonly scratch: Scratch;
  /** What it has put into files so far. */
  writtenBytes(): number;
  /** What merges that can wait may still write. Its first call takes what has been written as the commit's own. */
  spareBytes(): number;
  /** An id that nothing else in the store has had. */
  newId(): number;
  commit(state: StoreState): Promise<void>;
  /** Removes whatever was not committed. Never fails. */
  end(): Promise<void>;
}

/** Where a store keeps its blocks and its present state. */
export interface Backend extends BlockReader {
  pin(): Promise<Pin>;
  /** One batch at a time. */
  begin(): Batch;
  close(): Promise<void>;
}

/** Blocks hold their values, so nothing is serialised, and the garbage collector frees what no state uses. */
export class MemoryBackend implements Backend {
  #state = EMPTY_STATE;
  #nextId = 1;

  read<T>(block: Block<T>): Promise<T> {
    assert(isHeld(block), 'a store without files holds its blocks');
    return Promise.resolve(block.value);
  }

  pin(): Promise<Pin> {
    return Promise.resolve({
      state: this.#state,
      nextId: this.#nextId,
      packBytes: null,
      release: () => Promise.resolve(),
    });
  }

  begin(): Batch {
    return {
      serializes: false,
      scratch: new Scratch(),
      writtenBytes: () => 0,
      spareBytes: () => Infinity,
      newId: () => this.#nextId++,
      write: <T>(value: T, codec: Codec<T>) =>
        Promise.resolve({ id: this.#nextId++, byteLength: codec.byteLength(value), value }),
      commit: (state) => {
        this.#state = state;
        return Promise.resolve();
      },
      end: () => Promise.resolve(),
    };
  }

  close(): Promise<void> {
    this.#state = EMPTY_STATE;
    return Promise.resolve();
  }
}
