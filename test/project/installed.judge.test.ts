// Packs the library and the packs as npm would publish them, and uses them from an empty project.
// Dependencies are linked, and only those that are declared, since a test may not reach a registry.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { checkout, project } from '../helpers/project.js';
import { tsc } from '../helpers/tsc.js';

const PACKS = ['sparkle-pack-aws', 'sparkle-pack-portable', 'sparkle-pack-guardrails'];

function install(source, into) {
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  // Packed from a copy without scripts, as a build now would pull the files from under other tests.
  const copy = project();
  const filter = (path) => !path.endsWith('node_modules');
  for (const path of manifest.files) cpSync(join(source, path), join(copy, path), { recursive: true, filter });
  writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest));
  const tarball = execFileSync('npm', ['pack', '--silent', '--offline'], { cwd: copy, encoding: 'utf8' }).trim();
  const target = join(into, 'node_modules', manifest.name);
  mkdirSync(target, { recursive: true });
  execFileSync('tar', ['-xzf', join(copy, tarball), '-C', target, '--strip-components=1']);
  for (const name of Object.keys(manifest.dependencies ?? {}).filter((other) => !PACKS.includes(other))) {
    mkdirSync(dirname(join(into, 'node_modules', name)), { recursive: true });
    symlinkSync(join(checkout, 'node_modules', name), join(into, 'node_modules', name));
  }
}

it('prints, type-checks, lints and rehearses with the packed library and packs', () => {
  const folder = project({
    'package.json': '{ "type": "module" }',
    '.sfn': 'sparkle_pack: [sparkle-pack-portable, sparkle-pack-guardrails]\nlocation: local\n',
    'sparkleformation/main.ts': `import { privateBucket } from 'sparkle-pack-aws';
import { template } from 'sparkleformation';

export default template((t) => {
  t.outputs.bucket.value = t.ref(t.dynamic(privateBucket, 'files').bucket);
  t.dynamic('network', 'main');
}).load('guardrails');
`,
  });
  for (const source of ['.', ...PACKS.map((name) => `packs/${name}`)]) install(join(checkout, source), folder);
  const entry = 'node_modules/sparkleformation/dist/cli/sfn.cjs';
  const run = (...args) => execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });

  const printed = JSON.parse(run(entry, 'print', 'main'));
  expect(printed.Resources.FilesS3Bucket.UpdateReplacePolicy).toBe('Retain');
  const viaLibrary =
    "import { compile } from 'sparkleformation'; console.log(JSON.stringify((await compile('main', { sparklePack: process.argv.slice(1) })).document))";
  expect(JSON.parse(run('--input-type=module', '-e', viaLibrary, ...PACKS))).toEqual(printed);
  expect(
    tsc(folder, '--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'sparkleformation/main.ts'),
  ).toBe('');
  expect(JSON.parse(run(entry, 'lint', 'main', '--json'))).toEqual([]);

  run(entry, 'create', 'demo', '--file', 'main', '--yes');
  expect(Object.keys(JSON.parse(run(entry, 'describe', 'demo', '--json')).outputs)).toEqual([
    'Bucket',
    'MainNetworkId',
    'MainNetworkSubnetIds',
  ]);
});
