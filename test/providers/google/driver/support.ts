import type { DeployRequest } from '../../../../src/providers/contract/driver.js';
import { createDriver } from '../../../../src/providers/google/driver/index.js';
import { deploy } from '../../driver-contract.js';
import { build, google } from '../support.js';
import { startGoogle } from './server/index.js';

const BUCKET = 'storage.v1.bucket';

export const simple = (t, more = {}) => {
  t.parameters.label = { default: 'one' };
  t.resource('first', BUCKET, { labels: { label: t.ref('label') }, ...more });
  t.outputs.echo.value = t.ref('label');
};
export const plus = (extra) => (t) => {
  simple(t);
  extra(t);
};
export const grown = plus((t) => t.resource('second', BUCKET));
export const failing = plus((t) => t.resource('broken', BUCKET, { fail: 'The quota is used up' }));
export const secret = plus((t) => {
  t.parameters.token = { noEcho: true };
  t.resource('user', 'sqladmin.v1beta4.user', { password: t.ref('token') });
});
export const nested =
  (extra = (_t) => {}) =>
  (t) => {
    const grandchild = google((g) => {
      g.parameters.label = {};
      g.resource('deep', BUCKET, { labels: { label: g.ref('label') } });
      g.outputs.echo.value = g.ref('label');
      extra(g);
    }, 'grandchild');
    t.parameters.label = { default: 'one' };
    t.nest(google((c) => c.nest(grandchild), 'child'));
  };

export function driverAt({ endpoint, keyFile }, settings = {}, notify = (_message: string) => {}) {
  return createDriver({
    location: 'test',
    settings: { project: 'demo', endpoint, keyFile, ...settings },
    notify,
    pollMilliseconds: 1,
  });
}

/** A server, a driver on it, and short ways to plan and deploy the stack `app`. */
export async function setUp(settings = {}) {
  const server = await startGoogle();
  const notices: string[] = [];
  const driver = await driverAt(server, settings, (message) => notices.push(message));
  const request = async (mode, body?, more = {}): Promise<DeployRequest> => ({
    name: 'app',
    provider: 'google',
    mode,
    ...(body && { bundle: await build(body) }),
    parameters: {},
    keep: [],
    secrets: [],
    tags: {},
    rollback: true,
    ...more,
  });
  return {
    server,
    service: server.service,
    driver,
    notices,
    request,
    plan: async (...args: Parameters<typeof request>) => driver.plan(await request(...args)),
    run: async (...args: Parameters<typeof request>) => deploy(driver, await request(...args)),
    writes: () => server.calls.filter((call) => !call.startsWith('GET')),
  };
}
