// What the contenders whose codes are ranks have in common.
import { compareStrings } from '../../base/string-order.js';
import { firstWhere } from '../../dictionary/strings.js';
import type { EncodedBulk } from '../contender.js';

const SURROGATE = /[\uD800-\uDFFF]/;

/** Without surrogates, JavaScript's own, faster comparison agrees with UTF-8 byte order. */
export function hasSurrogates(strings: readonly string[]): boolean {
  return strings.some((text) => SURROGATE.test(text));
}

/** `newCodes` holds the new code at each old one. */
export function relabellingBy(newCodes: Uint32Array): EncodedBulk['relabelling'] {
  // Ranks only grow, so if the last one stayed, all did.
  if (newCodes.length === 0 || newCodes[newCodes.length - 1] === newCodes.length - 1) return undefined;
  return {
    apply(codes: Uint32Array): void {
      for (let index = 0; index < codes.length; index++) codes[index] = newCodes[codes[index]];
    },
  };
}

export function stringsAt(sorted: readonly string[], codes: Uint32Array): string[] {
  const strings = new Array<string>(codes.length);
  for (let index = 0; index < codes.length; index++) strings[index] = sorted[codes[index]];
  return strings;
}

export function rangeOfPrefix(sorted: readonly string[], prefix: string): [number, number] | undefined {
  const start = firstWhere(0, sorted.length, (rank) => compareStrings(sorted[rank], prefix) >= 0);
  const end = firstWhere(start, sorted.length, (rank) => !sorted[rank].startsWith(prefix));
  return start < end ? [start, end - 1] : undefined;
}
