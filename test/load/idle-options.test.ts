import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const bytes = (text) => new TextEncoder().encode(text);

test.each([
  ['CSV', bytes('a\nx\n'), []],
  ['JSON', bytes('[{"a":"x"}]'), ['The trim option has no effect on json.']],
  [
    'objects',
    [{ a: 'x' }],
    ['The trim option has no effect on objects.', 'The nullValues option has no effect on objects.'],
  ],
])('a load of %s names the options that it cannot use', async (_, source, messages) => {
  const db = await Database.open();
  const { guesses } = await db.load('t', source, { trim: true, nullValues: ['-'] });
  expect(guesses.filter(({ unusual }) => unusual).map(({ message }) => message)).toEqual(messages);
  await db.close();
});
