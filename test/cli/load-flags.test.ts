import fs from 'node:fs';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { addLoadFlags, flagFor, loadOptionsOf, withFlagNames } from '../../src/cli/load-flags.js';
import { checkLoad } from '../../src/load/check-options.js';

function optionsOf(...words) {
  const command = new Command().exitOverride().configureOutput({ writeErr: () => undefined });
  addLoadFlags(command);
  return loadOptionsOf(command.parse(words, { from: 'user' }).opts());
}

test('every option of a load has a flag, which the manual lists', async () => {
  const refusal = await (async () => checkLoad('t', { unknown: 1 }))().catch((error) => error.message);
  const options = /options are (.*)\./.exec(refusal)[1].split(', ');
  expect(options.filter((option) => !flagFor(option))).toEqual(['signal', 'onProgress']);
  const manual = fs.readFileSync('docs/command-line.md', 'utf8');
  for (const flag of options.flatMap((option) => flagFor(option) ?? []))
    expect(manual).toContain(`\`${flag}`);
});

test('flags become options, and an absent flag leaves the guess to the load', () => {
  expect(optionsOf()).toEqual({});
  expect(optionsOf('--no-header', '--trim', '--no-quoting', '--delimiter', 'tab')).toEqual({
    header: false,
    trim: true,
    quoting: false,
    delimiter: '\t',
  });
  expect(
    optionsOf('--names', 'a, "b,""c"', '--type', 'x=y=decimal(8,2)', '--null', '', '--null', '-'),
  ).toEqual({
    header: ['a', 'b,"c'],
    types: { 'x=y': 'decimal(8,2)' },
    nullValues: ['', '-'],
  });
  expect(optionsOf('--dictionary', 'constructor=a', '--dictionary', 'constructor=b,c')).toEqual({
    dictionaries: { constructor: ['a', 'b', 'c'] },
  });
});

test.each(['--type zip', '--dictionary a=', '--columns a,,b', '--skip-lines 1.5', '--header --names a'])(
  '%s is wrong usage',
  (words) => expect(() => optionsOf(...words.split(' '))).toThrow(/^error: option/),
);

test("a message names flags, and keeps the user's words", () => {
  expect(withFlagNames('"the trim option" is bad: set the delimiter, skipLines or rejects option.')).toBe(
    '"the trim option" is bad: set the --delimiter, --skip-lines or --rejects option.',
  );
});
