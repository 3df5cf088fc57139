import { compile } from 'sparkleformation';
import { expect, it } from 'vitest';
import { checkout } from '../helpers/project.js';
import { awsErrors } from '../helpers/validate.js';

const options = { baseDirectory: checkout, sparklePack: ['sparkle-pack-portable', 'sparkle-pack-guardrails'] };

it.each(['infrastructure', 'orders', 'portable'])("compiles %s to files that AWS's validator accepts", async (name) => {
  const { files } = await compile(name, { ...options, provider: 'aws' });
  expect(awsErrors(files)).toEqual([]);
});

it('has an outside judge that can say no', () => {
  const queue = { Type: 'AWS::SQS::Queue', Properties: { DelaySeconds: 'soon' } };
  expect(awsErrors({ 'bad.json': JSON.stringify({ Resources: { queue } }) }).join()).toContain('soon');
});
