// Runs each file of scripts/ on the sample tables beside PostgreSQL. A statement ends in a semicolon at the
// end of a line. After `-- error CODE`, both must refuse it; after `-- refused CODE`, Lexicol alone.
import fs from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sampleTables } from '../support/sample-tables.js';

const FOLDER = new URL('scripts/', import.meta.url);

let twins;
beforeAll(async () => {
  twins = await sampleTables();
});
afterAll(() => twins.close());

describe.each(fs.readdirSync(FOLDER))('%s', (file) => {
  const statements = fs
    .readFileSync(new URL(file, FOLDER), 'utf8')
    .split(/;\n/)
    .map((text) => text.trim());
  test.each(statements.filter(Boolean))('%s', async (sql) => {
    const [, outcome, code] = /^-- (error|refused) (\w+)$/m.exec(sql) ?? [];
    if (outcome === 'error') await twins.expectBothFail(sql, code);
    else if (outcome === 'refused') await expect(twins.db.query(sql)).rejects.toMatchObject({ code });
    else await twins.expectSame(sql);
  });
});
