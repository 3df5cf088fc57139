import { template } from 'sparkleformation';
import { expect, it } from 'vitest';
import { build, documentOf, failure } from '../../helpers/compile.js';

it('tells apart conditions that were written by hand in one statement', async () => {
  const document = await documentOf((t) => {
    t.conditions({ isA: { 'Fn::Equals': [1, 1] }, isB: { 'Fn::Equals': [1, 2] } });
    t.dynamic('queue', 'jobs', { delaySeconds: { 'Fn::If': [t.conditions.isB, 1, 2] } }).condition = t.conditions.isB;
  });
  expect(document.Resources.JobsQueue).toMatchObject({
    Condition: 'IsB',
    Properties: { DelaySeconds: { 'Fn::If': ['IsB', 1, 2] } },
  });
});

it('cases the names in a function that was written key by key, or with t.str', async () => {
  const document = await documentOf((t) => {
    t.parameters.stage = {};
    t.outputs.a.value.Ref = 'stage';
    t.outputs.b.value['Fn::Sub'] = '${stage}';
    t.outputs.c.value = t.fn.sub(t.str`${'app'}-\${stage}`);
  });
  expect(Object.values(document.Outputs).map(({ Value }) => Value)).toEqual([
    { Ref: 'Stage' },
    { 'Fn::Sub': '${Stage}' },
    { 'Fn::Sub': 'app-${Stage}' },
  ]);
});

it('joins a list attribute in the dotted form', async () => {
  const document = await documentOf((t) => {
    t.resource('vpc', 'AWS::EC2::VPC');
    t.outputs.blocks.value = { 'Fn::GetAtt': 'vpc.ipv6CidrBlocks' };
  });
  expect(document.Outputs.Blocks.Value).toEqual({ 'Fn::Join': [',', { 'Fn::GetAtt': 'Vpc.Ipv6CidrBlocks' }] });
});

it('never emits StackUnique, even as typed', async () => {
  const main = template('main', { casing: false }, (t) =>
    t.Parameters({ size: { Type: 'String', StackUnique: true } }),
  );
  expect((await documentOf(main)).Parameters).toEqual({ size: { Type: 'String' } });
});

it('keeps tag keys as typed on a type that the catalog lacks', async () => {
  const document = await documentOf((t) =>
    t.tags(t.resource('a', 'New::Kind::Thing', { tags: {} }), { cost_centre: 'x' }),
  );
  expect(document.Resources.A.Properties.Tags).toEqual({ cost_centre: 'x' });
});

it('reports every one of many mistakes, with hints for the first', async () => {
  const { problems } = await failure(
    build((t) => {
      for (let i = 0; i < 60; i++) t.outputs[`out${i}`].value = t.ref(`missing${i}`);
    }),
  );
  expect([problems.length, problems.filter(({ hint }) => hint).length]).toEqual([60, 50]);
});
