// Constant folding, and the rewrites that bring expressions into the few forms that later rules look for.
import { BOOLEAN } from '../../base/data-type.js';
import { isValueError } from '../../base/errors.js';
import type { Scalar } from '../../base/scalar.js';
import {
  and,
  call,
  type Call,
  COMPARISONS,
  conjuncts,
  constant,
  type Expression,
  FALSE,
  isCall,
  isConstant,
  isNull,
  mapArgs,
  MIRRORED,
  NEGATED,
  not,
} from '../../sql/expression.js';
import { isStrict, isVolatile } from '../../sql/expression-facts.js';
import type { Plan } from '../../sql/plan.js';
import { mapExpressions, rewriteUp } from '../../sql/walk-plan.js';
import { factorOr } from './factor-or.js';
import { asPrefixTest } from './prefix-tests.js';

/** Computes an expression that uses no column. */
export type Evaluate = (expression: Expression) => Scalar;

function simplifyLogic({ name, args }: Call): Expression {
  const decisive = name === 'or';
  const terms = args.flatMap((arg) => (isCall(arg, name) ? arg.args : [arg]));
  if (terms.some((term) => isConstant(term, decisive))) return constant(decisive, BOOLEAN);
  const open = terms.filter((term) => !isConstant(term, !decisive));
  return decisive ? factorOr(open) : and(open);
}

function negation(condition: Expression): Expression {
  if (condition.kind === 'constant')
    return condition.value === null ? condition : constant(!condition.value, BOOLEAN);
  if (condition.kind !== 'call') return not(condition);
  const { name, args } = condition;
  if (name === 'not') return args[0];
  if (name === 'and' || name === 'or')
    return simplifyLogic(call(name === 'and' ? 'or' : 'and', args.map(negation)));
  return COMPARISONS.includes(name) ? call(NEGATED[name], args) : not(condition);
}

function simplifyCase(expression: Call): Expression {
  const { args } = expression;
  const kept: Expression[] = [];
  let otherwise = args[args.length - 1];
  for (let at = 0; at < args.length - 1; at += 2) {
    if (isConstant(args[at], true)) {
      otherwise = args[at + 1];
      break;
    }
    if (args[at].kind !== 'constant') kept.push(args[at], args[at + 1]);
  }
  return kept.length === 0 ? otherwise : { ...expression, args: [...kept, otherwise] };
}

/** Spells out IS NOT DISTINCT FROM a constant, so that it can become a range. */
function simplifySame(expression: Call): Expression {
  const [value, other] = expression.args;
  if (other.kind !== 'constant' || value.kind !== 'column') return expression;
  return other.value === null ? isNull(value) : and([not(isNull(value)), call('=', [value, other])]);
}

/** A part that fails is left as it is: it is an error only if a row reaches it. */
function fold(expression: Call, evaluate: Evaluate): Expression {
  try {
    return constant(evaluate(expression), expression.type);
  } catch (error) {
    if (isValueError(error)) return expression;
    throw error;
  }
}

/** The call's arguments are already simple. */
function simplifyCall(expression: Call, evaluate: Evaluate): Expression {
  const { name, args, type } = expression;
  if (name === 'and' || name === 'or') return simplifyLogic(expression);
  if (name === 'not') return negation(args[0]);
  if (name === 'case') return simplifyCase(expression);
  if (name === 'fail') return expression;
  if (isStrict(expression) && args.some((arg) => isConstant(arg, null))) return constant(null, type);
  if (args.every((arg) => arg.kind === 'constant'))
    return isVolatile(expression) ? expression : fold(expression, evaluate);
  if (args[0].kind === 'constant' && (COMPARISONS.includes(name) || name === 'same')) {
    return simplifyCall(call(MIRRORED[name] ?? name, [args[1], args[0]]), evaluate);
  }
  // The length of `a - b`, in microseconds or as seconds with six decimals, needs no interval to be built.
  const measured = name === 'span' ? args[0] : name === 'extract' && isConstant(args[0], 'epoch') && args[1];
  if (measured && isCall(measured, 'elapsed')) return call('-', measured.args, type);
  return name === 'same' ? simplifySame(expression) : (asPrefixTest(expression) ?? expression);
}

function simplify(expression: Expression, evaluate: Evaluate): Expression {
  if (expression.kind === 'subquery') return { ...expression, plan: simplifyPlan(expression.plan, evaluate) };
  const simpler = mapArgs(expression, (arg) => simplify(arg, evaluate));
  return simpler.kind === 'call' ? simplifyCall(simpler, evaluate) : simpler;
}

/** Where a row is kept only if the condition is true, NULL is as good as false. */
function nullAsFalse(condition: Expression): Expression {
  if (isConstant(condition, null)) return FALSE;
  if (!isCall(condition, 'and') && !isCall(condition, 'or')) return condition;
  return simplifyLogic({ ...condition, args: condition.args.map(nullAsFalse) });
}

export function simplifyConditions(conditions: readonly Expression[], evaluate: Evaluate): Expression[] {
  return conjuncts(nullAsFalse(simplify(and(conditions), evaluate)));
}

export function simplifyPlan(plan: Plan, evaluate: Evaluate): Plan {
  return rewriteUp(plan, (operator) =>
    'conditions' in operator
      ? { ...operator, conditions: simplifyConditions(operator.conditions, evaluate) }
      : mapExpressions(operator, (expression) => simplify(expression, evaluate)),
  );
}
