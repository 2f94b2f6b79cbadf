/**
 * Items, some at a time. V8 optimises a generator that yields often, and for a long asynchronous one that takes a tenth
 * of a second, again after most garbage collections. So the long ones yield stretches, and only `flattened` items.
 */
export type Stretches<T> = AsyncIterable<Iterable<T> | AsyncIterable<T>>;

export async function* flattened<T>(stretches: Stretches<T>): AsyncGenerator<T> {
  for await (const stretch of stretches) yield* stretch;
}

/** Empties a list, so that each item can be collected once its reader is done with it. */
export function* drained<T>(items: T[]): Generator<T> {
  items.reverse();
  while (items.length > 0) yield items.pop() as T;
}
