import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/set-up.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Test files share their modules, so the parser, the kernels and the oracle start once per worker.
    isolate: false,
  },
});
