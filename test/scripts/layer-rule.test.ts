import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';

// The project's own configuration, less the rules that need the files to exist.
const eslint = new ESLint({ overrideConfig: tseslint.configs.disableTypeChecked });

test.each([
  ['src/column/a.ts', "import '../base/errors.js';", []],
  ['src/column/a.ts', "import '../storage/store.js';", ['upward']],
  ['src/sql/bind/a.ts', "await import('../../plan/planner.js');", ['upward']],
  ['src/base/a.ts', "export * from '../index.js';", ['upward']],
  ['src/storage/a.ts', "import 'node:fs';", ['node']],
  ['src/storage/a.ts', "import 'fs';", ['node']],
  ['src/storage/a.ts', 'process.exit();', ['defaultMessage']],
  ['src/node/a.ts', "import 'node:fs';", []],
  ['src/other/a.ts', 'export {};', ['unknown']],
])('in %s, %s gives %j', async (filePath, code, expected) => {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.map(({ messageId }) => messageId)).toEqual(expected);
});
