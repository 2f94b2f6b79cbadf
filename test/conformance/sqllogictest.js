// Runs files in the format of SQLite's sqllogictest: records of a statement, or of a query with its answer.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { Database, LexicolError } from '../../dist/index.js';

/** Records for particular engines are read as for this one, whose SQL Lexicol follows. */
const ENGINE = 'postgresql';

/** A value as the suite writes it for a column of integers (I), reals (R) or text (T). */
function format(value, type) {
  if (value === null) return 'NULL';
  if (type === 'I') return String(typeof value === 'bigint' ? value : Math.trunc(Number(value)) + 0);
  if (type === 'R') return Number(value).toFixed(3);
  return value === '' ? '(empty)' : String(value).replace(/[^ -~]/g, '@');
}

function compareText(left, right) {
  return left < right ? -1 : left > right ? 1 : 0;
}

async function checkQuery(db, [types, order], lines) {
  const divider = lines.includes('----') ? lines.indexOf('----') : lines.length;
  const result = await db.query(lines.slice(0, divider).join('\n'));
  assert.equal(result.columns.length, types.length);
  const rows = result.toArrays().map((row) => row.map((value, index) => format(value, types[index])));
  if (order === 'rowsort') rows.sort((left, right) => compareText(left.join('\0'), right.join('\0')));
  const values = order === 'valuesort' ? rows.flat().sort(compareText) : rows.flat();
  const expected = lines.slice(divider + 1);
  const hash = createHash('md5')
    .update(values.map((value) => `${value}\n`).join(''))
    .digest('hex');
  const hashed = /^\d+ values hashing to /.test(expected[0] ?? '');
  assert.deepEqual(hashed ? [`${values.length} values hashing to ${hash}`] : values, expected);
}

function* recordsOf(text) {
  let lineNumber = 1;
  for (const paragraph of text.replaceAll('\r', '').split('\n\n')) {
    const lines = paragraph.split('\n').filter((line) => line !== '' && !line.startsWith('#'));
    let applies = true;
    while (/^(skipif|onlyif) /.test(lines[0] ?? '')) {
      const [condition, engine] = lines.shift().split(' ');
      applies &&= (engine === ENGINE) === (condition === 'onlyif');
    }
    if (applies && lines.length > 0) yield { lineNumber, header: lines[0].split(' '), lines: lines.slice(1) };
    lineNumber += paragraph.split('\n').length + 1;
  }
}

export async function checkSqlLogicTests(folder, runCase) {
  for (const file of fs.readdirSync(folder).filter((name) => name.endsWith('.test'))) {
    const db = await Database.open(undefined, { int64: 'bigint', decimal: 'string' });
    const startMs = performance.now();
    for (const {
      lineNumber,
      header: [kind, ...details],
      lines,
    } of recordsOf(fs.readFileSync(path.join(folder, file), 'utf8'))) {
      if (kind === 'halt') break;
      if (kind === 'hash-threshold') continue;
      await runCase(`${file}:${lineNumber}`, () => {
        if (kind === 'query') return checkQuery(db, details, lines);
        assert.equal(kind, 'statement');
        const running = db.query(lines.join('\n'));
        return details[0] === 'ok' ? running : assert.rejects(running, LexicolError);
      });
    }
    console.log(`  ${file}: ${((performance.now() - startMs) / 1000).toFixed(1)} s`);
    await db.close();
  }
}
