import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { addPacks } from '../../src/config/add-packs.js';
import { init } from '../../src/index.js';
import { project, sfn } from '../helpers/project.js';
import { failure } from '../stacks/support.js';

const read = (folder: string, file: string) => readFileSync(join(folder, file), 'utf8');
const team = { 'team/sparkleformation/.keep': '', 'old/sparkleformation/.keep': '' };

/** Puts package managers on the path that note their arguments and fail. */
function failingManagers() {
  const script = '#!/bin/sh\necho "${0##*/} $*" >> "${0%/*}/calls"\necho "no network" >&2\nexit 1\n';
  const bin = project(Object.fromEntries(['npm', 'pnpm', 'yarn', 'bun'].map((name) => [name, script])));
  for (const name of readdirSync(bin)) chmodSync(join(bin, name), 0o755);
  vi.stubEnv('PATH', bin + delimiter + process.env.PATH);
  vi.stubEnv('npm_config_user_agent', undefined);
  return () => (existsSync(join(bin, 'calls')) ? read(bin, 'calls') : '');
}

describe('listing a pack', () => {
  it.each([
    ['.sfn', '# ours\nnesting_prefix: 010', '# ours\nnesting_prefix: 010\nsparkle_pack: [./team]\n'],
    ['.sfn', 'sparkle_pack: [./old] # why\r\nyes: true\r\n', 'sparkle_pack: [./old, ./team] # why\r\nyes: true\r\n'],
    ['.sfn', 'sparklePack: []\n', 'sparklePack: [./team]\n'],
    ['.sfn', 'sparkle-pack: ./old # why\n', 'sparkle-pack: [./old, ./team] # why\n'],
    ['.sfn', 'sparkle_pack:\nyes: true\n', 'sparkle_pack: [./team]\nyes: true\n'],
    [
      '.sfn',
      'sparkle_pack:\n  # why\n  - ./old\nyes: true\n',
      'sparkle_pack:\n  # why\n  - ./old\n  - ./team\nyes: true\n',
    ],
    ['.sfn', 'sparkle_pack: [./team]\n', 'sparkle_pack: [./team]\n'],
    [
      '.sfn.yaml',
      '# sparkle_pack: [a]\nenvironments: { a: { sparkle_pack: [b] } }\n',
      '# sparkle_pack: [a]\nenvironments: { a: { sparkle_pack: [b] } }\nsparkle_pack: [./team]\n',
    ],
    ['.sfn.json', '{}', '{"sparkle_pack": ["./team"]}'],
    ['.sfn', '{\n  "yes": true\n}\n', '{\n  "sparkle_pack": ["./team"],\n  "yes": true\n}\n'],
    ['.sfn.json', '{ "sparkle_pack": [\n "./old"\n] }', '{ "sparkle_pack": [\n "./old", "./team"\n] }'],
    ['sfn.config.ts', 'export default { yes: true };', "export default { sparklePack: ['./team'], yes: true };"],
    [
      'sfn.config.ts',
      "export default { sparklePack: ['./old',] };",
      "export default { sparklePack: ['./old', './team',] };",
    ],
  ])('edits the %s %j, and nothing else in it', async (file, before, after) => {
    const directory = project({ ...team, [file]: before });
    await addPacks(['./team'], { directory });
    expect(read(directory, file)).toBe(after);
    expect(readdirSync(directory).sort()).toEqual([file, 'old', 'team'].sort());
  });

  it('makes a configuration, and names a folder from it', async () => {
    const folder = project({ ...team, 'app/sparkleformation/.keep': '' });
    await addPacks(['../../team'], { directory: join(folder, 'app/sparkleformation') });
    expect(read(folder, 'app/.sfn')).toBe('format_version: 1\nsparkle_pack: [../team]\n');
  });

  it.each([
    ['./team', /cannot tell where[\s\S]*add .\/team to its sparkle_pack/],
    ['./docs', /is not a pack/],
    ['./missing', /cannot find the pack/],
    ['gaurdrails', /did you mean 'guardrails'/],
    ['--global', /not the name of a pack/],
  ])('leaves the file alone if it cannot add %s', async (spec, message) => {
    const calls = failingManagers();
    const text = "const sparklePack = ['./old'];\nexport default { sparklePack };";
    const directory = project({ ...team, 'docs/a.md': '', 'sfn.config.ts': text });
    expect(await failure(addPacks([spec], { directory }))).toMatch(message);
    expect([read(directory, 'sfn.config.ts'), calls()]).toEqual([text, '']);
  });
});

describe('installing', () => {
  it.each([
    [{}, /^npm install .*-D sparkle-pack-portable@file:sfn-packs/],
    [{ 'pnpm-lock.yaml': '' }, /^pnpm add /],
    [{ 'yarn.lock': '' }, /^yarn add -D /],
    [{ 'bun.lock': '' }, /^bun add -D /],
    [{ 'package.json': '{ "packageManager": "pnpm@10.0.0" }', 'yarn.lock': '' }, /^pnpm add /],
    [{ 'yarn.lock': '', 'app/package.json': '{ "dependencies": { "sparkleformation": "1" } }' }, /^yarn add sparkle/],
  ])('runs the manager that %j shows, and lists nothing if that fails', async (files, call) => {
    const calls = failingManagers();
    const directory = join(project({ 'app/package.json': '{}', 'app/.sfn': '', ...files }), 'app');
    expect(await failure(addPacks(['portable'], { directory }))).toMatch(/could not install[\s\S]*no network/);
    expect(calls()).toMatch(call);
    expect(read(directory, '.sfn')).toBe('');
  });

  it("brings what a pack needs, but keeps the project's own choice", async () => {
    const calls = failingManagers();
    const directory = project({ 'package.json': '{ "dependencies": { "constructs": "10.9.0" } }' });
    await failure(addPacks(['cdk'], { directory }));
    expect(calls()).toMatch(/-D aws-cdk-lib@\S+ sparkle-pack-cdk@\S+$/m);
  });
});

describe('the sample application', () => {
  it('can be deployed although the install failed', async () => {
    failingManagers();
    const folder = project();
    expect(await sfn(folder, ['init', '--sample', 'api'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('no network'),
    });
    const { status, stderr } = await sfn(folder, [
      'deploy',
      '--location',
      'local',
      '--no-validate',
      '--yes',
      '--quiet',
    ]);
    expect(status, stderr).toBe(0);
  });

  it('overwrites nothing, and refuses another provider', async () => {
    const folder = project({ 'src/api.ts': 'mine', 'package.json': '{}' });
    expect((await init(folder, { sample: 'api' })).kept).toEqual(['package.json', 'src/api.ts']);
    expect(read(folder, 'src/api.ts')).toBe('mine');
    expect(await failure(init(project(), { sample: 'api', provider: 'azure' }))).toMatch(/is a project for aws/);
  });
});
