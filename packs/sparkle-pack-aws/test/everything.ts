import { fileURLToPath } from 'node:url';
import { template } from 'sparkleformation';

export const options = { baseDirectory: fileURLToPath(new URL('..', import.meta.url)), config: false };
export const issuer = { issuer: 'https://login.example.com', audience: ['shop'] };

export const handler = (t) =>
  t.has(t.resources.apiLambdaFunction)
    ? t.resources.apiLambdaFunction
    : t.dynamic('bundled_function', 'api', { entry: 'fixtures/handler.ts' }).main;

/** An application that uses each of its blocks with most options. */
export const everything = template('main', (t) => {
  const api = handler(t);
  const check = t.dynamic('bundled_function', 'check', { entry: 'fixtures/handler.ts' });
  const orders = t.dynamic('keyed_table', 'orders', {
    key: 'id',
    indexes: { byOwner: { key: 'owner' } },
    expiry: 'ends',
  });
  const jobs = t.dynamic('reliable_queue', 'jobs');
  const notify = t.dynamic('sns_topic', 'ops');
  t.grant(api, ['read', 'write'], orders, { env: 'TABLE' });
  t.trigger(notify, jobs);
  t.trigger(jobs, check);
  t.dynamic('metric_alarm', 'errors', { on: api, metric: 'Errors', notify });

  const hostedZoneId = 'Z0123456789ABC';
  const site = t.dynamic('static_site', 'site', {
    source: 'fixtures/site',
    notFound: 'index.html',
    domain: { name: 'example.com', hostedZoneId },
  });
  const http = t.dynamic('routed_api', 'http', {
    routes: { 'GET /orders/{id}': { to: api, scopes: ['read'] }, 'POST /hooks': { to: api, authorizer: 'partners' } },
    authorizers: { users: issuer, partners: { function: check } },
    authorizer: 'users',
    cors: [site.url],
    domain: { name: 'api.example.com', hostedZoneId },
  });
  t.outputs.url.value = http.url;
});
