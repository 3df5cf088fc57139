import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { checkout } from '../helpers/project.js';

// A project that has the package's manifest and declarations and nothing else, not even @types/node.
const folder = mkdtempSync(join(tmpdir(), 'sfn-types-'));
const installed = join(folder, 'node_modules/sparkleformation');

/** Set SFN_TEST_TSC to the `bin/tsc` of another version of TypeScript to check with that. */
const tsc = process.env.SFN_TEST_TSC ?? join(checkout, 'node_modules/typescript/bin/tsc');

function node(...args: string[]) {
  return new Promise<{ failed: boolean; output: string }>((resolve) => {
    execFile(process.execPath, args, { cwd: folder }, (error, stdout, stderr) =>
      resolve({ failed: error !== null, output: stdout + stderr }),
    );
  });
}

function check(include: string[], options = {}) {
  const usual = { strict: true, skipLibCheck: true, module: 'nodenext', target: 'es2022', lib: ['es2022'], types: [] };
  const compilerOptions = { ...usual, noEmit: true, ...options };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include }));
  return node(tsc, '--pretty', 'false');
}

const clean = { failed: false, output: '' };

beforeAll(() => {
  cpSync(join(checkout, 'dist/types'), join(installed, 'dist/types'), { recursive: true });
  cpSync(join(checkout, 'package.json'), join(installed, 'package.json'));
  cpSync(join(checkout, 'test/typing/fixtures'), join(folder, 'fixtures'), { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

// In the fixtures, a line under `@ts-expect-error` must be rejected, and every other line accepted.
test('correct code is accepted and mistakes are rejected, in a pack that emits its own declarations', async () => {
  const emitting = { noEmit: false, declaration: true, emitDeclarationOnly: true, rootDir: '.', outDir: 'out' };
  expect(await check(['fixtures'], emitting)).toEqual(clean);
});

test('the same holds under the strictest flags', async () => {
  const flags = { noUncheckedIndexedAccess: true, exactOptionalPropertyTypes: true, verbatimModuleSyntax: true };
  expect(await check(['fixtures'], flags)).toEqual(clean);
});

test('the declarations are sound, and a typo is reported at its key with the right name', async () => {
  const code = `import { template } from 'sparkleformation';
import 'sparkleformation/testing';
export default template((t) => {
  t.dynamic('sqs_queue', 'jobs').properties.visibiltyTimeout = 3;
});`;
  writeFileSync(join(folder, 'typo.ts'), code);
  const { output } = await check(['typo.ts'], { skipLibCheck: false, lib: ['es2022', 'dom'] });
  expect(output.trim()).toMatch(/^typo\.ts\(4,45\): error TS2551: .* Did you mean 'visibilityTimeout'\?$/);
});
