import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (file: string): string => fileURLToPath(new URL(`src/${file}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^sparkleformation$/, replacement: source('index.ts') },
      { find: /^sparkleformation\/testing$/, replacement: source('testing.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts', 'packs/*/test/**/*.test.ts'],
    // That pack needs the CDK, so it has its own install and its own test run.
    exclude: ['**/node_modules/**', 'packs/sparkle-pack-cdk/**'],
    setupFiles: ['test/helpers/offline.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
