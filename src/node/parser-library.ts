// Starts PostgreSQL's parser without the stalls that it would cost a new process.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as PgQuery from 'libpg-query';

const require = createRequire(import.meta.url);

const BUDGET_FLAG = '--wasm-tiering-budget';
/** Of V8 11, which Node 20 has. V8 optimises a function once it has run about so many bytes of its code. */
const USUAL_BUDGET = 1_800_000;
const PARSER_BUDGET = 2 ** 31 - 1;

/** What Emscripten's loader exports, and the one option of it that is needed here. */
type Loader = (options?: {
  instantiateWasm?(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void;
}) => Promise<unknown>;

/**
 * The grammar is one huge function, which spends the usual budget on its first statement. Optimising it takes more
 * CPU than all the rest of starting, slows the first query and holds up the process's exit. A module takes its
 * budget when it is compiled. So the flag differs only during this synchronous call, and only where its value is known.
 */
function compileWithLargeBudget(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  const isTunedByUser = process.execArgv.some((flag) => /^--wasm.tiering.budget/.test(flag));
  if (isTunedByUser || !process.versions.v8.startsWith('11.')) return new WebAssembly.Module(bytes);
  const { setFlagsFromString } = require('node:v8') as typeof import('node:v8');
  setFlagsFromString(`${BUDGET_FLAG}=${PARSER_BUDGET}`);
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    setFlagsFromString(`${BUDGET_FLAG}=${USUAL_BUDGET}`);
  }
}

/**
 * The library reads and compiles its file as soon as it is required, before it can be given a module. So until the
 * returned function is called, requiring its loader gives one that has the module already.
 */
function lendCompiledModule(): () => void {
  const loaderPath = require.resolve('libpg-query/wasm/libpg-query.js');
  const module = compileWithLargeBudget(readFileSync(require.resolve('libpg-query/wasm/libpg-query.wasm')));
  const load = require(loaderPath) as Loader;
  const cached = require.cache[loaderPath] as NodeJS.Module;
  cached.exports = ((options) =>
    load({
      instantiateWasm: (imports, receive) => receive(new WebAssembly.Instance(module, imports)),
      ...options,
    })) satisfies Loader;
  return () => (cached.exports = load);
}

export function startParserLibrary(): typeof PgQuery {
  let takeBack: (() => void) | undefined;
  try {
    takeBack = lendCompiledModule();
  } catch {
    // A release of the library that keeps its files elsewhere just starts more slowly.
  }
  try {
    return require('libpg-query') as typeof PgQuery;
  } finally {
    takeBack?.();
  }
}
