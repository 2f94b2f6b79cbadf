//   relabelling = frame of (old codes, ascending: codes; new codes: codes)
import { LexicolError } from '../base/errors.js';
import type { Code } from '../base/ids.js';
import { lowerBound } from '../base/search.js';
import { FrameReader, FrameWriter } from './frame.js';
import { describeValue } from './options.js';
import { ascends } from './sort.js';

/**
 * How existing codes moved to make room for new strings. It keeps their order.
 *
 * @example
 * ```ts
 * const { relabelling } = dictionary.encode(['fig']);
 * relabelling?.apply(olderCodes); // olderCodes now decode to the same strings as before
 * ```
 */
export class Relabelling {
  /** @internal The codes that moved, ascending. */
  readonly from: Uint32Array;
  /** @internal Where each went. */
  readonly to: Uint32Array;

  /** @internal */
  constructor(from: Uint32Array, to: Uint32Array) {
    this.from = from;
    this.to = to;
  }

  /** How many codes moved. */
  get count(): number {
    return this.from.length;
  }

  /** Updates, in place and in any order, codes from just before this relabelling. Apply it to each code once. */
  apply(codes: Uint32Array | number[]): void {
    if (!(codes instanceof Uint32Array || Array.isArray(codes))) {
      const message = `Codes must be a Uint32Array or an array of numbers, not ${describeValue(codes)}.`;
      throw new LexicolError('INVALID_ARGUMENT', message);
    }
    const { from, to } = this;
    const [least, greatest] = [from[0], from[from.length - 1]];
    // No moved code lies between `floor` and `from[next]`, so ascending codes rarely need a search.
    let next = 0;
    let floor = least;
    for (let index = 0; index < codes.length; index++) {
      const code = codes[index];
      if (code < least || code > greatest) continue;
      if (code < floor || code > from[next]) {
        next = code >= floor && code <= from[next + 1] ? next + 1 : lowerBound(from, code);
        floor = next > 0 ? from[next - 1] + 1 : least;
      }
      if (code === from[next]) codes[index] = to[next];
    }
  }

  /** @internal */
  map(code: Code): Code {
    const position = lowerBound(this.from, code);
    return this.from[position] === code ? (this.to[position] as Code) : code;
  }

  /** @internal Whether any code from `low` to `high`, inclusive, may have moved. */
  touches(low: number, high: number): boolean {
    return this.from[lowerBound(this.from, low)] <= high;
  }

  /**
   * @internal This relabelling and then a later one, for codes from before both. Its `count` may include codes
   * that did not exist yet.
   */
  followedBy(later: Relabelling): Relabelling {
    const movedTwice = this.to.slice();
    later.apply(movedTwice);
    const from = new Uint32Array(this.count + later.count);
    const to = new Uint32Array(from.length);
    let count = 0;
    for (let own = 0, other = 0; own < this.count || other < later.count; count++) {
      const isOwn = other === later.count || (own < this.count && this.from[own] <= later.from[other]);
      from[count] = isOwn ? this.from[own] : later.from[other];
      to[count] = isOwn ? movedTwice[own++] : later.to[other];
      if (other < later.count && later.from[other] === from[count]) other++;
    }
    return new Relabelling(from.slice(0, count), to.slice(0, count));
  }

  /** @internal */
  serialize(): Uint8Array {
    const writer = new FrameWriter('relabelling');
    writeRelabelling(writer, this);
    return writer.finish();
  }

  /** @internal */
  static deserialize(bytes: Uint8Array): Relabelling {
    const reader = new FrameReader('relabelling', bytes);
    const relabelling = readRelabelling(reader);
    reader.finish();
    return relabelling;
  }
}

/** @internal */
export function writeRelabelling(writer: FrameWriter, { from, to }: Relabelling): void {
  writer.codes(from);
  writer.codes(to);
}

/** @internal */
export function readRelabelling(reader: FrameReader): Relabelling {
  const [from, to] = [reader.codes(), reader.codes()];
  reader.check(from.length > 0 && from.length === to.length && ascends(from, 1), 'its codes do not pair up');
  return new Relabelling(from, to);
}

/** @internal Consecutive relabellings, the oldest first, as one. */
export function composeRelabellings(steps: readonly (Relabelling | undefined)[]): Relabelling | undefined {
  if (steps.length <= 1) return steps[0];
  const middle = steps.length >> 1;
  const [earlier, later] = [
    composeRelabellings(steps.slice(0, middle)),
    composeRelabellings(steps.slice(middle)),
  ];
  return earlier && later ? earlier.followedBy(later) : (earlier ?? later);
}
