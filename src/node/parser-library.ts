// Starts PostgreSQL's parser without the two stalls that it would cost a new process.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as PgQuery from 'libpg-query';

const require = createRequire(import.meta.url);

const BUDGET_FLAG = '--wasm-tiering-budget';
/** Of V8 11, which Node 20 has. V8 optimises a function once it has run about so many bytes of its code. */
const USUAL_BUDGET = 1_800_000;
const PARSER_BUDGET = 2 ** 31 - 1;

/**
 * The grammar is one huge function, which spends the usual budget on its first statement. Optimising it takes more
 * CPU than all the rest of starting, slows the first query and holds up the process's exit. A module takes its
 * budget when it is compiled, and V8 shares a module's code with any later one of the same bytes. So the flag differs
 * only during this synchronous call, and only where its value is known.
 */
function compileWithLargeBudget(): WebAssembly.Module | undefined {
  const isTunedByUser = process.execArgv.some((flag) => /^--wasm.tiering.budget/.test(flag));
  if (isTunedByUser || !process.versions.v8.startsWith('11.')) return undefined;
  const { setFlagsFromString } = require('node:v8') as typeof import('node:v8');
  let bytes: Uint8Array<ArrayBuffer>;
  try {
    bytes = readFileSync(require.resolve('libpg-query/wasm/libpg-query.wasm'));
  } catch {
    // A release of the library that keeps the file elsewhere just starts more slowly.
    return undefined;
  }
  setFlagsFromString(`${BUDGET_FLAG}=${PARSER_BUDGET}`);
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    setFlagsFromString(`${BUDGET_FLAG}=${USUAL_BUDGET}`);
  }
}

export async function startParserLibrary(): Promise<typeof PgQuery> {
  // With nothing else to wait for, Node's event loop stops until V8 has no background work left, such as optimising.
  // The timer prevents that, and keeps the module alive until the library has its own.
  const timer = setInterval(() => undefined, 1000, compileWithLargeBudget());
  try {
    const library = require('libpg-query') as typeof PgQuery;
    await library.loadModule();
    return library;
  } finally {
    clearInterval(timer);
  }
}
