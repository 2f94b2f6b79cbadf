import { FunctionTable } from '../signatures.js';
import { ARITHMETIC } from './arithmetic.js';
import { TEXT_FUNCTIONS } from './text.js';

export const SCALAR_FUNCTIONS = new FunctionTable([ARITHMETIC, TEXT_FUNCTIONS]);
