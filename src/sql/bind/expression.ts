import type { BooleanTest, BoolExpr, CaseExpr, CollateClause, Node, NullTest } from 'libpg-query';
import type * as Pg from 'libpg-query';
import { BOOLEAN } from '../../base/data-type.js';
import { quoted } from '../../base/printable.js';
import { and, call, constant, type Expression, isNull, not, or } from '../expression.js';
import { expressionSize } from '../expression-facts.js';
import { SQL_LIMITS } from '../limits.js';
import { UNKNOWN } from '../types.js';
import { operatorsWithin } from '../walk-plan.js';
import { bindGroupingCall } from './aggregate-call.js';
import { required } from './binder.js';
import { bindCast } from './cast.js';
import type { Clause } from './clause.js';
import { toCondition, unify } from './coerce.js';
import { compare } from './comparison.js';
import { bindFunctionCall } from './function-call.js';
import { now, today } from './functions/time.js';
import { bindLiteral, parameterConstant, parameterValue } from './literals.js';
import { bindOperator } from './operator.js';
import { resolveColumn } from './scope.js';
import { bindSubquery } from './subquery.js';

export function locationOf(node: Node | undefined): number | undefined {
  return node && (Object.values(node) as { location?: number }[])[0].location;
}

function bindColumn({ binder, scope }: Clause, { fields = [], location = 0 }: Pg.ColumnRef): Expression {
  if (fields.some((field) => 'A_Star' in field)) throw binder.unsupported('* inside an expression', location);
  const use = { ...resolveColumn(binder, scope, binder.names(fields, location), location).column };
  binder.statement.locations.set(use, location);
  return use;
}

function bindLogic(clause: Clause, { boolop, args = [] }: BoolExpr): Expression {
  const name = required(boolop).replace('_EXPR', '');
  const terms = args.map((arg) => bindCondition(clause, arg, name));
  return name === 'NOT' ? not(terms[0]) : name === 'AND' ? and(terms) : or(terms);
}

function bindNullTest(clause: Clause, { arg, nulltesttype }: NullTest): Expression {
  const tests = bindRow(clause, required(arg)).map(isNull);
  return and(nulltesttype === 'IS_NULL' ? tests : tests.map(not));
}

function bindBooleanTest(clause: Clause, { arg, booltesttype }: BooleanTest): Expression {
  const test = required(booltesttype);
  const value = bindCondition(clause, required(arg), test.replaceAll('_', ' '));
  const wanted = constant(test.endsWith('UNKNOWN') ? null : test.endsWith('TRUE'), BOOLEAN);
  const same = call('same', [value, wanted]);
  return test.includes('NOT') ? not(same) : same;
}

function bindCase(clause: Clause, { arg, args = [], defresult, location }: CaseExpr): Expression {
  const subject = arg && bindExpression(clause, arg);
  const branches = args.flatMap((branch) => ('CaseWhen' in branch ? [branch.CaseWhen] : []));
  const conditions = branches.map((branch) =>
    subject
      ? compare(clause.binder, '=', subject, bindExpression(clause, required(branch.expr)), branch.location)
      : bindCondition(clause, required(branch.expr), 'WHEN'),
  );
  const values = branches.map((branch) => bindExpression(clause, required(branch.result)));
  const otherwise = defresult ? bindExpression(clause, defresult) : constant(null, UNKNOWN);
  const results = unify(clause.binder, [...values, otherwise], 'CASE', location);
  const pairs = conditions.flatMap((condition, index) => [condition, results[index]]);
  return call('case', [...pairs, results[conditions.length]], results[0].type);
}

function bindChoice(clause: Clause, name: string, node: { args?: Node[]; location?: number }): Expression {
  const values = (node.args ?? []).map((arg) => bindExpression(clause, arg));
  const args = unify(clause.binder, values, name.toUpperCase(), node.location);
  return call(name, args, args[0].type);
}

function bindCollation(clause: Clause, { arg, collname, location }: CollateClause): Expression {
  const name = clause.binder.names(collname, location).at(-1) ?? '';
  if (['C', 'POSIX', 'ucs_basic', 'default'].includes(name)) return bindExpression(clause, required(arg));
  throw clause.binder.unsupported(`The collation ${quoted(name)}`, location);
}

function bindClock({ binder }: Clause, { op = 'SVFOP_USER', location }: Pg.SQLValueFunction): Expression {
  if (op === 'SVFOP_CURRENT_DATE') return today(binder);
  if (op === 'SVFOP_CURRENT_TIMESTAMP' || op === 'SVFOP_LOCALTIMESTAMP') return now(binder);
  throw binder.unsupported(op.replace('SVFOP_', '').replace(/_N$/, ' with a precision'), location);
}

function bindNode(clause: Clause, node: Node): Expression {
  const { binder } = clause;
  if ('ColumnRef' in node) return bindColumn(clause, node.ColumnRef);
  if ('A_Const' in node) return bindLiteral(binder, node.A_Const);
  if ('ParamRef' in node)
    return parameterConstant(binder, node.ParamRef, parameterValue(binder, node.ParamRef));
  if ('A_Expr' in node) return bindOperator(clause, node.A_Expr);
  if ('BoolExpr' in node) return bindLogic(clause, node.BoolExpr);
  if ('FuncCall' in node) return bindFunctionCall(clause, node.FuncCall);
  if ('GroupingFunc' in node) return bindGroupingCall(clause, node.GroupingFunc);
  if ('NullTest' in node) return bindNullTest(clause, node.NullTest);
  if ('BooleanTest' in node) return bindBooleanTest(clause, node.BooleanTest);
  if ('CaseExpr' in node) return bindCase(clause, node.CaseExpr);
  if ('CoalesceExpr' in node) return bindChoice(clause, 'coalesce', node.CoalesceExpr);
  if ('SubLink' in node) return bindSubquery(clause, node.SubLink);
  if ('CollateClause' in node) return bindCollation(clause, node.CollateClause);
  if ('SQLValueFunction' in node) return bindClock(clause, node.SQLValueFunction);
  if ('MinMaxExpr' in node) {
    return bindChoice(clause, node.MinMaxExpr.op === 'IS_GREATEST' ? 'greatest' : 'least', node.MinMaxExpr);
  }
  if ('TypeCast' in node) {
    return bindCast(
      binder,
      bindExpression(clause, required(node.TypeCast.arg)),
      required(node.TypeCast.typeName),
    );
  }
  throw binder.unsupportedNode(node);
}

export function bindExpression(clause: Clause, node: Node): Expression {
  const expression = clause.binder.nested(() => bindNode(clause, node));
  if (expression.kind === 'call' && expressionSize(expression) > SQL_LIMITS.expressionSize) {
    const message = `An expression has more than ${SQL_LIMITS.expressionSize} parts. Join a table instead.`;
    throw clause.binder.error('LIMIT_EXCEEDED', message, locationOf(node));
  }
  if (expression.kind === 'call' && operatorsWithin(expression) > SQL_LIMITS.subqueryOperators) {
    const message = `The subqueries of an expression need more than ${SQL_LIMITS.subqueryOperators} operators. Nest fewer correlated ones.`;
    throw clause.binder.error('LIMIT_EXCEEDED', message, locationOf(node));
  }
  return expression;
}

export function bindCondition(clause: Clause, node: Node, what = clause.name): Expression {
  return toCondition(clause.binder, bindExpression(clause, node), what, locationOf(node));
}

/** The fields of `(a, b)`, or the one value of any other expression. */
export function bindRow(clause: Clause, node: Node): Expression[] {
  const fields = 'RowExpr' in node ? (node.RowExpr.args ?? []) : [node];
  if (fields.length === 0) throw clause.binder.unsupported('An empty row', locationOf(node));
  return fields.map((field) => bindExpression(clause, field));
}
