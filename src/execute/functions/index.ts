import type { Implementation } from '../expressions/evaluator.js';
import { ARITHMETIC } from './arithmetic.js';
import { CASTS } from './cast.js';
import { CHOICES } from './choice.js';
import { COMPARISON } from './comparison.js';
import { LOGIC } from './logic.js';
import { TEXT_FUNCTIONS } from './text.js';
import { TEXT_TESTS } from './text-tests.js';

/** Every call that the binder and the planner make, by name. */
export const FUNCTIONS: ReadonlyMap<string, Implementation> = new Map(
  [LOGIC, CHOICES, COMPARISON, TEXT_TESTS, CASTS, ARITHMETIC, TEXT_FUNCTIONS].flatMap((family) =>
    Object.entries(family),
  ),
);
