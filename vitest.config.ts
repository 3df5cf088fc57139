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
    exclude: ['**/node_modules/**'],
    setupFiles: ['test/helpers/offline.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
