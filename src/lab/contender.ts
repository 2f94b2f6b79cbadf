import { LexicolError } from '../base/errors.js';
import { quoted } from '../base/printable.js';

/**
 * What a structure gives for a bulk.
 *
 * @example
 * ```ts
 * return { codes, relabelling: { apply: (older) => older.forEach((code, at) => (older[at] = newCodes[code])) } };
 * ```
 */
export interface EncodedBulk {
  /** One for each string of the bulk. */
  readonly codes: Uint32Array;
  /** Needed only when earlier codes moved. `apply` updates them in place. */
  readonly relabelling?: { apply(olderCodes: Uint32Array): unknown } | undefined;
}

/**
 * A string dictionary as the lab drives it. An `OrderedDictionary` is one.
 *
 * @example
 * ```ts
 * const structure: Structure = new OrderedDictionary({ leafBytes: 1024 });
 * ```
 */
export interface Structure {
  /** Gives each string's code, and inserts those that are new. They may come in any order, and repeat. */
  encode(strings: readonly string[]): EncodedBulk | Promise<EncodedBulk>;
  /** The strings of codes, which may come in any order, and repeat. */
  decode(codes: Uint32Array): readonly string[] | Promise<readonly string[]>;
  /** The least and greatest code of the strings with a prefix, if there are any. Ordered structures may have it. */
  prefixRange?(prefix: string): readonly [minCode: number, maxCode: number] | undefined;
  /** Its own count of its memory. The lab reports this where it measures less, as it does for native memory. */
  readonly byteLength?: number;
}

/**
 * A structure's entry in the lab.
 *
 * @example
 * ```ts
 * const contender: Contender = {
 *   name: 'whole strings',
 *   ordered: true,
 *   create: () => new OrderedDictionary({ decodeInterval: 1 }),
 * };
 * ```
 */
export interface Contender {
  readonly name: string;
  /** Whether codes sort as their strings do, in UTF-8 byte order. The lab checks it. */
  readonly ordered: boolean;
  /** Makes an empty structure that shares no strings with an earlier one. */
  create(): Structure;
}

/** `role` says where the value came from, as the subject of a sentence. */
export function checkContender(value: unknown, role: string): Contender {
  const { name, ordered, create } = (value ?? {}) as Partial<Record<keyof Contender, unknown>>;
  const refuse = (need: string): never => {
    const message = `${role} must be a contender, { name, ordered, create }, but ${need}.`;
    throw new LexicolError('INVALID_ARGUMENT', message);
  };
  if (typeof name !== 'string' || name.trim() === '') return refuse('it has no name');
  if (typeof ordered !== 'boolean') refuse(`${quoted(name)} does not set ordered to true or false`);
  if (typeof create !== 'function') refuse(`${quoted(name)} has no function create`);
  return value as Contender;
}
