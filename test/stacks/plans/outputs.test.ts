import { describe, expect, it } from 'vitest';
import { renderPlan } from '../../../src/index.js';
import { setUp, setUpAws } from '../support.js';
import { planBetween, resource, written } from './support.js';

const arn = { 'Fn::GetAtt': ['Jobs', 'Arn'] };
const exported = (Value, Name) => ({ Value, Export: { Name } });
const stack = (Outputs, properties = {}, more = {}) =>
  written({ Resources: { Jobs: resource('SQS::Queue', properties) }, Outputs, ...more });

describe.each([
  ['the local location', setUp],
  ['a cloud', setUpAws],
])('in %s, a plan', (_, begin) => {
  async function plan(before, after, options = {}) {
    const { stacks } = await begin();
    const { outputs } = await stacks.create('app', { file: before });
    return { ...(await stacks.plan('app', { file: after, ...options })), live: outputs };
  }

  it('lists the outputs that come, change and go, and no others', async () => {
    const made = await plan(
      stack({ Stage: { Value: 'dev' }, Arn: exported(arn, 'jobs-arn'), Same: { Value: { Ref: 'Jobs' } } }),
      stack({ Stage: { Value: 'live' }, Size: { Value: '2' }, Same: { Value: { Ref: 'Jobs' } } }),
    );
    expect(made.outputs).toEqual([
      { stack: '', name: 'Stage', action: 'modify', before: 'dev', after: 'live' },
      { stack: '', name: 'Size', action: 'add', after: '2' },
      { stack: '', name: 'Arn', action: 'remove', before: made.live.Arn, export: 'jobs-arn' },
    ]);
    expect(await renderPlan(made)).toContain('  outputs\n    - Arn');
    expect(await renderPlan(made)).toContain('~ Stage  dev → live');
    expect(await renderPlan(made, { format: 'markdown' })).toContain('~ Stage  dev → live');
  });

  it('shows an output that is cut out of a secret as the mask, and a renamed export with its one value', async () => {
    const Parameters = { Key: { Type: 'String', NoEcho: true, Default: 'one:two' } };
    const Part = { Value: { 'Fn::Select': [0, { 'Fn::Split': [':', { Ref: 'Key' }] }] } };
    const [before, after] = ['a', 'b'].map((name) => stack({ Part, Out: exported('same', name) }, {}, { Parameters }));
    const text = await renderPlan(await plan(before, after, { parameters: { Key: 'three:four' } }));
    expect(text).toContain('~ Part  ****  (a secret in it may change)');
    expect(text).toContain('~ Out  same  (export a → b)');
  });

  it("changes a resource's identity only with a replacement", async () => {
    const outputs = { Arn: { Value: arn } };
    expect((await plan(stack(outputs), stack(outputs, { DelaySeconds: 5 }))).outputs).toEqual([]);
    expect((await plan(stack(outputs), stack(outputs, { QueueName: 'other' }))).outputs).toMatchObject([
      { name: 'Arn', action: 'modify', unknown: true },
    ]);
  });

  it('follows parameters and conditions', async () => {
    const file = stack(
      { Stage: { Value: { Ref: 'Stage' } }, Debug: { Condition: 'IsDev', Value: 'on' } },
      {},
      {
        Parameters: { Stage: { Type: 'String', Default: 'dev' } },
        Conditions: { IsDev: { 'Fn::Equals': [{ Ref: 'Stage' }, 'dev'] } },
      },
    );
    expect((await plan(file, file, { parameters: { Stage: 'live' } })).outputs).toMatchObject([
      { name: 'Stage', before: 'dev', after: 'live' },
      { name: 'Debug', action: 'remove' },
    ]);
  });

  it('shows an export that is renamed, and names the stacks that import the old one', async () => {
    const { stacks } = await begin();
    await stacks.create('app', { file: stack({ Name: exported('jobs', 'old') }) });
    await stacks.create('reader', { file: stack({}, { QueueName: { 'Fn::ImportValue': 'old' } }) });
    const made = await stacks.plan('app', { file: stack({ Name: exported('jobs', 'new') }) });
    expect(made.outputs).toMatchObject([{ export: 'new', previousExport: 'old', importedBy: ['reader'] }]);
    expect(await renderPlan(made)).toContain('(export old → new)  imported by reader');
  });
});

it("shows a child's output under its stack's path", async () => {
  const parent = (Value) => written({}, { Data: [stack({ Size: { Value } })] });
  expect((await planBetween(parent('1'), parent('2'))).outputs).toEqual([
    { stack: 'Data', name: 'Size', action: 'modify', before: '1', after: '2' },
  ]);
});
