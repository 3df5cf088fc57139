import { compile } from 'sparkleformation';
import { expect, it } from 'vitest';
import { checkout, sfn } from '../helpers/project.js';
import { awsErrors } from '../helpers/validate.js';

const options = { baseDirectory: checkout, sparklePack: ['sparkle-pack-portable', 'sparkle-pack-guardrails'] };

it.each([
  ['infrastructure', 'aws'],
  ['orders', 'aws'],
  ['portal', 'azure'],
  ['reports', 'google'],
  ['sandbox', 'heat'],
  ['portable', 'aws'],
  ['portable', 'azure'],
  ['portable', 'google'],
])('compiles %s for %s to its golden files', async (name, provider) => {
  const { files, warnings } = await compile(name, { ...options, provider });
  expect(warnings).toEqual([]);
  for (const [file, text] of Object.entries(files))
    await expect(text).toMatchFileSnapshot(`golden/${name}-${provider}/${file}`);
  if (provider === 'aws') expect(awsErrors(files)).toEqual([]);
});

it('has an outside judge that can say no', () => {
  const queue = { Type: 'AWS::SQS::Queue', Properties: { DelaySeconds: 'soon' } };
  expect(awsErrors({ 'bad.json': JSON.stringify({ Resources: { queue } }) }).join()).toContain('soon');
});

it.each(['validate', 'lint'])('passes sfn %s --all', async (command) => {
  const { status, stdout, stderr } = await sfn(checkout, [command, '--all', '--json']);
  expect([status, JSON.parse(stdout)], stderr).toEqual([0, []]);
});
