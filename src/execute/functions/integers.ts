// Bit operators, gcd and lcm.
import { eager, type Implementation, type Implementations } from '../expressions/evaluator.js';
import { exactResults } from './exact-results.js';

const WORD = 2 ** 32;

/** `quick` takes safe integers, and `bits` is the width of the type. */
function onIntegers(
  quick: (a: number, b: number, bits: number) => number,
  exact: (a: bigint, b: bigint) => bigint,
): Implementation {
  return eager((operands, { type }, length) => {
    const [a, b] = operands.map(({ values }) => values as Float64Array);
    const bits = type.kind === 'integer' ? 32 : 64;
    const all = (): Float64Array => {
      const results = new Float64Array(length);
      for (let row = 0; row < length; row++) results[row] = quick(a[row], b[row], bits) + 0;
      return results;
    };
    return exactResults(type, operands, all, exact);
  });
}

/** JavaScript's bit operators see 32 bits, so the high and the low word take turns. */
function bitwise(
  onWords: (a: number, b: number) => number,
  exact: (a: bigint, b: bigint) => bigint,
): Implementation {
  return onIntegers(
    (a, b) => onWords(Math.floor(a / WORD), Math.floor(b / WORD)) * WORD + (onWords(a, b) >>> 0),
    exact,
  );
}

function gcd(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : gcd(b, a % b);
}

function wideGcd(a: bigint, b: bigint): bigint {
  return b === 0n ? (a < 0n ? -a : a) : wideGcd(b, a % b);
}

export const INTEGER_FUNCTIONS: Implementations = {
  '&': bitwise(
    (a, b) => a & b,
    (a, b) => a & b,
  ),
  '|': bitwise(
    (a, b) => a | b,
    (a, b) => a | b,
  ),
  '#': bitwise(
    (a, b) => a ^ b,
    (a, b) => a ^ b,
  ),
  // A shift counts modulo the width. One of an INTEGER never leaves its range, and so never takes the exact path.
  '<<': onIntegers(
    (a, b, bits) => (bits === 32 ? a << b : a * 2 ** (b & 63)),
    (a, b) => BigInt.asIntN(64, a << (b & 63n)),
  ),
  '>>': onIntegers(
    (a, b, bits) => (bits === 32 ? a >> b : Math.floor(a / 2 ** (b & 63))),
    (a, b) => a >> (b & 63n),
  ),
  gcd: onIntegers(gcd, wideGcd),
  lcm: onIntegers(
    (a, b) => (a === 0 ? 0 : Math.abs((a / gcd(a, b)) * b)),
    (a, b) => (a === 0n ? 0n : wideGcd((a / wideGcd(a, b)) * b, 0n)),
  ),
};
