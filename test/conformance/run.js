// Checks the built package against outside test data. Usage: npm run conformance -- <folder>
// The folder holds tpch/, sqllogictest/, arrow/ and parquet/.
import path from 'node:path';
import { checkArrow } from './arrow.js';
import { checkParquet } from './parquet.js';
import { checkSqlLogicTests } from './sqllogictest.js';
import { checkTpch } from './tpch.js';

const SUITES = {
  tpch: checkTpch,
  sqllogictest: checkSqlLogicTests,
  arrow: checkArrow,
  parquet: checkParquet,
};

const [folder, only] = process.argv.slice(2);
if (!folder || (only && !Object.hasOwn(SUITES, only))) {
  console.error(`Usage: npm run conformance -- <folder> [${Object.keys(SUITES).join('|')}]`);
  process.exit(2);
}

const totals = { passed: 0, failed: 0 };
for (const [name, suite] of Object.entries(SUITES).filter(([name]) => !only || name === only)) {
  const before = { ...totals };
  const startMs = performance.now();
  // A case passes unless it throws.
  await suite(path.join(folder, name), async (label, check) => {
    try {
      await check();
      totals.passed++;
    } catch (error) {
      if (++totals.failed <= 20) console.error(`FAILED ${name} ${label}\n${error.message.slice(0, 2000)}\n`);
    }
  });
  const [passed, failed] = [totals.passed - before.passed, totals.failed - before.failed];
  if (passed + failed === 0) throw new Error(`${path.join(folder, name)} holds no cases.`);
  console.log(
    `${name}: ${passed} of ${passed + failed} in ${((performance.now() - startMs) / 1000).toFixed(1)} s`,
  );
}
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 ? 1 : 0;
