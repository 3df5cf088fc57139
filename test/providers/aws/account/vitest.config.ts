// Unlike the project's own configuration, this one leaves the user's credentials in place. Only run.ts uses it.
import { defineConfig } from 'vitest/config';

const MINUTE = 60_000;

export default defineConfig({
  test: {
    include: ['contract.ts'],
    reporters: ['verbose'],
    // A worker thread ends with vitest, so that no test makes a stack once the cleaning has begun.
    pool: 'threads',
    testTimeout: 20 * MINUTE,
    hookTimeout: 10 * MINUTE,
  },
  cacheDir: '../../../../node_modules/.vite',
});
