import { LexicolError } from '../base/errors.js';
import type { Draft } from '../storage/draft.js';
import { DraftAccess } from './access.js';
import { Connection } from './connection.js';
import { RunningCalls } from './running-calls.js';
import { Session, type SessionSettings } from './session.js';

/** A promise that knows whether anyone has asked for its outcome. `await` calls a subclass's `then`. */
class Outcome<T> extends Promise<T> {
  static override readonly [Symbol.species] = Promise;
  isHeeded = false;

  override then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isHeeded = true;
    return super.then(onValue, onError);
  }

  /** Keeps a failure from ending the process as an unhandled rejection: the transaction reports it instead. */
  silence(): void {
    super.then(undefined, () => undefined);
  }
}

function ended(): LexicolError {
  return new LexicolError('CLOSED', 'The transaction has ended. Use it only until its callback resolves.');
}

/**
 * The database as one transaction sees it, with the transaction's own changes. Calls run in the order in which
 * they were made, awaited or not. One that fails has changed nothing, and the transaction can go on.
 *
 * @example
 * ```ts
 * const count = await db.transaction(async (tx) => {
 *   await tx.sql`insert into cities values (${'Oslo'})`;
 *   return (await tx.query('select * from cities')).rowCount;
 * });
 * ```
 */
export class Transaction extends Connection {
  /** @internal */
  protected readonly session: Session;
  readonly #running = new RunningCalls();
  readonly #failures: { outcome: Outcome<unknown>; error: unknown }[] = [];
  #lastCall: Promise<unknown> = Promise.resolve();
  #hasEnded = false;

  private constructor(draft: Draft, settings: SessionSettings) {
    super();
    this.session = new Session(new DraftAccess(draft), settings);
  }

  /**
   * Resolves, with no call left running, if the draft is to be committed.
   * @internal
   */
  static async run<T>(
    draft: Draft,
    settings: SessionSettings,
    work: (tx: Transaction) => Promise<T> | T,
  ): Promise<T> {
    const tx = new Transaction(draft, settings);
    try {
      const value = await work(tx);
      await tx.#finishCalls();
      return value;
    } finally {
      tx.#hasEnded = true;
      await tx.#running.settled();
    }
  }

  /** @internal */
  protected admit<T>(work: () => Promise<T>, continues = false): Promise<T> {
    if (this.#hasEnded) return Promise.reject(ended());
    // A load that awaits its source holds the queue, so the source's own calls must pass it.
    const call = continues || this.session.access.isInsideWrite ? work() : this.#enqueue(work);
    const outcome = new Outcome<T>((resolve) => resolve(this.#running.track(call)));
    outcome.silence();
    call.catch((error: unknown) => this.#failures.push({ outcome, error }));
    return outcome;
  }

  #enqueue<T>(work: () => Promise<T>): Promise<T> {
    const call = this.#lastCall.then(() => (this.#hasEnded ? Promise.reject(ended()) : work()));
    this.#lastCall = call.catch(() => undefined);
    return call;
  }

  /** Waits for calls that were not awaited. If one failed unnoticed, the rest must not be committed without it. */
  async #finishCalls(): Promise<void> {
    while (this.#running.count > 0) {
      await this.#running.settled();
      // A turn of the event loop lets the calls that were chained to those begin.
      await new Promise((resolve) => setTimeout(resolve));
    }
    this.#hasEnded = true;
    const unnoticed = this.#failures.find(({ outcome }) => !outcome.isHeeded);
    if (unnoticed) throw unnoticed.error;
  }
}
