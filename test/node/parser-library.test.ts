import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

test("a new process compiles the parser once, and leaves the library's loader as it was", () => {
  const program = `
    const loaderPath = require.resolve('libpg-query/wasm/libpg-query.js');
    const loader = require(loaderPath);
    WebAssembly.instantiate = () => Promise.reject(new Error('The library compiles its file again.'));
    import('./dist/node/parser-library.js').then(async ({ startParserLibrary }) => {
      const library = startParserLibrary();
      await library.loadModule();
      console.log(library.parseSync('select 1; select 2').stmts.length, require(loaderPath) === loader);
    });`;
  const env = { ...process.env, FORCE_COLOR: '0' };
  expect(execFileSync(process.execPath, ['-e', program], { encoding: 'utf8', env })).toBe('2 true\n');
});
