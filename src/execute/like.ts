import { type PackedStrings, stringCount, toUtf8 } from '../base/packed-strings.js';
import { ANY_CHARACTER, ANY_RUN, withLikeKernels } from '../kernels/like.js';
import { parseLike } from '../sql/like-pattern.js';

/** Gives the ranges of the strings that match, as starts and ends that count from `firstIndex`. */
type Matcher = (strings: PackedStrings, firstIndex?: number) => Uint32Array;

export function likeMatcher(pattern: string): Matcher {
  const parsed = parseLike(pattern);
  const pieces = parsed.map((token) =>
    token.kind === 'literal' ? [...toUtf8(token.text)] : [token.kind === '_' ? ANY_CHARACTER : ANY_RUN],
  );
  const tokens = Uint16Array.from(pieces.flat());
  // A leading literal has already chosen the range of strings, so it would rule none out.
  const literals = pieces.slice(1).filter(([first]) => first < ANY_CHARACTER);
  const literal = Uint8Array.from(
    literals.reduce((best, each) => (each.length > best.length ? each : best), []),
  );
  const isLiteralEnough = parsed.map(({ kind }) => kind).join() === '%,literal,%';
  return (strings, firstIndex = 0) =>
    withLikeKernels((workspace) => {
      const count = stringCount(strings);
      const bounds = workspace.allocate(4 * (count + 1));
      const boundCount = workspace.kernels.matchLike(
        workspace.put(strings.bytes),
        workspace.put(strings.offsets),
        count,
        workspace.put(tokens),
        tokens.length,
        workspace.put(literal),
        literal.length,
        isLiteralEnough,
        firstIndex,
        bounds,
      );
      return workspace.view(Uint32Array, bounds, boundCount).slice();
    });
}
