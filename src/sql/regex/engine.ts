// The engine is loaded only by a program that uses it. Binding and computing cannot wait, so the binder asks for
// it and the planner loads it.
import type { RE2JS } from 're2js';
import { assert } from '../../base/errors.js';

let wanted = false;
let engine: typeof RE2JS | undefined;

export function wantRegexEngine(): void {
  wanted = true;
}

export function wantsRegexEngine(): boolean {
  return wanted;
}

export async function loadWantedRegexEngine(): Promise<void> {
  if (wanted) engine ??= (await import('re2js')).RE2JS;
}

export function regexEngine(): typeof RE2JS {
  assert(engine, 'the engine is loaded before a regular expression runs');
  return engine;
}
