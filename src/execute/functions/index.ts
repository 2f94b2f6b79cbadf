import type { Implementation } from '../expressions/evaluator.js';
import { ARITHMETIC } from './arithmetic.js';
import { CASTS } from './cast.js';
import { CHOICES } from './choice.js';
import { COMPARISON } from './comparison.js';
import { INTEGER_FUNCTIONS } from './integers.js';
import { LETTER_CASE } from './letter-case.js';
import { LOGIC } from './logic.js';
import { MATHEMATICS } from './mathematics.js';
import { REGEX_FUNCTIONS } from './regex.js';
import { ROUNDING } from './rounding.js';
import { TEMPLATE_FUNCTIONS } from './templates.js';
import { TEXT_FUNCTIONS } from './text.js';
import { TEXT_TESTS } from './text-tests.js';
import { TIME_ARITHMETIC } from './time-arithmetic.js';
import { TIME_FIELD_FUNCTIONS } from './time-fields.js';
import { TIME_MAKERS } from './time-makers.js';

/** Every call that the binder and the planner make, by name. */
export const FUNCTIONS: ReadonlyMap<string, Implementation> = new Map(
  [
    LOGIC,
    CHOICES,
    COMPARISON,
    TEXT_TESTS,
    CASTS,
    ARITHMETIC,
    ROUNDING,
    MATHEMATICS,
    INTEGER_FUNCTIONS,
    TEXT_FUNCTIONS,
    LETTER_CASE,
    REGEX_FUNCTIONS,
    TEMPLATE_FUNCTIONS,
    TIME_ARITHMETIC,
    TIME_FIELD_FUNCTIONS,
    TIME_MAKERS,
  ].flatMap((family) => Object.entries(family)),
);
