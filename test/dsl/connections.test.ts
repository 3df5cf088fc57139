import { template, trace } from 'sparkleformation';
import { expect, it } from 'vitest';
import { documentOf, errorOf } from '../helpers/compile.js';
import { project } from '../helpers/project.js';

it('still takes grant and trigger as the names of sections', async () => {
  const document = await documentOf((t) => {
    t.grant = { a: 1 };
    t.grant({ b: 2 }, (node) => node({ c: 3 }));
    t.grant.d.e = t.grant.a;
    t.trigger({ pattern: 'x' });
    t.trigger({ pattern: 'x' }, () => {});
    t.trigger(t.grant.d);
    t.metadata.has = [t.has(t.trigger), t.read(t.grant).B];
  });
  expect(document).toEqual({
    Grant: { A: 1, B: 2, C: 3, D: { E: 1 } },
    Trigger: { Pattern: 'x', E: 1 },
    Metadata: { has: [true, 2] },
  });
});

it('takes a main only if it is a node, and leaves a node with that key alone', async () => {
  expect(await errorOf((t) => t.ref({ main: 'jobs' }))).toMatch('t.ref takes a name');
  const { Outputs } = await documentOf((t) => {
    t.resource('main', 'AWS::SQS::Queue');
    t.outputs.url.value = t.ref(t.resources.main);
  });
  expect(Outputs.Url.Value).toEqual({ Ref: 'Main' });
});

it.for(['google', 'heat', 'terraform'])('says that %s has neither', async (provider) => {
  const message = await errorOf(
    template('main', { provider }, (t) => {
      t.grant('a', 'read', 'b');
      t.trigger('a', 'b');
    }),
  );
  for (const helper of ['grant', 'trigger'])
    expect(message).toContain(`t.${helper} is not available for the provider '${provider}'`);
});

it('traces each resource of a merged statement to the line that asked', async () => {
  const baseDirectory = project({
    'sparkleformation/main.ts': `import { template } from 'sparkleformation';
export default template((t) => {
  t.resource('role', 'AWS::IAM::Role');
  t.grant('role', 'send', t.resource('a', 'AWS::SQS::Queue'), { name: 'it' });
  t.grant('role', 'send', t.resource('b', 'AWS::SQS::Queue'), { name: 'it' });
});`,
  });
  const values = await trace('main', { baseDirectory, path: 'Resources.ItGrants.Properties.PolicyDocument' });
  const lines = values.flatMap(({ writes: [{ value, line }] }) =>
    value['Fn::GetAtt'] ? [[value['Fn::GetAtt'][0], line]] : [],
  );
  expect(Object.fromEntries(lines)).toEqual({ A: 4, B: 5 });
});
