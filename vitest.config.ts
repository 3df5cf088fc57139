import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

// The CDK pack needs the CDK, so it has its own install and its own test run.
const exclude = ['**/node_modules/**', 'packs/sparkle-pack-cdk/**'];

// These need outside programs, and `npm run test:judges` runs them.
const judges = ['test/**/*.judge.test.ts', 'packs/*/test/**/*.judge.test.ts'];

// Test files share a process, which loads the source and the cloud SDKs once. A file that mocks a module, or
// replaces the validator's child process, needs a process of its own.
const mocking = readdirSync(local('test'), { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.test.ts') && !file.includes('node_modules'))
  .map((file) => `test/${file.replaceAll('\\', '/')}`)
  .filter((file) => /vi\.mock\(|validator\/process\.js/.test(readFileSync(local(file), 'utf8')));

/** Vitest starts the largest files first. The tests on the real Heat are the slowest, but their file is tiny. */
class HeatFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => Number(!moduleId.endsWith('heat/engine.judge.test.ts'));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  resolve: {
    alias: [
      { find: /^sparkleformation$/, replacement: local('src/index.ts') },
      { find: /^sparkleformation\/testing$/, replacement: local('src/testing.ts') },
    ],
  },
  test: {
    globalSetup: [local('test/helpers/scratch-folder.ts')],
    setupFiles: [local('test/helpers/offline.ts'), local('test/helpers/shared-work.ts')],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Some tests load AWS's validator, whose WebAssembly takes longer to optimise than to run.
    // The larger young generation means fewer garbage collections.
    execArgv: ['--no-wasm-tier-up', '--no-wasm-dynamic-tiering', '--max-semi-space-size=64'],
    unstubEnvs: true,
    // Transforming the source takes longer than most test files run, so the result is kept between runs.
    experimental: { fsModuleCache: true },
    // The build needs no transforming.
    server: { deps: { external: [/\/dist\/lib\//] } },
    maxWorkers: availableParallelism(),
    sequence: { sequencer: HeatFirst },
    projects: [
      {
        extends: true,
        test: {
          name: 'shared',
          include: ['test/**/*.test.ts', 'packs/*/test/**/*.test.ts'],
          exclude: [...exclude, ...judges, ...mocking],
          isolate: false,
        },
      },
      { extends: true, test: { name: 'isolated', include: mocking, exclude: [...exclude, ...judges] } },
      { extends: true, test: { name: 'judges', include: judges, exclude, isolate: false } },
    ],
  },
});
