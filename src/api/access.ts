// Where a session gets its snapshots and drafts: from the store, or from a transaction's draft.
import { LexicolError } from '../base/errors.js';
import { Pacer } from '../base/pacer.js';
import type { Draft } from '../storage/draft.js';
import type { Snapshot } from '../storage/snapshot.js';
import type { PinnedSnapshot, Store } from '../storage/store.js';
import { platform } from './platform.js';

export interface WriteOptions {
  /** Ends the wait for earlier writes. */
  readonly signal?: AbortSignal;
  /** The work awaits the user's code, which might in turn await another write. */
  readonly callsUser?: boolean;
}

const ignore = (): void => undefined;

export abstract class Access {
  readonly #context = platform().newCallContext();
  /** Stands for the running write, if that calls the user's code. */
  #token: object | undefined;
  #lastArrival: Promise<unknown> = Promise.resolve();

  abstract snapshot(): Promise<PinnedSnapshot>;

  /**
   * Starts calls in the order in which they were made, although SQL must be parsed before it is known to write.
   * A `start` that writes must call `write` before it awaits anything.
   */
  async inOrder<Prepared, T>(
    prepare: () => Promise<Prepared> | Prepared,
    start: (prepared: Prepared) => Promise<T>,
  ): Promise<T> {
    const arrival = this.#lastArrival.then(prepare).then((prepared) => ({ running: start(prepared) }));
    this.#lastArrival = arrival.then(ignore, ignore);
    return (await arrival).running;
  }

  /** A `write` that needs no preparing. */
  writeInOrder<T>(work: (draft: Draft) => Promise<T>, options: WriteOptions): Promise<T> {
    return this.inOrder(ignore, () => this.write(work, options));
  }

  /** Keeps all that `work` does to the draft or, if it throws, nothing. */
  async write<T>(work: (draft: Draft) => Promise<T>, { signal, callsUser }: WriteOptions = {}): Promise<T> {
    this.refuseFromInside('be changed');
    return this.takeTurn((draft) => (callsUser ? this.#following(() => work(draft)) : work(draft)), signal);
  }

  /** Whether the caller is code that the running write awaits, or code which that started. */
  get isInsideWrite(): boolean {
    return this.#token !== undefined && this.#context.getStore() === this.#token;
  }

  refuseFromInside(action: string): void {
    if (!this.isInsideWrite) return;
    throw new LexicolError(
      'INVALID_TRANSACTION',
      `The database cannot ${action} from inside its own transaction or a load's source, since each would wait ` +
        "for the other. Inside a transaction, make changes through the callback's argument.",
    );
  }

  protected abstract takeTurn<T>(work: (draft: Draft) => Promise<T>, signal?: AbortSignal): Promise<T>;

  async #following<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await this.#context.run((this.#token = {}), work);
    } finally {
      this.#token = undefined;
      this.#context.disable();
    }
  }
}

export class StoreAccess extends Access {
  constructor(readonly store: Store) {
    super();
  }

  snapshot(): Promise<PinnedSnapshot> {
    return this.store.snapshot();
  }

  protected async takeTurn<T>(work: (draft: Draft) => Promise<T>, signal?: AbortSignal): Promise<T> {
    if (!signal) return this.store.write(work);
    const pacer = new Pacer(signal);
    return new Promise((resolve, reject) => {
      const giveUp = (): void => void pacer.checkpoint().catch(reject);
      if (signal.aborted) return giveUp();
      signal.addEventListener('abort', giveUp);
      const stopListening = (): void => signal.removeEventListener('abort', giveUp);
      this.store
        .write(async (draft) => {
          // From here on, only the write itself can tell whether it was cancelled in time.
          stopListening();
          await pacer.checkpoint();
          return work(draft);
        })
        .finally(stopListening)
        .then(resolve, reject);
    });
  }
}

/** Its user must not let writes overlap. */
export class DraftAccess extends Access {
  /** The state from before the running write. */
  #settled: Snapshot | undefined;

  constructor(readonly draft: Draft) {
    super();
  }

  snapshot(): Promise<PinnedSnapshot> {
    // The transaction's own pin keeps the files.
    return Promise.resolve(Object.assign(this.#settled ?? this.draft.snapshot(), { release: ignore }));
  }

  protected async takeTurn<T>(work: (draft: Draft) => Promise<T>): Promise<T> {
    const goBack = this.draft.savepoint();
    this.#settled = this.draft.snapshot();
    try {
      return await work(this.draft);
    } catch (error) {
      goBack();
      throw error;
    } finally {
      this.#settled = undefined;
    }
  }
}
