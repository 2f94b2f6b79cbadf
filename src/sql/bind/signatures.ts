// The scalar functions and operators that are chosen by their arguments' types. `execute/functions` computes them.
import { BIGINT, BOOLEAN, DATE, DOUBLE, INTEGER, TEXT, TIMESTAMP } from '../../base/data-type.js';
import { quoted } from '../../base/printable.js';
import { call, type Expression } from '../expression.js';
import {
  asDecimal,
  convertsImplicitly,
  type Family,
  familyOf,
  INTERVAL,
  QUOTIENT,
  type SqlType,
  sqlTypeName,
} from '../types.js';
import type { Binder } from './binder.js';
import { convert, literalAsDecimal, settle } from './coerce.js';
import { suggestion } from './suggest.js';

/** A family that the argument converts to implicitly, or `any` to take it as it is. */
export type Parameter = Exclude<Family, 'unknown'> | 'any';

/** Makes a call's expression from its converted arguments. */
export type Build = (args: Expression[], binder: Binder) => Expression;

export interface Signature {
  readonly parameters: readonly Parameter[];
  /** Whether the last parameter may repeat. */
  readonly variadic?: boolean;
  /** The type of a call under the same name, or a way to build another expression from the converted arguments. */
  readonly result: SqlType | Build;
}

/** Each name's overloads. The first that fits is taken, so narrower ones come first. */
export type Signatures = Readonly<Record<string, readonly Signature[]>>;

export function signature(parameters: readonly Parameter[], result: Signature['result']): Signature {
  return { parameters, result };
}

/** One overload for each number of arguments, from the `required` parameters to all of them. */
export function withOptional(
  required: readonly Parameter[],
  optional: readonly Parameter[],
  result: Signature['result'],
): Signature[] {
  return Array.from({ length: optional.length + 1 }, (_, count) =>
    signature([...required, ...optional.slice(0, count)], result),
  );
}

/** For a function that is another name of the one called `name`. */
export function calling(name: string, type: SqlType): Build {
  return (args) => call(name, args, type);
}

/** The value of a text argument that decides what a call means. */
export function constantText(binder: Binder, arg: Expression, what: string): string | null {
  if (arg.kind === 'constant') return arg.value as string | null;
  throw binder.unsupported(`${what} that is not a literal or a parameter`);
}

const PARAMETER_TYPES: Readonly<Record<Exclude<Parameter, 'any' | 'decimal'>, SqlType>> = {
  text: TEXT,
  boolean: BOOLEAN,
  integer: INTEGER,
  bigint: BIGINT,
  quotient: QUOTIENT,
  double: DOUBLE,
  date: DATE,
  timestamp: TIMESTAMP,
  interval: INTERVAL,
};

function parameterAt({ parameters }: Signature, index: number): Parameter {
  return parameters[Math.min(index, parameters.length - 1)];
}

function accepts(candidate: Signature, families: readonly Family[]): boolean {
  const { parameters, variadic } = candidate;
  if (variadic ? families.length < parameters.length : families.length !== parameters.length) return false;
  return families.every((family, index) => {
    const parameter = parameterAt(candidate, index);
    return parameter === 'any' || convertsImplicitly(family, parameter);
  });
}

function toParameter(binder: Binder, arg: Expression, parameter: Parameter, location?: number): Expression {
  if (parameter === 'any') return settle(arg);
  if (parameter !== 'decimal') return convert(binder, arg, PARAMETER_TYPES[parameter], location);
  const number = literalAsDecimal(arg);
  return convert(binder, number, asDecimal(number.type), location);
}

/** Chooses an overload and converts the arguments for it. */
export function resolveOverload(
  binder: Binder,
  name: string,
  overloads: readonly Signature[],
  args: readonly Expression[],
  location?: number,
): { args: Expression[]; result: Signature['result'] } {
  const families = args.map(({ type }) => familyOf(type));
  const isOperator = !/^\w/.test(name);
  // As in PostgreSQL, a literal beside an operator is first tried as the type of the other operand.
  const known = families.find((family) => family !== 'unknown');
  const alike =
    isOperator && known ? families.map((family) => (family === 'unknown' ? known : family)) : families;
  const chosen =
    overloads.find((candidate) => accepts(candidate, alike)) ??
    overloads.find((candidate) => accepts(candidate, families));
  if (!chosen) {
    const given = args.map(({ type }) => sqlTypeName(type)).join(', ');
    const what = isOperator ? `The operator ${name}` : `The function ${name}`;
    throw binder.error('TYPE_MISMATCH', `${what} does not take (${given}). Add a cast.`, location);
  }
  const converted = args.map((arg, index) => toParameter(binder, arg, parameterAt(chosen, index), location));
  return { args: converted, result: chosen.result };
}

/** The overloads of several families of functions, by name. */
export class FunctionTable {
  readonly #overloads = new Map<string, Signature[]>();

  constructor(families: readonly Signatures[]) {
    for (const [name, overloads] of families.flatMap((family) => Object.entries(family))) {
      this.#overloads.set(name, [...(this.#overloads.get(name) ?? []), ...overloads]);
    }
  }

  /** `otherNames` are offered as well when the name is unknown. */
  bind(
    binder: Binder,
    name: string,
    given: readonly Expression[],
    location?: number,
    otherNames: readonly string[] = [],
  ): Expression {
    const overloads = this.#overloads.get(name);
    if (!overloads) {
      if (!/^\w/.test(name)) throw binder.unsupported(`The operator ${quoted(name)}`, location);
      const hint = suggestion(name, [...this.#overloads.keys(), ...otherNames]);
      throw binder.error('UNSUPPORTED', `The function ${quoted(name)} is not supported.${hint}`, location);
    }
    const { args, result } = resolveOverload(binder, name, overloads, given, location);
    return typeof result === 'function' ? result(args, binder) : call(name, args, result);
  }
}
