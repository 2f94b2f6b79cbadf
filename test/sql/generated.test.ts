// Generated queries over generated tables, beside PostgreSQL. LEXICOL_QUERIES sets how many, LEXICOL_SEED which.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { queries } from './generated/queries.js';
import { contents, loadTables } from './generated/tables.js';

const QUERIES_PER_ROUND = 50;
const ROUNDS = Math.ceil(Number(process.env.LEXICOL_QUERIES ?? 200) / QUERIES_PER_ROUND);

/**
 * has no plan for a full join whose equality has folded away.
 */
const EXCUSED = ['22012', '0A000'];

const rounds = fc
  .sample(fc.noBias(fc.tuple(contents, fc.nat())), ROUNDS)
  .map((round, index) => [index + 1, ...round]);

test.each(rounds)('round %i agrees with PostgreSQL', async (_round, tables, seed) => {
  const twins = await loadTables(tables);
  let [excused, answered] = [0, 0];
  const agrees = async (sql) => {
    try {
      if ((await twins.expectSame(sql)) > 0) answered++;
    } catch (error) {
      if (!EXCUSED.includes(error.code)) throw error;
      excused++;
    }
  };
  try {
    await fc.assert(fc.asyncProperty(queries(tables.words), agrees), { seed, numRuns: QUERIES_PER_ROUND });
    expect(excused).toBeLessThan(QUERIES_PER_ROUND / 5);
    expect(answered).toBeGreaterThan(QUERIES_PER_ROUND / 5);
  } finally {
    await twins.close();
  }
});
