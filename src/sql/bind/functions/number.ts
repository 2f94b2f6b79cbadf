// As in PostgreSQL, a function of integers that could have a fraction gives a DOUBLE, and one of DECIMALs a numeric.
import { BIGINT, DOUBLE, INTEGER, MAX_DECIMAL_PRECISION, scaleOf, TEXT } from '../../../base/data-type.js';
import { call, constant } from '../../expression.js';
import { cappedDecimal, QUOTIENT, wholeDigits } from '../../types.js';
import { convert, unify } from '../coerce.js';
import {
  type Build,
  calling,
  type Parameter,
  type Signature,
  signature,
  type Signatures,
} from '../signatures.js';

const NO_DIGITS = constant(0n, BIGINT);
/** Up to here, a QUOTIENT that is rounded becomes a DECIMAL, which keeps its trailing zeros as text. */
const MAX_FIXED_DIGITS = 15n;

function inDoubles(build: Build): Build {
  return (args, binder) =>
    build(
      args.map((arg) => convert(binder, arg, DOUBLE)),
      binder,
    );
}

function inexact(name: string, arity = 1): Signature[] {
  const all = (family: Parameter): Parameter[] => Array<Parameter>(arity).fill(family);
  return [
    signature(all('bigint'), inDoubles(calling(name, DOUBLE))),
    signature(all('quotient'), calling(name, QUOTIENT)),
    signature(all('double'), calling(name, DOUBLE)),
  ];
}

function ofAnyNumber(build: Build): Signature[] {
  const others = (['decimal', 'quotient', 'double'] as const).map((family) => signature([family], build));
  return [signature(['bigint'], inDoubles(build)), ...others];
}

function rounding(name: string): Build {
  return ([value, digits = NO_DIGITS]) => {
    if (value.type.kind === 'double') return call(name, [value, digits], value.type);
    const kept = digits.kind === 'constant' ? Number(digits.value) : scaleOf(value.type);
    const whole = wholeDigits(value.type) + 1;
    const scale = Math.min(Math.max(kept, 0), Math.max(scaleOf(value.type), MAX_DECIMAL_PRECISION - whole));
    return call(name, [value, digits], cappedDecimal(whole, scale));
  };
}

function roundingToDigits(name: string): Signature[] {
  const build = rounding(name);
  const ofQuotient: Build = (args, binder) => {
    const digits = args[1].kind === 'constant' ? (args[1].value as bigint | null) : null;
    if (digits === null || digits <= 0n || digits > MAX_FIXED_DIGITS) return build(args, binder);
    return convert(binder, build(args, binder), cappedDecimal(MAX_DECIMAL_PRECISION, Number(digits)));
  };
  return [
    ...ofAnyNumber(build),
    signature(['decimal', 'bigint'], build),
    signature(['quotient', 'bigint'], ofQuotient),
    signature(['double', 'bigint'], build),
  ];
}

/** At one scale, it is the quotient of the two integers. */
const wholeQuotient: Build = (args, binder) =>
  call('/', unify(binder, args, 'div'), cappedDecimal(MAX_DECIMAL_PRECISION, 0));

const widthBucket: Build = ([value, low, high, count], binder) =>
  call('width_bucket', [...unify(binder, [value, low, high], 'width_bucket'), count], INTEGER);

const ON_INTEGERS = [signature(['integer', 'integer'], INTEGER), signature(['bigint', 'bigint'], BIGINT)];
const SHIFT = [signature(['integer', 'integer'], INTEGER), signature(['bigint', 'integer'], BIGINT)];
const CEILING = ofAnyNumber(rounding('ceil'));
const POWER = inexact('power', 2);
const OF_DOUBLES =
  'cbrt degrees radians sin cos tan cot asin acos atan sinh cosh tanh asinh acosh atanh'.split(' ');

export const NUMBER_FUNCTIONS: Signatures = {
  round: roundingToDigits('round'),
  trunc: roundingToDigits('trunc'),
  floor: ofAnyNumber(rounding('floor')),
  ceil: CEILING,
  ceiling: CEILING,
  sign: ofAnyNumber((args) =>
    call('sign', args, args[0].type.kind === 'decimal' ? cappedDecimal(1, 0) : args[0].type),
  ),
  div: [
    signature(['decimal', 'decimal'], wholeQuotient),
    signature(['quotient', 'quotient'], (args) =>
      call('trunc', [call('/', args, QUOTIENT), NO_DIGITS], QUOTIENT),
    ),
  ],
  power: POWER,
  pow: POWER,
  '^': POWER,
  sqrt: inexact('sqrt'),
  exp: inexact('exp'),
  ln: inexact('ln'),
  log10: inexact('log10'),
  log: [...inexact('log10'), signature(['quotient', 'quotient'], QUOTIENT)],
  ...Object.fromEntries(OF_DOUBLES.map((name) => [name, [signature(['double'], DOUBLE)]])),
  atan2: [signature(['double', 'double'], DOUBLE)],
  pi: [signature([], () => constant(Math.PI, DOUBLE))],
  random: [signature([], DOUBLE)],
  width_bucket: [
    signature(['bigint', 'bigint', 'bigint', 'integer'], inDoubles(calling('width_bucket', INTEGER))),
    signature(['decimal', 'decimal', 'decimal', 'integer'], widthBucket),
    signature(['double', 'double', 'double', 'integer'], INTEGER),
  ],
  to_char: [signature(['decimal', 'text'], TEXT), signature(['double', 'text'], TEXT)],
  gcd: ON_INTEGERS,
  lcm: ON_INTEGERS,
  '&': ON_INTEGERS,
  '|': ON_INTEGERS,
  '#': ON_INTEGERS,
  '<<': SHIFT,
  '>>': SHIFT,
  '~': (['integer', 'bigint'] as const).map((family) =>
    signature([family], ([value]) => call('#', [value, constant(-1n, value.type)], value.type)),
  ),
};
