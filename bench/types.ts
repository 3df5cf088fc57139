// Measures what the catalog costs: a first lookup at run time, and tsc on templates of two sizes.
// Usage: npm run bench:types [-- path to another TypeScript's bin/tsc]
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { packagePath } from '../src/files/package-root.js';
import { createCatalog } from '../src/providers/aws/model/catalog/index.js';

const RUNS = 5;
const tsc = resolve(process.argv[2] ?? packagePath('node_modules/typescript/bin/tsc'));

function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

const catalog = createCatalog([]);
const lookup = milliseconds(() => catalog.spec(catalog.candidates('sqs_queue')[0] as string));
console.log(`first lookup of sqs_queue and its spec: ${lookup.toFixed(1)} ms`);

/** A template whose resources are all of different types, which is the most work for the compiler. */
function templateOf(count: number): string {
  const tagged = catalog
    .types()
    .filter((type) => catalog.spec(type)?.tags?.form === 'list' && catalog.spec(type)?.properties.Tags);
  const lines = tagged
    .slice(0, count)
    .map((type) => `t.dynamic('${catalog.shortName(type)}', 'a', { tags: [{ key: 'a', value: t.ref('b') }] });`);
  return `import { template } from 'sparkleformation';\nexport default template((t) => {\n${lines.join('\n')}\n});\n`;
}

const folder = mkdtempSync(join(tmpdir(), 'sfn-bench-'));
try {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(packagePath(), join(folder, 'node_modules/sparkleformation'), 'junction');
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    module: 'nodenext',
    lib: ['es2022'],
    types: [],
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  for (const count of [1, 500]) {
    writeFileSync(join(folder, 'main.mts'), templateOf(count));
    const check = (): unknown => execFileSync(process.execPath, [tsc, '-p', folder], { stdio: 'inherit' });
    const times = Array.from({ length: RUNS }, () => milliseconds(check)).sort((a, b) => a - b);
    console.log(
      `tsc, ${count} of different types: ${((times[RUNS >> 1] as number) / 1000).toFixed(1)} s (median of ${RUNS})`,
    );
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
