import { partition } from '@aws-sdk/core/client';
import { expect, it } from 'vitest';
import { regionalParameters } from '../../../src/providers/aws/model/partitions.js';
import { resource, written } from '../../stacks/plans/support.js';
import { setUpAws } from '../../stacks/support.js';
import { lines, queue, setUp } from './driver/support.js';

it.for(['us-east-1', 'ap-southeast-7', 'mx-central-1', 'cn-northwest-1', 'us-gov-west-1', 'eusc-de-east-1'])(
  '%s has the partition that the SDK gives it',
  (region) => {
    const { name, dnsSuffix } = partition(region);
    expect(regionalParameters(region)).toMatchObject({ 'AWS::Partition': name, 'AWS::URLSuffix': dnsSuffix });
  },
);

it.for(['us-iso-east-1', 'eu-isoe-west-1', 'moon-1'])('the partition of %s is not guessed', (region) => {
  expect(regionalParameters(region)).toEqual({ 'AWS::Region': region });
});

it("a plan's access section has the partition", async () => {
  const Statement = [
    { Effect: 'Allow', Action: 's3:GetObject', Resource: { 'Fn::Sub': 'arn:${AWS::Partition}:s3:::a' } },
  ];
  const X = resource('IAM::Role', { Policies: [{ PolicyName: 'p', PolicyDocument: { Statement } }] });
  const { stacks } = await setUpAws();
  const { access } = await stacks.plan('app', { file: written({ Resources: { X } }) });
  expect(access).toMatchObject([{ summary: 'X may s3:GetObject on arn:aws:s3:::a' }]);
});

it('writing a name with the partition does not replace its resource', async () => {
  const { run, plan } = await setUp({ settings: { method: 'direct' } });
  await run({ Resources: { A: queue({ QueueName: 'aws-jobs' }) } });
  const next = await plan({ Resources: { A: queue({ QueueName: { 'Fn::Sub': '${AWS::Partition}-jobs' } }) } });
  expect(lines(next).join()).not.toContain('replace');
});
