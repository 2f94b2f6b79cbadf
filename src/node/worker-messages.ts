// What a pool and its workers say to each other.
import { type ErrorCode, LexicolError } from '../base/errors.js';

/** Every thread gets the whole job and claims units from one counter, so none waits to be handed its next. */
export interface JobMessage {
  readonly id: number;
  readonly taskName: string;
  readonly input: unknown;
  readonly unitCount: number;
  /** One element, in shared memory. */
  readonly nextUnit: Int32Array;
}

/** Tells a worker to end, once it has loaded what it is loading. */
export const DISMISSAL = 'dismissal';

/** A structured clone of an error would lose its class and its code. */
interface SentError {
  readonly code: ErrorCode;
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
  readonly cause?: Error;
}

export type WorkerMessage =
  | { readonly kind: 'ready' }
  | { readonly kind: 'output'; readonly id: number; readonly unit: number; readonly output: unknown }
  | { readonly kind: 'error'; readonly id: number; readonly error: SentError };

export function claimUnit({ nextUnit, unitCount }: JobMessage): number | undefined {
  const unit = Atomics.add(nextUnit, 0, 1);
  return unit < unitCount ? unit : undefined;
}

/** Says how many had been claimed. */
export function withdrawUnits({ nextUnit, unitCount }: JobMessage): number {
  return Math.min(unitCount, Atomics.exchange(nextUnit, 0, unitCount));
}

export function workerFailure(cause: unknown): LexicolError {
  const error = cause instanceof Error ? cause : new Error(String(cause));
  return new LexicolError(
    'INTERNAL',
    `A worker thread failed (${error.message}). Try again, or set threads to 1 to do without workers.`,
    { cause: error },
  );
}

export function sendError(error: unknown): SentError {
  const { code, message, line, column, cause } = error instanceof LexicolError ? error : workerFailure(error);
  return { code, message, line, column, cause: cause instanceof Error ? cause : undefined };
}

export function receiveError({ code, message, ...details }: SentError): LexicolError {
  return new LexicolError(code, message, details);
}
