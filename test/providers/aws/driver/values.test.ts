import { expect, it } from 'vitest';
import { Refusal } from './server/index.js';
import { lines, nest, queue, setUp } from './support.js';

const byId = ({ changes }) => Object.fromEntries(changes.map((change) => [change.id, change]));

it('gives old and new values, what each does, and the change that another follows from', async () => {
  const { run, plan } = await setUp();
  const document = (word: string) => ({
    Resources: {
      Vpc: queue({ CidrBlock: word, Long: word.repeat(300), List: [word] }),
      Subnet: queue({ VpcId: { Ref: 'Vpc' } }),
    },
  });
  await run(document('a'));
  const { Vpc, Subnet } = byId(await plan(document('b')));
  expect(Vpc.values).toEqual([
    { path: 'Properties.CidrBlock', before: 'a', after: 'b', replaces: 'yes' },
    { path: 'Properties.Long', before: 'a'.repeat(300), after: 'b'.repeat(300), replaces: 'no' },
    { path: 'Properties.List', before: ['a'], after: ['b'], replaces: 'no' },
  ]);
  expect(Subnet.values).toEqual([
    {
      path: 'Properties.VpcId',
      before: expect.stringMatching(/^app-Vpc/),
      unknown: true,
      replaces: 'yes',
      causedBy: 'Vpc',
    },
  ]);
});

it('keeps a resource that CloudFormation leaves out when asked for values, and plans without values', async () => {
  const { aws, run, plan, notices } = await setUp();
  const document = (n) => ({
    Resources: { Jobs: queue({ QueueName: `q${n}`, RedrivePolicy: { maxReceiveCount: n } }) },
  });
  await run(document(1));
  expect(lines(await plan(document(2)))).toEqual(['replace Jobs QueueName,RedrivePolicy']);
  aws.fault = (_, input) => input.IncludePropertyValues && new Refusal('ValidationError', 'Unknown parameter');
  expect(lines(await plan(document(2)))).toEqual(['replace Jobs QueueName,RedrivePolicy']);
  expect(notices).toEqual([expect.stringContaining('did not give the old and new values')]);
});

it.each([
  ['written in a property', {}],
  ['under a transform', { Transform: 'AWS::Serverless-2016-10-31' }],
])('shows neither the old nor the new value of a secret %s', async (_, head) => {
  const { run, plan } = await setUp();
  const user = (declaration) => ({
    ...head,
    Parameters: { Token: { Type: 'String', ...declaration } },
    Resources: { Jobs: queue({ Key: { 'Fn::Sub': 'key-${Token}' } }) },
  });
  const root = user({ NoEcho: true });
  root.Resources.Child = nest(user({}), { Token: { Ref: 'Token' } });
  await run(root, { parameters: { Token: 'tulip' } });
  const planned = await plan(root, { parameters: { Token: 'daisy' } });
  const masked = [{ path: 'Properties.Key', before: '****', after: '****', replaces: 'no' }];
  expect(planned.changes.filter(({ id }) => id === 'Jobs').map(({ values }) => values)).toEqual([masked, masked]);
  expect(JSON.stringify(planned)).not.toMatch(/tulip|daisy/);
});

it('says what becomes of a resource that is removed or replaced', async () => {
  const { run, plan } = await setUp();
  const replaced = (QueueName) => ({
    Copied: { ...queue({ QueueName }), UpdateReplacePolicy: 'Snapshot' },
    Edited: { ...queue({ Key: QueueName }), UpdateReplacePolicy: 'Retain' },
  });
  await run({ Resources: { ...replaced('a'), Kept: { ...queue(), DeletionPolicy: 'Retain' }, Gone: queue() } });
  const { changes } = await plan({ Resources: replaced('b') });
  expect(changes.map(({ id, disposal }) => `${id} ${disposal}`)).toEqual([
    'Copied snapshot',
    'Edited undefined',
    'Kept retain',
    'Gone delete',
  ]);
});
