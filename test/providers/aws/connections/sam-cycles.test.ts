// SAM adds dependencies that the template does not show. A grantee that waited for its policy would close a cycle.

import { expect, it } from 'vitest';
import { errorOf } from '../../../helpers/compile.js';
import { lambda, queue, resourcesOf } from './support.js';

function serverless(t, name, Type, Properties = {}) {
  t.transform = 'AWS::Serverless-2016-10-31';
  return t.resource(name, 'AWS::Serverless::Function', { events: { It: { Type, Properties } } });
}

const hook = (t) => serverless(t, 'it', 'Cognito', { UserPool: t.ref(t.resource('pool', 'AWS::Cognito::UserPool')) });
const reading = (t, name) => lambda(t, 'reader', { environment: { variables: { A: { Ref: name } } } });

it.for([
  ['the user pool that calls it', (t) => t.grant(hook(t), 'cognito-idp:AdminGetUser', 'pool')],
  [
    'a reader of its implicit API',
    (t) => t.grant(serverless(t, 'it', 'Api'), 'invoke', reading(t, 'ServerlessRestApi')),
  ],
  [
    'a reader of its declared API',
    (t) => {
      const ApiId = t.ref(t.resource('http', 'AWS::Serverless::HttpApi'));
      t.grant(serverless(t, 'it', 'HttpApi', { ApiId }), 'invoke', reading(t, 'Http'));
    },
  ],
])('a function does not wait for its access to %s', async ([, body]) => {
  expect((await resourcesOf(body)).It.DependsOn).toBeUndefined();
});

it('it waits where no cycle can come of it', async () => {
  const { It } = await resourcesOf((t) => t.grant(serverless(t, 'it', 'Api'), 'send', queue(t)));
  expect(It.DependsOn).toEqual([expect.stringMatching(/^ItGrants/)]);
});

it('a variable that names the user pool is a cycle', async () => {
  const body = (t) => t.grant(hook(t), 'cognito-idp:AdminGetUser', 'pool', { env: 'POOL' });
  expect(await errorOf(body)).toMatch('cycle: It → Pool → It');
});
