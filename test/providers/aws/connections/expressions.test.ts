// Sources, keys and addresses that are expressions.

import { expect, it } from 'vitest';
import { build, errorOf } from '../../../helpers/compile.js';
import { allowedOn, arnOf, key, lambda, ofType, queue, resourcesOf } from './support.js';

const parameter = (t, name) => t.ref(t.parameters[name]({ type: 'String' }));

it.for([(t) => t.attr(queue(t), 'arn'), (t) => parameter(t, 'jobsArn'), () => 'arn:aws:sqs:eu-west-1:1:jobs'])(
  'an ARN is not taken for a schedule: %$',
  async (source) => expect(await errorOf((t) => t.trigger(source(t), lambda(t)))).toMatch('an ARN alone'),
);

it('any other parameter is a schedule', async () => {
  const resources = await resourcesOf((t) => t.trigger(parameter(t, 'whenToWarn'), lambda(t)));
  expect(ofType(resources, 'Events::Rule')).toMatchObject([
    { Properties: { ScheduleExpression: { Ref: 'WhenToWarn' } } },
  ]);
});

it.for([
  [true, [arnOf('Key')], []],
  [false, [], [expect.stringContaining('cannot name it by alias/')]],
])('a key is named by a computed alias, which the template declares: %s', async ([isDeclared, keys, messages]) => {
  const { document, warnings } = await build((t) => {
    const aliasName = t.str`alias/${parameter(t, 'stage')}`;
    if (isDeclared) t.resource('alias', 'AWS::KMS::Alias', { aliasName, targetKeyId: t.ref(key(t)) });
    t.grant(lambda(t), 'receive', queue(t, 'jobs', { kmsMasterKeyId: aliasName }));
  });
  expect([allowedOn(document.Resources, 'kms:Decrypt'), warnings.map(({ message }) => message)]).toEqual([
    keys,
    messages,
  ]);
});

it('an ARN that holds an ID is not made from a name, to get round a cycle', async () => {
  const message = await errorOf((t) => {
    const lambdaAuthorizerConfig = { authorizerUri: t.attr(lambda(t), 'arn') };
    t.resource('api', 'AWS::AppSync::GraphQLApi', { name: 'shop', lambdaAuthorizerConfig });
    t.grant('worker', 'appsync:GraphQL', 'api', { env: 'API' });
  });
  expect(message).toMatch('cycle: Worker → Api → Worker');
});
