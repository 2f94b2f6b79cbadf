import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { MAIN, ROOT, workspace } from '../support/command.js';

const README = fs.readFileSync(path.join(ROOT, 'README.md'), 'utf8');
const run = promisify(execFile);

test("the README's examples run in turn, and print what it shows", async () => {
  const { folder, at } = workspace();
  fs.mkdirSync(at('node_modules'));
  fs.symlinkSync(ROOT, at('node_modules/lexicol'));
  fs.symlinkSync(path.join(ROOT, 'data'), at('data'));
  const options = {
    cwd: folder,
    env: { ...process.env, FORCE_COLOR: undefined, NODE: process.execPath, MAIN },
  };
  let printed = '';
  let compared = 0;
  for (const [, language, code] of README.matchAll(/^```(\w+)\n(.*?)^```/gms)) {
    if (language === 'js') {
      printed = (await run(process.execPath, ['--input-type=module', '-e', code], options)).stdout;
    } else if (code.startsWith('npx lexicol')) {
      printed = (await run('sh', ['-ec', code.replaceAll('npx lexicol', '"$NODE" "$MAIN"')], options)).stdout;
    } else if (language === 'text') {
      expect(printed.slice(-code.length)).toBe(code);
      compared++;
    }
  }
  expect(compared).toBeGreaterThanOrEqual(3);
});

test('the demo shows bulks, compression, a code range, a sort and a join', async () => {
  const { stdout } = await run(process.execPath, [path.join(ROOT, 'scripts/demo.js')]);
  expect(stdout).toMatch(
    /zipcodes +│ +42,049 │.*on disk.*Scan cities.*codes.*Ürümqi.*Houston +│ TX[^\n]* 181\n/s,
  );
});
