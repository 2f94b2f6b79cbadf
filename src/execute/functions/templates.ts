// The functions whose second argument is a template.
import { scaleOf } from '../../base/data-type.js';
import { parseDecimal } from '../../base/decimal.js';
import { LexicolError } from '../../base/errors.js';
import type { Vector } from '../../column/vector.js';
import type { Implementation, Implementations } from '../expressions/evaluator.js';
import { scalarFunctionFor } from '../expressions/per-distinct.js';
import { numberWriter } from './number-to-text.js';
import { timeReader } from './text-to-time.js';
import { truncateTimestamps } from './time-fields.js';
import { timeWriter } from './time-to-text.js';

/** Remembers the last template, which is nearly always the only one. */
function lastCompiled<T>(compile: (template: string) => T): (template: string) => T {
  let last: { template: string; compiled: T } | undefined;
  return (template) =>
    (last = last?.template === template ? last : { template, compiled: compile(template) }).compiled;
}

const writeNumbers = scalarFunctionFor(({ args: [{ type }] }) => {
  const writerFor = lastCompiled(numberWriter);
  return (value: bigint | number, template: string) => {
    const decimal =
      typeof value === 'bigint' ? { unscaled: value, scale: scaleOf(type) } : parseDecimal(String(value));
    if (!decimal) throw new LexicolError('INVALID_VALUE', `to_char cannot write ${value}.`);
    return writerFor(template)(decimal);
  };
});

const writeEachTime = scalarFunctionFor(() => {
  const writerFor = lastCompiled(timeWriter);
  return (timestamp: bigint, template: string) =>
    template === '' ? null : writerFor(template).write(timestamp);
});

/** A template without the time of day is filled once a day, not once a timestamp. */
const writeTimes: Implementation = (call, [timestamps, templates]) => {
  const [, template] = call.args;
  const byDay = template.kind === 'constant' && !timeWriter(String(template.value ?? '')).usesClock;
  return writeEachTime(call, [
    byDay ? (batch): Vector => truncateTimestamps('day', timestamps(batch)) : timestamps,
    templates,
  ]);
};

export const TEMPLATE_FUNCTIONS: Implementations = {
  to_char: (call, args) => (call.args[0].type.kind === 'timestamp' ? writeTimes : writeNumbers)(call, args),
  to_timestamp: scalarFunctionFor(() => {
    const readerFor = lastCompiled(timeReader);
    return (text: string, template: string) => readerFor(template)(text);
  }),
};
