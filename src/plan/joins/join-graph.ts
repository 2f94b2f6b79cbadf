/** Relations, by number, and the conditions between pairs of them. */
export interface JoinGraph {
  readonly rows: readonly number[];
  /** At most one for a pair. `share` is the share of the pair's product that meets its conditions. */
  readonly edges: readonly { readonly first: number; readonly second: number; readonly share: number }[];
}

/** A relation, or a join of two trees. */
export type JoinTree = number | readonly [JoinTree, JoinTree];
