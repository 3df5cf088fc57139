import { expect, it } from 'vitest';
import { renderPlan } from '../../../src/index.js';
import { templateFile } from '../../helpers/project.js';
import { setUp } from '../support.js';

const planOf = async (body, options) =>
  (await setUp({}, { 'sparkleformation/main.ts': templateFile(body, options) })).stacks.plan('app', {
    file: 'main',
    defaults: true,
  });

it('names the call behind each new rule, though calls share a statement or a policy', async () => {
  const plan = await planOf(`t.resource('role', 'AWS::IAM::Role');
    for (const name of ['a', 'b', 'c']) t.resource(name, 'AWS::SQS::Queue');
    t.grant('role', 'send', 'a');
    for (const name of ['b', 'c']) t.grant('role', 'send', name);
    t.grant('role', 'sqs:PurgeQueue', 'a');
    t.trigger(t.resource('one', 'AWS::SNS::Topic'), 'a');
    t.trigger(t.resource('two', 'AWS::SNS::Topic'), 'a');
    t.trigger('rate(1 day)', t.resource('worker', 'AWS::Lambda::Function'));`);
  const lines = plan.access.toSorted((a, b) => a.line - b.line).map(({ line, summary }) => `${line} ${summary}`);
  expect(lines).toEqual(
    [
      /^5 .*SendMessage on \S*A.Arn\S$/,
      /^6 .* on \S+, \S+$/,
      /^7 .*Purge/,
      /^8 sns.*One/,
      /^9 sns.*Two/,
      /^10 events/,
    ].map((each) => expect.stringMatching(each)),
  );
  expect(await renderPlan(plan, { format: 'text' })).toMatch(/sqs:PurgeQueue on \S+\s+\(sparkleformation\/main.ts:7\)/);
});

it('names the call and the role on Azure', async () => {
  const body = `const who = t.dynamic('user_assigned_identities', 'reader');
    t.grant(who, 'read', t.dynamic('storage_accounts', 'files', { name: 'files' }));`;
  expect((await planOf(body, "{ provider: 'azure' }")).access).toMatchObject([
    { line: 4, summary: expect.stringContaining('has the role Storage Blob Data Reader') },
  ]);
});
