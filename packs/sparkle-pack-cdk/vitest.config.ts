import { defineConfig } from 'vitest/config';
import root from '../../vitest.config.js';

export default defineConfig({
  resolve: root.resolve,
  test: {
    ...root.test,
    include: ['test/*.test.ts'],
    projects: undefined,
    // The CDK takes seconds to load, so the files share one process.
    isolate: false,
    fileParallelism: false,
  },
});
