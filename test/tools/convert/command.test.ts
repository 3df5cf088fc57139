import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { project, sfn, spawnSfn, templateFile } from '../../helpers/project.js';

const QUEUE = 'Resources:\n  Jobs: { Type: AWS::SQS::Queue }\n';

it('writes to standard output', async () => {
  const { status, stdout, stderr } = await sfn(project({ 'old.yaml': QUEUE }), ['convert', 'old.yaml']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toContain("t.resource('jobs', 'AWS::SQS::Queue');");
});

it('overwrites only when the flag says so', async () => {
  const folder = project({ 'old.yaml': QUEUE, 'new.ts': 'mine', '.sfn': 'yes: true\n' });
  const refused = await sfn(folder, ['convert', 'old.yaml', '-w', 'new.ts']);
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('new.ts already exists') });
  expect(readFileSync(join(folder, 'new.ts'), 'utf8')).toBe('mine');
  expect((await sfn(folder, ['convert', 'old.yaml', '-w', 'new.ts', '--yes'])).status).toBe(0);
  expect(readFileSync(join(folder, 'new.ts'), 'utf8')).toContain('t.resource(');
});

it('writes nothing for a broken file, and never over the original', async () => {
  const folder = project({ 'old.yaml': `${QUEUE}  Other: @\n` });
  const broken = await sfn(folder, ['convert', 'old.yaml', '-w', 'new.ts']);
  expect(broken).toMatchObject({ status: 1, stderr: expect.stringContaining('old.yaml:3') });
  expect(existsSync(join(folder, 'new.ts'))).toBe(false);
  expect((await sfn(folder, ['convert', 'old.yaml', '-w', 'old.yaml', '--yes'])).status).toBe(2);
});

it('adopts a live stack, children and all, with no change to it', async () => {
  const folder = project({
    'sparkleformation/jobs.yaml': `Parameters:\n  Stage: { Type: String }\n${QUEUE}`,
    'sparkleformation/main.ts': templateFile("t.parameters.stage = { default: 'dev' }; t.nest('jobs');"),
  });
  const run = (...args) => sfn(folder, [...args, '--location', 'local']);
  expect((await run('create', 'shop', '--file', 'main', '--yes', '--no-validate')).status).toBe(0);
  expect((await run('convert', '--stack', 'shop', '-w', 'sparkleformation/shop.ts')).status).toBe(0);
  const plan = await run('plan', 'shop', '--file', 'shop', '--json', '--no-validate');
  expect(JSON.parse(plan.stdout).changes).toEqual([]);
}, 30_000);

it.each([
  ['big.json', `{"Resources": {}, "Metadata": {"a": [${'0,'.repeat(2_000_000)}0]}}`],
  ['big.yaml', `Resources: {}\nMetadata:\n  a: [${'0,'.repeat(2_000_000)}0]`],
  ['aliases.yaml', `Resources: {}\nMetadata:\n  a: &a [${'0,'.repeat(2000)}0]\n  b: [${'*a,'.repeat(2000)}0]`],
])('refuses %s in words where Node would run out of memory', async (name, text) => {
  const { status, stderr } = await spawnSfn(project({ [name]: text }), ['print', name], {
    NODE_OPTIONS: '--max-old-space-size=150',
  });
  expect(status).toBe(1);
  expect(stderr).toMatch(/too many values.*--max-old-space-size=/s);
});
