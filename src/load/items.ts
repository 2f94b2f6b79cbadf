// Iterables that belong to the user: looked into without loss, and left when the load is cancelled.
import { LexicolError } from '../base/errors.js';

export type Items = Iterable<unknown> | AsyncIterable<unknown>;

/** Ends with `CANCELLED` as soon as the signal aborts, even while the source keeps the next item back. */
export async function* untilAborted<T>(source: AsyncIterable<T>, signal?: AbortSignal): AsyncGenerator<T> {
  if (!signal) {
    yield* source;
    return;
  }
  const iterator = source[Symbol.asyncIterator]();
  let interrupt: ((error: LexicolError) => void) | undefined;
  const onAbort = (): void =>
    interrupt?.(new LexicolError('CANCELLED', 'The operation was cancelled.', { cause: signal.reason }));
  signal.addEventListener('abort', onAbort);
  try {
    for (;;) {
      const next = await new Promise<IteratorResult<T>>((resolve, reject) => {
        interrupt = reject;
        if (signal.aborted) onAbort();
        else Promise.resolve(iterator.next()).then(resolve, reject);
      });
      if (next.done) return;
      yield next.value;
    }
  } finally {
    signal.removeEventListener('abort', onAbort);
    // A source that is stalled would keep `return` waiting too, and how it ends no longer matters.
    const returned = Promise.resolve(iterator.return?.());
    if (signal.aborted) returned.catch(() => undefined);
    else await returned;
  }
}

interface Peeked {
  /** Undefined when there is no item. */
  readonly first: unknown;
  /** All items, the first included. */
  readonly items: Items;
  /** Lets the source clean up, however far it has been read. */
  readonly close: () => unknown;
}

export async function peekItems(source: Items, signal?: AbortSignal): Promise<Peeked> {
  if (Array.isArray(source)) return { first: source[0], items: source, close: () => undefined };
  const iterator = Symbol.asyncIterator in source ? untilAborted(source, signal) : source[Symbol.iterator]();
  const first = await iterator.next();
  let isFirstDue = true;
  const resumed = {
    next(): unknown {
      const next = isFirstDue ? first : iterator.next();
      isFirstDue = false;
      return next;
    },
  };
  const items = { [Symbol.asyncIterator in source ? Symbol.asyncIterator : Symbol.iterator]: () => resumed };
  return { first: first.value, items: items as unknown as Items, close: () => iterator.return?.(undefined) };
}
