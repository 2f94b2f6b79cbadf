// Which of a column's strings its rows use. A loader's lists hold only those, but a query's or an Arrow
// dictionary's may hold more, and a string that no row has must not enter a dictionary.
import { assert, LexicolError } from '../../base/errors.js';
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import { copyBytes } from '../../base/shared-memory.js';
import type { Column } from '../../column/column.js';

export interface UsedStrings {
  /** The used entries of each column's list in turn. */
  readonly strings: PackedStrings;
  /** From a code for each of `strings` to, for each column, a code for each entry of its own list. */
  readonly spread: (codes: Uint32Array) => Uint32Array[];
}

interface Usage {
  readonly list: PackedStrings;
  /** 1 for an entry that a row uses. */
  readonly used: Uint8Array;
}

const NO_STRINGS: PackedStrings = { bytes: new Uint8Array(0), offsets: new Uint32Array(1) };

function usageOf({ vector: { values, nulls }, strings: list = NO_STRINGS }: Column): Usage {
  const used = new Uint8Array(stringCount(list));
  let inRange = true;
  for (let row = 0; row < values.length; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    const id = values[row];
    if (id >>> 0 < used.length) used[id] = 1;
    else inRange = false;
  }
  assert(inRange, 'each id of a text vector is in its list of strings');
  return { list, used };
}

/** Calls `visit` for each stretch of used entries. */
function forEachStretch({ used }: Usage, visit: (start: number, end: number) => void): void {
  for (let start = 0; start < used.length; start++) {
    if (used[start] === 0) continue;
    let end = start + 1;
    while (end < used.length && used[end] === 1) end++;
    visit(start, end);
    start = end;
  }
}

function gather(usages: readonly Usage[]): PackedStrings {
  let count = 0;
  let byteLength = 0;
  for (const usage of usages) {
    forEachStretch(usage, (start, end) => {
      count += end - start;
      byteLength += usage.list.offsets[end] - usage.list.offsets[start];
    });
  }
  if (byteLength >= 2 ** 32) {
    throw new LexicolError(
      'LIMIT_EXCEEDED',
      'One run of rows cannot bring 4 GiB of text. Add fewer at a time.',
    );
  }
  const bytes = new Uint8Array(byteLength);
  const offsets = new Uint32Array(count + 1);
  let index = 0;
  for (const usage of usages) {
    const { list } = usage;
    forEachStretch(usage, (start, end) => {
      const shift = offsets[index] - list.offsets[start];
      copyBytes(list.bytes, list.offsets[start], list.offsets[end], bytes, offsets[index]);
      for (let entry = start; entry < end; entry++) offsets[++index] = list.offsets[entry + 1] + shift;
    });
  }
  return { bytes, offsets };
}

export function usedStrings(columns: readonly Column[]): UsedStrings {
  const usages = columns.map(usageOf);
  if (usages.length === 1 && !usages[0].used.includes(0)) {
    return { strings: usages[0].list, spread: (codes) => [codes] };
  }
  function spread(codes: Uint32Array): Uint32Array[] {
    let index = 0;
    return usages.map(({ used }) => {
      const codeById = new Uint32Array(used.length);
      for (let id = 0; id < used.length; id++) if (used[id]) codeById[id] = codes[index++];
      return codeById;
    });
  }
  return { strings: gather(usages), spread };
}
