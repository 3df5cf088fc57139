import { onTestFinished } from 'vitest';
import { createDriver } from '../../../../src/providers/azure/driver/index.js';
import type { DeployRequest } from '../../../../src/providers/contract/driver.js';
import { deploy } from '../../driver-contract.js';
import { build } from '../support.js';
import { SUBSCRIPTION } from './cloud.js';
import { startServer } from './server.js';

/** A server for one test, and a driver on it. */
export async function azure(settings = {}) {
  const server = await startServer();
  onTestFinished(server.close);
  const all = {
    subscription: SUBSCRIPTION,
    resourceGroup: 'shop',
    endpoint: server.endpoint,
    accessToken: 'fake-token',
    ...settings,
  };
  const open = (more = {}) =>
    createDriver({ location: 'test', settings: { ...all, ...more }, notify() {}, pollMilliseconds: 1 });
  const driver = await open();
  const request = async (mode: 'create' | 'update', body?, more = {}): Promise<DeployRequest> => ({
    ...{ name: 'app', provider: 'azure', mode, bundle: body && (await build(body)) },
    ...{ parameters: {}, keep: [], secrets: [], tags: {}, rollback: true, ...more },
  });
  return {
    ...server,
    settings: all,
    open,
    driver,
    request,
    plan: async (...args: Parameters<typeof request>) => driver.plan(await request(...args)),
    run: async (...args: Parameters<typeof request>) => deploy(driver, await request(...args)),
  };
}

export const group = (t, name, config = {}) =>
  t.dynamic('application_security_groups', name, { resourceNameSuffix: null, ...config });

export function simple(t, name = 'first') {
  t.parameters.label.default = 'one';
  group(t, name, { tags: { label: t.ref('label') } });
  t.outputs.echo.value = t.ref('label');
}

export function secret(t) {
  simple(t);
  t.parameters.token.noEcho = true;
  group(t, 'kept', { password: t.ref('token') });
}
