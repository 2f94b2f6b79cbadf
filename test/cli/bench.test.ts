import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, workspace } from '../support/command.js';

const QUICK = ['--repeats', '1', '--only', 'none'];
const WRONG = `export default {
  name: 'by length',
  ordered: true,
  create: () => ({ encode: (strings) => ({ codes: Uint32Array.from(strings, (text) => text.length) }) }),
};`;

/** A folder with the manual's examples and some strings files, in which the package is installed. */
function prepare() {
  const { folder, at, lexicol } = workspace();
  mkdirSync(at('node_modules'));
  symlinkSync(ROOT, at('node_modules/lexicol'), 'junction');
  const manual = readFileSync(path.join(ROOT, 'docs/lab.md'), 'utf8');
  const [buckets, program] = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, source]) => source);
  const lines = Array.from({ length: 300 }, (_, line) => `${line % 200} ${'né'.repeat(100)}`);
  const files = {
    'buckets.mjs': buckets,
    'program.mjs': program,
    'wrong.mjs': WRONG,
    'names.txt': `\uFEFF${lines.join('\r\n')}`,
    'latin1.txt': Buffer.from('a\nné\n', 'latin1'),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(at(name), content);
  return {
    folder,
    bench: (...words) => lexicol('bench', ...words),
    read: (name) => readFileSync(at(name), 'utf8'),
  };
}

describe('lexicol bench', () => {
  it("measures a file beside the manual's contender, and writes JSON and a report", async () => {
    const { bench, read } = prepare();
    const outputs = ['--json', 'out.json', '--report', 'out.html'];
    const { status, stdout, stderr } = await bench(
      'names.txt',
      '--contender',
      'buckets.mjs',
      ...outputs,
      ...QUICK,
    );
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /300 strings, 200 distinct.*a Map for each length +[\d.]+.*Recommendation\n- Use /s,
    );
    expect(stderr).toContain('load, look up and decode');
    expect(read('out.html')).toContain('<h1>Dictionary lab: names.txt</h1>');
    // A hash table holds its strings of about 303 bytes whole, with 12 bytes each and the buckets.
    const memory = JSON.parse(read('out.json')).tables.find(({ id }) => id === 'memory');
    const bytesOf = (name) => memory.rows.find((row) => row.name === name).cells[0].median;
    expect(bytesOf('hash table')).toBeGreaterThan(315);
    expect(bytesOf('hash table')).toBeLessThan(450);
    // These are measured alone: neither has a byteLength. The engine holds each character in one byte.
    expect(bytesOf('a Map for each length')).toBeGreaterThan(203);
    expect(bytesOf('list trie')).toBeGreaterThan(16 * 300);
  });

  it('generates strings, and fails after reporting a wrong contender', async () => {
    const { bench } = prepare();
    const generator = '--count 400 --length 90-99 --alphabet 01 --duplicates 0.5 --skew 1'.split(' ');
    const { status, stdout, stderr } = await bench(
      ...generator,
      '--contender',
      'wrong.mjs',
      '--json',
      '-',
      ...QUICK,
    );
    const { workload, wrong, recommendation } = JSON.parse(stdout);
    expect(workload).toMatchObject({ count: 400, distinct: 200 });
    expect(wrong).toEqual([{ name: 'by length', reason: expect.stringContaining('a lower code than') }]);
    expect(recommendation.reasons.join()).not.toContain('by length');
    expect([status, stderr]).toEqual([1, expect.stringContaining('Wrong answers came from: by length')]);
  });

  it.each([
    [['latin1.txt'], 1, 'Line 2 of latin1.txt is not valid UTF-8'],
    [['names.txt', '--report', 'names.txt'], 1, 'already uses that file'],
    [['--report', 'missing/out.html'], 1, 'Cannot write missing/out.html'],
    [['--contender', 'names.txt'], 1, 'Cannot load names.txt'],
    [['--length', '2'], 2, 'only 676 distinct strings'],
    [['names.txt', '--skew', '1'], 2, '--skew is for generated strings'],
  ])('refuses %j before it runs', async (args, status, message) => {
    expect(await prepare().bench(...args)).toEqual({
      status,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});

describe('lexicol/lab', () => {
  it("runs the manual's program", () => {
    const { folder, read } = prepare();
    const { status, stdout } = spawnSync(process.execPath, ['program.mjs'], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect([status, stdout]).toEqual([0, expect.stringContaining('Every answer of every contender matched')]);
    expect(read('report.html')).toContain('no front coding');
  });
});
