/** Conditions between two relations. */
export interface JoinEdge {
  readonly first: number;
  readonly second: number;
  /** The share of the pair's product that meets them. */
  readonly share: number;
  /** A bit for each class of equal columns that they tie together, if other edges do so too. */
  readonly classes?: number;
}

/** Relations, by number, and the conditions between pairs of them. */
export interface JoinGraph {
  readonly rows: readonly number[];
  /** Where several edges of a class lie between two sets of relations, the first one makes the others true. */
  readonly edges: readonly JoinEdge[];
}

/** A relation, or a join of two trees. */
export type JoinTree = number | readonly [JoinTree, JoinTree];
