import type { Expression } from '../expression.js';
import type { PendingAggregate } from './aggregate-call.js';
import type { Binder } from './binder.js';
import type { Scope } from './scope.js';
import type { PendingWindowCall } from './window-call.js';
import type { WindowDefinition } from './window-definition.js';

/** Where an expression stands, which decides what it may use. */
export interface Clause {
  readonly binder: Binder;
  readonly scope: Scope;
  /** For messages, such as `WHERE`. */
  readonly name: string;
  /** Collects aggregate calls, where they are allowed. */
  readonly aggregates?: PendingAggregate[];
  /** Likewise for window calls. */
  readonly windows?: {
    readonly named: ReadonlyMap<string, WindowDefinition>;
    readonly calls: PendingWindowCall[];
  };
}

/** A sort key before its expression has become a column. */
export interface PendingSortKey {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}
