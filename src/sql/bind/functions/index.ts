import { FunctionTable } from '../signatures.js';
import { ARITHMETIC } from './arithmetic.js';
import { TEXT_FUNCTIONS } from './text.js';
import { TIME_FUNCTIONS } from './time.js';

export const SCALAR_FUNCTIONS = new FunctionTable([ARITHMETIC, TEXT_FUNCTIONS, TIME_FUNCTIONS]);
