/** The candidates that a name means: the one spelled exactly so, or else all that differ from it in case only. */
export function matchName<T extends { readonly name: string }>(candidates: readonly T[], name: string): T[] {
  const exact = candidates.filter((candidate) => candidate.name === name);
  if (exact.length > 0) return exact;
  const folded = name.toLowerCase();
  return candidates.filter((candidate) => candidate.name.toLowerCase() === folded);
}
