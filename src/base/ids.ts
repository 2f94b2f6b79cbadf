declare const brand: unique symbol;
type Branded<Name extends string> = number & { readonly [brand]: Name };

/** A string's 32-bit code. Ordered and gapped; it means something in one version of one dictionary only. */
export type Code = Branded<'Code'>;
/** How many strings of a dictionary version sort before a string. Ordered and dense. */
export type Rank = Branded<'Rank'>;
