import { type PackedStrings, stringCount, toUtf8 } from '../base/packed-strings.js';
import { ANY_CHARACTER, ANY_RUN, withLikeKernels } from '../kernels/like.js';
import { parseLike } from '../sql/like-pattern.js';

/** A function that gives 1 for each string that matches the pattern, and 0 for the others. */
export function likeMatcher(pattern: string): (strings: PackedStrings) => Uint8Array {
  const pieces = parseLike(pattern).map((token) =>
    token.kind === 'literal' ? [...toUtf8(token.text)] : [token.kind === '_' ? ANY_CHARACTER : ANY_RUN],
  );
  const tokens = Uint16Array.from(pieces.flat());
  let [literalStart, literalLength, position] = [0, 0, 0];
  for (const piece of pieces) {
    // A leading literal has already chosen the range of strings, so it would rule none out.
    if (position > 0 && piece[0] < ANY_CHARACTER && piece.length > literalLength) {
      [literalStart, literalLength] = [position, piece.length];
    }
    position += piece.length;
  }
  return (strings) =>
    withLikeKernels((workspace) => {
      const count = stringCount(strings);
      const bytes = workspace.put(strings.bytes);
      const offsets = workspace.put(strings.offsets);
      const at = workspace.put(tokens);
      const matched = workspace.allocate(count);
      workspace.view(Uint8Array, matched, count).fill(0);
      workspace.kernels.matchLike(
        bytes,
        offsets,
        count,
        at,
        tokens.length,
        at + 2 * literalStart,
        literalLength,
        matched,
      );
      return workspace.view(Uint8Array, matched, count).slice();
    });
}
