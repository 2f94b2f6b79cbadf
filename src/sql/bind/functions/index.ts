import { FunctionTable } from '../signatures.js';
import { ARITHMETIC } from './arithmetic.js';
import { NUMBER_FUNCTIONS } from './number.js';
import { REGEX_FUNCTIONS } from './regex.js';
import { TEXT_FUNCTIONS } from './text.js';
import { TIME_FUNCTIONS } from './time.js';

/** Regular expressions come before text, so that a quoted literal in `substring(s from '1')` is a pattern. */
export const SCALAR_FUNCTIONS = new FunctionTable([
  ARITHMETIC,
  NUMBER_FUNCTIONS,
  REGEX_FUNCTIONS,
  TEXT_FUNCTIONS,
  TIME_FUNCTIONS,
]);
