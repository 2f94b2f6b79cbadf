// Moves each condition as far down as it can go, into the scan where possible.
//
// A condition that can fail must not meet rows that an operator above would have dropped. Past such an operator
// only a tolerant copy goes, which drops what it safely can, and the condition itself stays where it is.
import { filter, join } from '../../sql/build-plan.js';
import { call, type ColumnId, type ColumnRef, type Expression, isCall } from '../../sql/expression.js';
import {
  canFail,
  distinctExpressions,
  expressionKey,
  expressionSize,
  isStrict,
  isVolatile,
} from '../../sql/expression-facts.js';
import type { Join, JoinType, Plan, Project } from '../../sql/plan.js';
import { columnsIn, idsOf, mapInputs, replaceParts, substitution, usesOnly } from '../../sql/walk-plan.js';
import { fromOrs, throughEqualities } from './implied-conditions.js';
import { type Evaluate, simplifyConditions } from './simplify.js';

/** A larger expression is not copied into a condition: stacked projections could double it at every level. */
const COPIED_SIZE = 60;

export function isNullWhenAllAre(value: Expression, ids: ReadonlySet<ColumnId>): boolean {
  if (value.kind === 'column') return ids.has(value.id);
  return value.kind === 'call' && isStrict(value) && value.args.some((arg) => isNullWhenAllAre(arg, ids));
}

/** Whether the condition cannot be true for a row in which all these columns are NULL. */
function rejectsNulls(condition: Expression, ids: ReadonlySet<ColumnId>): boolean {
  if (isCall(condition, 'and')) return condition.args.some((term) => rejectsNulls(term, ids));
  if (isCall(condition, 'or')) return condition.args.every((term) => rejectsNulls(term, ids));
  const notNull =
    isCall(condition, 'not') && isCall(condition.args[0], 'is null') && condition.args[0].args[0];
  return isNullWhenAllAre(notNull || condition, ids);
}

/** An outer join need not make rows that the conditions above it drop. */
function strictestJoin(plan: Join, above: readonly Expression[]): Join {
  if (plan.type !== 'left' && plan.type !== 'full') return plan;
  const [needsLeft, needsRight] = [plan.left, plan.right].map(({ columns }) =>
    above.some((condition) => rejectsNulls(condition, idsOf(columns))),
  );
  const keepsLeft = !needsRight;
  const keepsRight = plan.type === 'full' && !needsLeft;
  if (keepsRight && !keepsLeft) return join('left', plan.right, plan.left, plan.conditions);
  const type: JoinType = keepsRight ? 'full' : keepsLeft ? 'left' : 'inner';
  return { ...plan, type };
}

/** Splits conditions at an operator that drops rows, into those that go down to `columns` and those that stay. */
function splitAt(
  conditions: readonly Expression[],
  columns: readonly ColumnRef[],
): [Expression[], Expression[]] {
  const ids = idsOf(conditions.length > 0 ? columns : []);
  const down: Expression[] = [];
  const staying: Expression[] = [];
  for (const condition of conditions) {
    const fits = usesOnly(condition, ids) && !isVolatile(condition);
    if (fits) down.push(canFail(condition) ? call('tolerant', [condition]) : condition);
    if (!fits || canFail(condition)) staying.push(condition);
  }
  return [down, staying];
}

/** Each once, those that cannot fail first, and no tolerant copy beside its original. */
function tidy(conditions: readonly Expression[]): Expression[] {
  if (conditions.length < 2) return [...conditions];
  const keys = new Set(conditions.map(expressionKey));
  const needed = distinctExpressions(conditions).filter(
    (condition) => !(isCall(condition, 'tolerant') && keys.has(expressionKey(condition.args[0]))),
  );
  return [...needed.filter((condition) => !canFail(condition)), ...needed.filter(canFail)];
}

class FilterPusher {
  constructor(readonly evaluate: Evaluate) {}

  /** `inInnerJoin` says that implied conditions have already been added for a tree of inner joins. */
  push(plan: Plan, conditions: readonly Expression[], inInnerJoin = false): Plan {
    switch (plan.kind) {
      case 'filter':
        return this.push(plan.input, [...plan.conditions, ...conditions]);
      case 'scan':
        return { ...plan, conditions: tidy([...plan.conditions, ...conditions]) };
      case 'sort':
      case 'union':
        return mapInputs(plan, (input) => this.push(input, conditions));
      case 'project':
        return this.#throughProject(plan, conditions);
      case 'join': {
        const strictest = strictestJoin(plan, conditions);
        if (strictest.type === 'inner') return this.#intoInnerJoin(strictest, conditions, inInnerJoin);
        return this.#intoOtherJoin(strictest, conditions);
      }
      case 'aggregate':
        return this.#past(plan, conditions, plan.keys);
      case 'window':
        return this.#past(plan, conditions, plan.partition);
      case 'apply':
        return this.#past(plan, conditions, plan.input.columns);
      default:
        return this.#past(plan, conditions, []);
    }
  }

  /** Pushes the conditions that use only `columns` past the operator. With no columns, none may pass. */
  #past(plan: Plan, conditions: readonly Expression[], columns: readonly ColumnRef[]): Plan {
    const [down, staying] = columns.length > 0 ? splitAt(conditions, columns) : [[], conditions];
    return filter(
      mapInputs(plan, (input) => this.push(input, down)),
      tidy(staying),
    );
  }

  #throughProject(plan: Project, conditions: readonly Expression[]): Plan {
    const copyable = plan.columns.filter(
      (_, index) =>
        !isVolatile(plan.expressions[index]) && expressionSize(plan.expressions[index]) <= COPIED_SIZE,
    );
    const replace = substitution(plan.columns, plan.expressions);
    const ids = idsOf(copyable);
    const passes = (condition: Expression): boolean =>
      usesOnly(condition, ids) &&
      (expressionSize(condition) <= COPIED_SIZE ||
        columnsIn(condition).every((column) => replace(column)?.kind !== 'call'));
    const staying = conditions.filter((condition) => !passes(condition));
    const restated = conditions.filter(passes).map((condition) => replaceParts(condition, replace));
    const down = simplifyConditions(restated, this.evaluate);
    if (staying.length === 0) return { ...plan, input: this.push(plan.input, down) };
    // What stays may guard what goes down.
    const [tolerated] = splitAt(down, plan.input.columns);
    const kept = down.some((each) => canFail(each) || isVolatile(each)) ? conditions : staying;
    return filter({ ...plan, input: this.push(plan.input, tolerated) }, tidy(kept));
  }

  #intoInnerJoin(plan: Join, above: readonly Expression[], inInnerJoin: boolean): Plan {
    const given = [...plan.conditions, ...above];
    const known = inInnerJoin
      ? given
      : [...given, ...throughEqualities(given, [...innerJoinConditions(plan), ...above])];
    const [toLeft, notLeft] = splitAt(known, plan.left.columns);
    const [toRight, staying] = splitAt(notLeft, plan.right.columns);
    const [left, right] = (
      [
        [plan.left, toLeft],
        [plan.right, toRight],
      ] as const
    ).map(([side, own]) => {
      // A failing equality between two of the side's tables must reach their join, or that would be a product.
      const keys =
        side.kind === 'join' && side.type === 'inner' ? staying.filter((each) => isJoinKey(each, side)) : [];
      return this.push(side, [...own, ...keys, ...fromOrs(staying, side)], true);
    });
    return join('inner', left, right, tidy(staying));
  }

  #intoOtherJoin(plan: Join, above: readonly Expression[]): Plan {
    if (plan.type === 'full') return this.#past(plan, above, []);
    const [fromAbove, staying] = splitAt(above, plan.left.columns);
    const [toRight, notRight] = splitAt(plan.conditions, plan.right.columns);
    const [toLeft, conditions] = plan.type === 'semi' ? splitAt(notRight, plan.left.columns) : [[], notRight];
    // A partner must equal a left row that passes, so it must pass too.
    const [implied] = splitAt(
      throughEqualities([...fromAbove, ...conditions], conditions),
      plan.right.columns,
    );
    const keys = staying.filter((each) => isJoinKey(each, plan.left));
    const left = this.push(plan.left, [...fromAbove, ...toLeft, ...keys]);
    const right = this.push(plan.right, [...toRight, ...implied]);
    return filter(join(plan.type, left, right, tidy(conditions)), tidy(staying));
  }
}

function innerJoinConditions(plan: Plan): Expression[] {
  if (plan.kind !== 'join' || plan.type !== 'inner') return [];
  return [...plan.conditions, ...innerJoinConditions(plan.left), ...innerJoinConditions(plan.right)];
}

/** Whether the condition is an equality that some join inside the plan would use as a key. */
function isJoinKey(condition: Expression, plan: Plan): boolean {
  if (plan.kind !== 'join' || !isCall(condition, '=') || isVolatile(condition)) return false;
  const side = [plan.left, plan.right].find(({ columns }) => usesOnly(condition, idsOf(columns)));
  if (side) return side === plan.left || plan.type === 'inner' ? isJoinKey(condition, side) : false;
  return plan.type === 'inner' && usesOnly(condition, idsOf(plan.columns));
}

export function pushFilters(plan: Plan, evaluate: Evaluate): Plan {
  return new FilterPusher(evaluate).push(plan, []);
}
