import { and, conjuncts, type Expression, or } from '../../sql/expression.js';
import { canFail, expressionKey } from '../../sql/expression-facts.js';

/**
 * `(a and b) or (a and c)` becomes `a and (b or c)`, so that `a` can be pushed down or become a join's key.
 * A factor that can fail stays behind whatever guards it.
 */
export function factorOr(branches: readonly Expression[]): Expression {
  if (branches.length < 2) return or(branches);
  const terms = branches.map(conjuncts);
  const inAll = (key: string): boolean =>
    terms.every((branch) => branch.some((term) => expressionKey(term) === key));
  const factors = terms[0].filter((term) => !canFail(term) && inAll(expressionKey(term)));
  if (factors.length === 0) return or(branches);
  const keys = new Set(factors.map(expressionKey));
  const rests = terms.map((branch) => branch.filter((term) => !keys.has(expressionKey(term))));
  return and(rests.some((rest) => rest.length === 0) ? factors : [...factors, or(rests.map(and))]);
}
