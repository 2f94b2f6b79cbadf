// What stands after OVER, and the WINDOW clause.
import type { Node, WindowDef } from 'libpg-query';
import { quoted } from '../../base/printable.js';
import type { Expression } from '../expression.js';
import type { Frame } from '../plan.js';
import type { Binder } from './binder.js';
import type { Clause, PendingSortKey } from './clause.js';
import { settle } from './coerce.js';
import { bindExpression } from './expression.js';
import { bindSortKey } from './order.js';
import { suggestion } from './suggest.js';
import { bindFrame, hasFrameClause } from './window-frame.js';

export interface WindowDefinition {
  readonly partition: readonly Expression[];
  readonly order: readonly PendingSortKey[];
  readonly frame: Frame<Expression>;
  /** Whether the frame is written out. Such a window cannot be extended. */
  readonly framed: boolean;
}

type NamedWindows = ReadonlyMap<string, WindowDefinition>;

function findWindow(binder: Binder, named: NamedWindows, name: string, location?: number): WindowDefinition {
  const found = named.get(name);
  if (found) return found;
  const message = `There is no window ${quoted(name)}.${suggestion(name, [...named.keys()])}`;
  throw binder.error('INVALID_QUERY', message, location);
}

/** The named window that a definition extends, if any. */
function baseOf(binder: Binder, named: NamedWindows, node: WindowDef): WindowDefinition | undefined {
  const { refname, partitionClause, orderClause, location } = node;
  if (refname === undefined) return undefined;
  const base = findWindow(binder, named, refname, location);
  const refuse = (problem: string): Error =>
    binder.error('INVALID_QUERY', `The window ${quoted(refname)} ${problem}.`, location);
  if (partitionClause) throw refuse('cannot be given another PARTITION BY');
  if (orderClause && base.order.length > 0) throw refuse('already has an ORDER BY');
  if (base.framed) throw refuse('has a frame, so it can only be used as it is, without parentheses');
  return base;
}

function bindDefinition(
  { binder, scope, aggregates }: Clause,
  named: NamedWindows,
  node: WindowDef,
): WindowDefinition {
  const clause: Clause = { binder, scope, aggregates, name: 'the definition of a window' };
  const bindKey = (key: Node): Expression => settle(bindExpression(clause, key));
  const base = baseOf(binder, named, node);
  const partition = base?.partition ?? node.partitionClause?.map(bindKey) ?? [];
  const order = node.orderClause?.map((item) => bindSortKey(binder, item, bindKey)) ?? base?.order ?? [];
  return { partition, order, frame: bindFrame(clause, node, order), framed: hasFrameClause(node) };
}

export function bindOver(clause: Clause, named: NamedWindows, node: WindowDef): WindowDefinition {
  if (node.name === undefined) return bindDefinition(clause, named, node);
  return findWindow(clause.binder, named, node.name, node.location);
}

/** Each window may extend one before it. */
export function bindNamedWindows(clause: Clause, items: readonly Node[] = []): NamedWindows {
  const named = new Map<string, WindowDefinition>();
  for (const node of items.flatMap((item) => ('WindowDef' in item ? [item.WindowDef] : []))) {
    const { name = '', location } = node;
    if (named.has(name))
      throw clause.binder.error('AMBIGUOUS_NAME', `WINDOW names ${quoted(name)} twice.`, location);
    named.set(name, bindDefinition(clause, named, node));
  }
  return named;
}
