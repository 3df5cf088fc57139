// The real npm installs the packs, offline.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { addPacks } from '../../src/config/add-packs.js';
import { init, validate } from '../../src/index.js';
import { project } from '../helpers/project.js';
import { tsc } from '../helpers/tsc.js';

it('needs no registry for our packs, lasts through a clean install, and type-checks', async () => {
  vi.stubEnv('npm_config_offline', 'true');
  vi.stubEnv('npm_config_user_agent', undefined);
  const stale = 'sfn-packs/sparkle-pack-aws-0.0.1-00000000.tar.gz';
  const directory = project({
    'package.json': JSON.stringify({ type: 'module', devDependencies: { 'sparkle-pack-aws': `file:${stale}` } }),
    [stale]: '',
  });
  await addPacks(['guardrails'], { directory });
  expect(readFileSync(join(directory, '.sfn'), 'utf8')).toContain('sparkle_pack: [sparkle-pack-guardrails]');
  expect(readdirSync(join(directory, 'sfn-packs'))).toHaveLength(2);
  expect(existsSync(join(directory, stale))).toBe(false);

  rmSync(join(directory, 'node_modules'), { recursive: true });
  execFileSync('npm', ['ci', '--silent', '--no-audit'], { cwd: directory });
  await init(directory);
  writeFileSync(
    join(directory, 'sparkleformation/_uses.ts'),
    "import 'sparkle-pack-guardrails';\nimport 'sparkle-pack-aws';",
  );
  expect(tsc(directory)).toBe('');
});

it('has a sample that validates with no finding and type-checks before any install', async () => {
  const baseDirectory = join(project(), '2nd shop');
  await init(baseDirectory, { sample: 'api' });
  expect(readFileSync(join(baseDirectory, '.sfn'), 'utf8')).toContain('api: { name: api-2nd-shop }');
  expect(await validate('api', { baseDirectory, sparklePack: 'sparkle-pack-aws', strict: true })).toEqual([]);
  rmSync(join(baseDirectory, 'src'), { recursive: true });
  expect(tsc(baseDirectory)).toBe('');
});
