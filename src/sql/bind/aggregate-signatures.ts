// The aggregates by their arguments' types. `execute/aggregates` computes them.
import { BIGINT, BOOLEAN, DOUBLE, MAX_DECIMAL_PRECISION, scaleOf, TEXT } from '../../base/data-type.js';
import { call, constant } from '../expression.js';
import { cappedDecimal, QUOTIENT } from '../types.js';
import { type Signature, signature, type Signatures } from './signatures.js';

const sumExactly: Signature['result'] = ([value]) =>
  call('sum', [value], cappedDecimal(MAX_DECIMAL_PRECISION, scaleOf(value.type)));

/** A call of `name` whose result has the type of its first argument. */
export function choosing(name: string): Signature['result'] {
  return (args) => call(name, args, args[0].type);
}

function spread(name: string): Signature[] {
  return (['quotient', 'double'] as const).map((family) => signature([family], choosing(name)));
}

/** Those written with WITHIN GROUP. The value to sort by is their first argument here. */
export const ORDERED_SET_AGGREGATES: Signatures = {
  percentile_cont: [signature(['double', 'double'], DOUBLE)],
  percentile_disc: [signature(['any', 'double'], choosing('percentile_disc'))],
  mode: [signature(['any'], choosing('mode'))],
};

export const AGGREGATES: Signatures = {
  count: [signature([], BIGINT), signature(['any'], BIGINT)],
  sum: [
    signature(['integer'], BIGINT),
    signature(['bigint'], sumExactly),
    signature(['decimal'], sumExactly),
    signature(['quotient'], QUOTIENT),
    signature(['double'], DOUBLE),
    signature(['interval'], choosing('sum')),
  ],
  avg: [
    ...(['integer', 'bigint', 'decimal', 'quotient'] as const).map((family) => signature([family], QUOTIENT)),
    signature(['double'], DOUBLE),
    signature(['interval'], choosing('avg')),
  ],
  min: [signature(['any'], choosing('min'))],
  max: [signature(['any'], choosing('max'))],
  any_value: [signature(['any'], choosing('min'))],
  bool_and: [signature(['boolean'], (args) => call('min', args, BOOLEAN))],
  every: [signature(['boolean'], (args) => call('min', args, BOOLEAN))],
  bool_or: [signature(['boolean'], (args) => call('max', args, BOOLEAN))],
  variance: spread('var_samp'),
  var_samp: spread('var_samp'),
  var_pop: spread('var_pop'),
  stddev: spread('stddev_samp'),
  stddev_samp: spread('stddev_samp'),
  stddev_pop: spread('stddev_pop'),
  corr: [signature(['double', 'double'], DOUBLE)],
  covar_samp: [signature(['double', 'double'], DOUBLE)],
  covar_pop: [signature(['double', 'double'], DOUBLE)],
  median: [
    signature(['double'], ([value]) => call('percentile_cont', [value, constant(0.5, DOUBLE)], DOUBLE)),
  ],
  string_agg: [
    signature(['text', 'text'], ([value, separator]) => {
      // A NULL argument would make the aggregate skip the row.
      const present = separator.kind === 'constant' && separator.value !== null;
      const between = present ? separator : call('coalesce', [separator, constant('', TEXT)], TEXT);
      return call('string_agg', [value, between], TEXT);
    }),
  ],
  ...ORDERED_SET_AGGREGATES,
};
