// Spells out GROUP BY, with its ROLLUP, CUBE and GROUPING SETS, as a list of sets of keys.
import type { GroupingSet, Node, SelectStmt } from 'libpg-query';
import type { ColumnRef } from '../expression.js';
import { SQL_LIMITS } from '../limits.js';
import { distinctColumns } from '../walk-plan.js';
import type { Binder } from './binder.js';

export type KeySet = readonly ColumnRef[];

class SetSpeller {
  constructor(
    readonly binder: Binder,
    readonly bindKey: (node: Node) => ColumnRef,
  ) {}

  /** Every way to take one set from each list. */
  product(lists: readonly KeySet[][]): KeySet[] {
    this.#checkCount(lists.reduce((count, { length }) => count * length, 1));
    return lists.reduce((sets, list) => sets.flatMap((set) => list.map((more) => [...set, ...more])), [[]]);
  }

  setsOf(node: Node): KeySet[] {
    return 'GroupingSet' in node
      ? this.binder.nested(() => this.#spell(node.GroupingSet))
      : [this.#keysOf(node)];
  }

  #spell({ kind, content = [], location }: GroupingSet): KeySet[] {
    if (kind === 'GROUPING_SET_EMPTY') return [[]];
    if (kind === 'GROUPING_SET_SETS') {
      const sets: KeySet[] = [];
      for (const item of content) this.#checkCount(sets.push(...this.setsOf(item)), location);
      return sets;
    }
    this.#checkCount(kind === 'GROUPING_SET_CUBE' ? 2 ** content.length : content.length + 1, location);
    const units = content.map((item) => this.#keysOf(item));
    if (kind === 'GROUPING_SET_CUBE') return this.product(units.map((unit) => [unit, []]));
    return [...units.map((_, dropped) => units.slice(0, units.length - dropped).flat()), []];
  }

  #keysOf(node: Node): KeySet {
    if (!('RowExpr' in node)) return [this.bindKey(node)];
    return this.binder.nested(() => (node.RowExpr.args ?? []).flatMap((field) => this.#keysOf(field)));
  }

  #checkCount(count: number, location?: number): void {
    if (count <= SQL_LIMITS.groupingSets) return;
    const message = `GROUP BY has more than ${SQL_LIMITS.groupingSets} grouping sets.`;
    throw this.binder.error('LIMIT_EXCEEDED', message, location);
  }
}

/** A plain GROUP BY gives one set, and no GROUP BY one that is empty. */
export function groupingSets(
  binder: Binder,
  { groupClause = [], groupDistinct }: SelectStmt,
  bindKey: (node: Node) => ColumnRef,
): KeySet[] {
  const speller = new SetSpeller(binder, bindKey);
  const sets = speller.product(groupClause.map((item) => speller.setsOf(item))).map(distinctColumns);
  if (!groupDistinct) return sets;
  const keyOf = (set: KeySet): string => String(set.map(({ id }) => id).sort());
  return [...new Map(sets.map((set) => [keyOf(set), set])).values()];
}
