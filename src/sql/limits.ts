/** Far above what people write, and low enough that a statement past them is refused at once. */
export const SQL_LIMITS = {
  /** UTF-16 units of one call's text. */
  length: 8 * 2 ** 20,
  /** Levels of expressions, subqueries, joins, set operations and views inside one another. */
  nesting: 300,
  /** Operators and operands in one expression, once BETWEEN and the like are spelled out. */
  expressionSize: 500_000,
  /** Tables, views and subqueries that one statement reads, once views are spelled out. */
  relations: 5_000,
  /** Grouping sets of one GROUP BY, once ROLLUP and CUBE are spelled out. Each reads the FROM clause anew. */
  groupingSets: 4096,
  /** UTF-16 units of a string that a function builds. */
  textLength: 16 * 2 ** 20,
  /** Operators in the subqueries of one expression. IN, ANY and ALL repeat a correlated subquery three or four times. */
  subqueryOperators: 20_000,
} as const;
