import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/set-up.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Test files share their modules, so the parser, the kernels and the oracle start once per worker.
    isolate: false,
    // The default leaves a core idle, which on two cores doubles the run.
    maxWorkers: Math.min(4, availableParallelism()),
  },
});
