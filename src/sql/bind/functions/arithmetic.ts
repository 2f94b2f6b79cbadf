import { BIGINT, DATE, DOUBLE, INTEGER, MAX_DECIMAL_PRECISION, scaleOf } from '../../../base/data-type.js';
import { call } from '../../expression.js';
import { cappedDecimal, QUOTIENT, wholeDigits } from '../../types.js';
import { unify } from '../coerce.js';
import { type Build, calling, type Signature, signature, type Signatures } from '../signatures.js';

function numberOperator(decimal: Build): Signature[] {
  return [
    signature(['integer', 'integer'], INTEGER),
    signature(['bigint', 'bigint'], BIGINT),
    signature(['decimal', 'decimal'], decimal),
    signature(['quotient', 'quotient'], QUOTIENT),
    signature(['double', 'double'], DOUBLE),
  ];
}

/** An operator on two DECIMALs at one scale, whose result may need `carry` more digits. */
function aligned(name: string, carry: number): Build {
  return (given, binder) => {
    const args = unify(binder, given, name);
    return call(name, args, cappedDecimal(wholeDigits(args[0].type) + carry, scaleOf(args[0].type)));
  };
}

const multiplyDecimals: Build = ([left, right], binder) => {
  const scale = scaleOf(left.type) + scaleOf(right.type);
  if (scale > MAX_DECIMAL_PRECISION) {
    const message = `A product would have ${scale} digits after the point. Round a factor, or cast it to double.`;
    throw binder.error('OUT_OF_RANGE', message);
  }
  return call('*', [left, right], cappedDecimal(wholeDigits(left.type) + wholeDigits(right.type), scale));
};

/** At one scale, the quotient is that of the two integers: one correctly rounded division. */
const divideDecimals: Build = (args, binder) => call('/', unify(binder, args, '/'), QUOTIENT);

function sign(build: Build): Signature[] {
  return (['integer', 'bigint', 'decimal', 'quotient', 'double'] as const).map((family) =>
    signature([family], build),
  );
}

const REMAINDER = numberOperator(aligned('%', 0)).flatMap(({ parameters, result }) =>
  result === DOUBLE
    ? []
    : [signature(parameters, typeof result === 'function' ? result : calling('%', result))],
);

export const ARITHMETIC: Signatures = {
  '+': [
    ...numberOperator(aligned('+', 1)),
    ...sign(([value]) => value),
    signature(['date', 'bigint'], DATE),
    signature(['bigint', 'date'], DATE),
  ],
  '-': [
    ...numberOperator(aligned('-', 1)),
    ...sign(([value]) => call('negate', [value], value.type)),
    signature(['date', 'date'], INTEGER),
    signature(['date', 'bigint'], DATE),
  ],
  '*': numberOperator(multiplyDecimals),
  '/': numberOperator(divideDecimals),
  '%': REMAINDER,
  mod: REMAINDER,
  abs: sign(([value]) => call('abs', [value], value.type)),
};
