import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import type { Loose } from '../../../../src/dsl/types/values.js';
import { loadOptional } from '../../../../src/providers/shared/optional-packages.js';
import { project } from '../../../helpers/project.js';
import { failure } from './server.js';
import { azure, group, simple } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const isStackRead = ({ method, path }) => method === 'GET' && path.endsWith('deploymentStacks/app');

describe('passing faults', () => {
  it('are retried on every kind of call, and the stack is sent once', async () => {
    const { run, hooks, calls } = await azure();
    const faults = [
      failure(429, 'TooManyRequests'),
      'drop',
      failure(503, 'ServiceUnavailable'),
      failure(429, 'TooManyRequests'),
    ];
    let count = 0;
    let sent = 0;
    hooks.before = ({ method }) => {
      const fault = faults[count++ % 5] as Loose;
      if (!fault && method === 'PUT') sent++;
      return fault;
    };
    const { outcome, events } = await run('create', (t) => [simple(t), group(t, 'b'), group(t, 'c')]);
    expect([outcome.ok, sent]).toEqual([true, 1]);
    expect(events.filter(({ phase }) => phase === 'done').map(({ id }) => id)).toEqual(['first', 'b', 'c', 'app']);
    expect(calls.some(({ query }) => query.has('from'))).toBe(true);
  });

  it('end in an error if they last', async () => {
    const { driver, hooks, calls } = await azure();
    hooks.before = () => failure(429, 'TooManyRequests', 'Slow down.', { 'retry-after': '0' });
    await expect(driver.list()).rejects.toThrow('could not list stacks: TooManyRequests: Slow down.');
    expect(calls).toHaveLength(10);
  });

  it('do not include a refusal', async () => {
    const { driver, hooks, calls } = await azure();
    hooks.before = () => failure(403, 'AuthorizationFailed', 'No access.');
    await expect(driver.describe('app')).rejects.toThrow(/AuthorizationFailed: No access\.\n.*role/);
    expect(calls).toHaveLength(1);
  });
});

describe('watching', () => {
  it('does not take a stale read for success', async () => {
    const { run, hooks, cloud, calls } = await azure();
    await run('create', simple);
    const old = structuredClone([...cloud.stacks.values()][0]);
    let stale = 0;
    const from = calls.length;
    hooks.before = (call) =>
      isStackRead(call) && calls.slice(from).some(({ method }) => method === 'PUT') && stale++ < 2
        ? [200, old]
        : undefined;
    const { outcome } = await run('update', (t) => [simple(t), group(t, 'broken', { fail: 'No room.' })]);
    expect(outcome).toMatchObject({ ok: false, cause: { id: 'broken', reason: 'QuotaExceeded: No room.' } });
  });

  it('tells the reason of a stack that has failed by the first poll, with no history', async () => {
    const { run, hooks, cloud } = await azure();
    hooks.before = () => {
      for (let step = 0; step < 9; step++) cloud.tick();
      cloud.deployments.clear();
      return undefined;
    };
    const { outcome } = await run('create', (t) => group(t, 'broken', { fail: 'No room.' }));
    expect(outcome).toMatchObject({ ok: false, cause: { id: 'app', reason: 'QuotaExceeded: No room.' } });
  });
});

describe('lists', () => {
  it('are read to the last page', async () => {
    const { run, driver } = await azure();
    for (const name of 'abcde') await run('create', () => {}, { name });
    expect((await driver.list()).map(({ name }) => name).join('')).toBe('abcde');
  });

  it('do not carry the token to another server', async () => {
    const [{ driver, hooks }, other] = [await azure(), await azure()];
    hooks.before = () => [200, { value: [], nextLink: `${other.endpoint}/more` }];
    await expect(driver.list()).rejects.toThrow('the token is only for');
    expect(other.calls).toEqual([]);
  });
});

describe.skipIf(process.platform === 'win32')('credentials', () => {
  /** Confines @azure/identity to the Azure CLI, and puts this script in its place. */
  function withCli(script: string) {
    const folder = project({ az: `#!/bin/sh\n${script}\n` });
    chmodSync(join(folder, 'az'), 0o755);
    vi.stubEnv('AZURE_TOKEN_CREDENTIALS', 'AzureCliCredential');
    vi.stubEnv('PATH', `${folder}${delimiter}${process.env.PATH}`);
  }

  it('are renewed when Azure calls the token expired', async () => {
    withCli(`echo '{"accessToken":"token-'$$'","expires_on":4102444800}'`);
    const { run, hooks, calls } = await azure({ accessToken: null });
    hooks.before = ({ token }) =>
      calls.length > 9 && token === calls[0]?.token ? failure(401, 'ExpiredAuthenticationToken') : undefined;
    expect((await run('create', simple)).outcome.ok).toBe(true);
    expect(new Set(calls.map(({ token }) => token)).size).toBe(2);
  });

  it('that are missing get a remedy', async () => {
    withCli('echo "Please run az login" >&2; exit 1');
    const { driver, calls } = await azure({ accessToken: null });
    await expect(driver.list()).rejects.toThrow(/could not sign in to Azure[\s\S]*'clientSecret'/);
    expect(calls).toEqual([]);
  });

  it('that stay expired get a remedy', async () => {
    const { driver, hooks } = await azure();
    hooks.before = () => failure(401, 'ExpiredAuthenticationToken', 'fake-token has expired.');
    await expect(driver.list()).rejects.toThrow(/\*{4} has expired\.\n.*sign in again/);
  });
});

describe('a package that is not installed', () => {
  it('gets the install command', async () => {
    const name = '@sparkleformation/absent';
    const load = () =>
      Promise.reject(
        Object.assign(new Error(`Cannot find package '${name}' imported from x`), { code: 'ERR_MODULE_NOT_FOUND' }),
      );
    await expect(loadOptional('Azure', { [name]: '^1.0.0' }, load)).rejects.toThrow(`npm install "${name}@^1.0.0"`);
    await expect(loadOptional('Azure', { other: '^1.0.0' }, load)).rejects.toThrow('Cannot find package');
  });
});
