// How a sort packs a row into 64-bit words. Each value is an unsigned field, as narrow as its column allows: ranks of a
// million strings take 20 bits, whatever their length. The keys fill the words from the top, so that rows sort as their
// words do, and the other columns take the gaps. No field crosses from one word to the next.
//
//   select pkg, n, region … order by pkg, n     │ pkg 20 │ n 10 │ region 8 │ unused 26 │
//
// A key that is also wanted in the result is read back from its field. The same word of all rows is a plane.
import type { Vector } from '../../column/vector.js';
import type { SqlType } from '../../sql/types.js';
import type { Domain } from '../keys/key-codecs.js';
import { type Extent, extentOf, widened } from '../keys/slots.js';

export const WORD_BITS = 64;
/** Below this, distances are exact with room for NULL. */
const MAX_SPAN = 2 ** 52 - 1;
const ONLY_ZERO: Extent = { low: 0, span: 1 };
const UNBOUNDED: Extent = { low: 0, span: Infinity };

/** What holds for all vectors of a column. */
export interface Shape {
  readonly kind: 'ids' | 'exact' | 'double';
  readonly nullable: boolean;
  /** Of its values, and then of its tail's two terms if it may have one. */
  readonly extents: readonly Extent[];
}

export interface Key {
  readonly column: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

interface Coding {
  readonly column: number;
  /** 0 for the values, and 1 or 2 for the tail. */
  readonly term: number;
  /**
   * Integers that lie close together are distances from `origin`. Other numbers are the bits of a double, in which a key
   * takes -0 for 0. Where it is wanted back, a further bit tells the two apart.
   */
  readonly form: 'distance' | 'double' | 'key double' | 'negative zero';
  readonly origin: number;
  /** -1 where the field falls as the value rises. */
  readonly sign: number;
  /** All bits of a NULL's field are this. */
  readonly nullBit: number | undefined;
  readonly bits: number;
}

export interface Field extends Coding {
  readonly shift: number;
  /** Whether the result is read from it. */
  readonly isOutput: boolean;
}

export interface Plane {
  readonly fields: readonly Field[];
  /** So many of its highest bits are keys. The planes that have some come first. */
  readonly keyBits: number;
}

export interface Layout {
  readonly planes: readonly Plane[];
  readonly kinds: readonly Shape['kind'][];
  readonly outputs: readonly number[];
  /** What a row takes once it is unpacked. */
  readonly outputBytes: number;
}

function kindOf({ kind }: SqlType): Shape['kind'] {
  return kind === 'double' ? kind : kind === 'text' || kind === 'boolean' ? 'ids' : 'exact';
}

export function shapeOf(type: SqlType, vectors: readonly Vector[]): Shape {
  const [kind, nullable] = [kindOf(type), vectors.some(({ nulls }) => nulls)];
  if (kind === 'double') return { kind, nullable, extents: [UNBOUNDED] };
  const extents = (vectors.some(({ tail }) => tail) ? [0, 1, 2] : [0]).map((term) =>
    vectors
      .map(({ values, tail }) =>
        term === 0 ? extentOf(values) : tail ? extentOf(tail[term - 1]) : ONLY_ZERO,
      )
      .reduce(joinExtents),
  );
  return { kind, nullable, extents };
}

function joinExtents(one: Extent, other: Extent): Extent {
  return Math.max(one.span, other.span) > MAX_SPAN ? UNBOUNDED : widened(one, other, 0);
}

/** The shape of a column whose rows have not been seen, if it can be told. */
export function foreseenShape(type: SqlType, domain: Domain | undefined): Shape | undefined {
  const kind = kindOf(type);
  if (domain) return { kind, nullable: domain.nullable, extents: [{ low: domain.low, span: domain.span }] };
  if (type.kind === 'boolean') return { kind, nullable: true, extents: [{ low: 0, span: 2 }] };
  return kind === 'double' ? { kind, nullable: true, extents: [UNBOUNDED] } : undefined;
}

function rowBytes({ kind, nullable, extents }: Shape): number {
  return (kind === 'ids' ? 4 : 8) * extents.length + Number(nullable);
}

function bitsFor(valueCount: number): number {
  let bits = 1;
  while (2 ** bits < valueCount) bits++;
  return bits;
}

function codingsOf({ nullable, extents }: Shape, key: Key, isKey: boolean): Coding[] {
  const { column, descending, nullsFirst } = key;
  const sign = descending ? -1 : 1;
  return extents.map(({ low, span }, term) => {
    const nullBit = nullable && term === 0 ? Number(!nullsFirst) : undefined;
    if (span > MAX_SPAN)
      return {
        column,
        term,
        form: isKey ? 'key double' : 'double',
        origin: 0,
        sign,
        nullBit,
        bits: WORD_BITS,
      };
    const origin = (descending ? low + span - 1 : low) - (nullBit === 0 ? sign : 0);
    const bits = bitsFor(nullBit === undefined ? span : span + 1);
    return { column, term, form: 'distance', origin, sign, nullBit, bits };
  });
}

/** `keys` and `outputs` name columns by their place in `shapes`. */
export function layoutOf(shapes: readonly Shape[], keys: readonly Key[], outputs: readonly number[]): Layout {
  const emptyPlane = (): { fields: Field[]; keyBits: number; freeBits: number } => ({
    fields: [],
    keyBits: 0,
    freeBits: WORD_BITS,
  });
  const planes = [emptyPlane()];
  const add = (coding: Coding, isKey: boolean): void => {
    let plane = (isKey ? planes.slice(-1) : planes).find(({ freeBits }) => freeBits >= coding.bits);
    if (!plane) planes.push((plane = emptyPlane()));
    plane.freeBits -= coding.bits;
    if (isKey) plane.keyBits += coding.bits;
    plane.fields.push({ ...coding, shift: plane.freeBits, isOutput: outputs.includes(coding.column) });
  };
  const keyed = new Set<number>();
  for (const key of keys) {
    if (!keyed.has(key.column))
      for (const coding of codingsOf(shapes[key.column], key, true)) add(coding, true);
    keyed.add(key.column);
  }
  for (const column of new Set(outputs)) {
    const shape = shapes[column];
    const codings = codingsOf(shape, { column, descending: false, nullsFirst: false }, false);
    if (!keyed.has(column)) for (const coding of codings) add(coding, false);
    else if (shape.kind === 'double')
      add({ ...codings[0], form: 'negative zero', nullBit: undefined, bits: 1 }, false);
  }
  const outputBytes = outputs.reduce((sum, column) => sum + rowBytes(shapes[column]), 0);
  return { planes, kinds: shapes.map(({ kind }) => kind), outputs, outputBytes };
}
