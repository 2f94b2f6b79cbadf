import type { Connection } from '../../api/connection.js';
import type { Database } from '../../api/database.js';
import type { Transaction } from '../../api/transaction.js';
import { LexicolError } from '../../base/errors.js';
import type { StoreFlags } from '../arguments.js';
import { openStore, type StoreUse } from '../open-store.js';

interface OpenTransaction {
  readonly tx: Transaction;
  end(commits: boolean): Promise<void>;
}

/** Holds the callback of `db.transaction` open, so that a transaction can span many lines of input. */
function beginTransaction(db: Database): Promise<OpenTransaction> {
  const rollback = new Error('Rolled back.');
  return new Promise((onBegun, onFailure) => {
    const ended: Promise<void> = db.transaction(async (tx) => {
      const commits = await new Promise<boolean>((decide) => {
        const end = async (decision: boolean): Promise<void> => {
          decide(decision);
          await ended.catch((error: unknown) => {
            if (error !== rollback) throw error;
          });
        };
        onBegun({ tx, end });
      });
      if (!commits) throw rollback;
    });
    ended.catch(onFailure);
  });
}

/** A shell's hold on a store. It takes the writer's lock only for changes, so an idle shell keeps no load waiting. */
export class StoreSession {
  #db: Database | undefined;
  #isWriter = false;
  #transaction: OpenTransaction | undefined;

  constructor(
    readonly path: string,
    readonly flags: StoreFlags,
  ) {}

  get isInTransaction(): boolean {
    return this.#transaction !== undefined;
  }

  async connection(use: StoreUse): Promise<Connection> {
    return this.#transaction?.tx ?? this.#database(use);
  }

  async begin(): Promise<void> {
    if (this.#transaction) throw new LexicolError('INVALID_TRANSACTION', 'A transaction is already open.');
    this.#transaction = await beginTransaction(await this.#database('create'));
  }

  async end(commits: boolean): Promise<void> {
    const transaction = this.#transaction;
    if (!transaction) throw new LexicolError('INVALID_TRANSACTION', 'No transaction is open.');
    this.#transaction = undefined;
    await transaction.end(commits);
  }

  /** Does nothing during a transaction. */
  async releaseLock(): Promise<void> {
    if (this.#isWriter && !this.#transaction) await this.close();
  }

  /** Rolls back a transaction that is open. The next statement opens the store again. */
  async close(): Promise<void> {
    if (this.#transaction) await this.end(false);
    const db = this.#db;
    this.#db = undefined;
    this.#isWriter = false;
    await db?.close();
  }

  async #database(use: StoreUse): Promise<Database> {
    if (this.#db && (use === 'read' || this.#isWriter)) return this.#db;
    await this.close();
    this.#db = await openStore(this.path, use, this.flags);
    this.#isWriter = use !== 'read';
    return this.#db;
  }
}
