import { join } from 'node:path';
import { inspect } from 'node:util';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { outline } from '../../../../src/providers/google/model/outline.js';
import { SparkleError } from '../../../../src/support/errors.js';
import { project } from '../../../helpers/project.js';
import { keyFileFor } from './server/index.js';
import { driverAt, failing, grown, plus, secret, setUp, simple } from './support.js';

const refusal = (status: number, message: string, reason = '') => ({
  status,
  body: { error: { message, errors: [{ reason }] } },
});

describe('previews', () => {
  it('applies what was previewed, sending no target again', async () => {
    const { run, writes } = await setUp();
    await run('create', simple);
    await run('update', grown);
    expect(writes()).toEqual([
      'POST deployments?preview=true',
      'PUT deployments/app',
      'PUT deployments/app?preview=true',
      'PUT deployments/app',
    ]);
  });

  it('spends no write on finding that nothing has changed', async () => {
    const { run, plan, writes } = await setUp();
    await run('create', simple);
    const before = writes().length;
    expect((await plan('update', simple)).empty).toBe(true);
    expect(writes()).toHaveLength(before);
  });

  it('tries a failed update again, though the template is the one last deployed', async () => {
    const { run, driver } = await setUp();
    await run('create', simple);
    await run('update', failing);
    expect((await run('update', simple)).outcome.ok).toBe(true);
    expect(await driver.describe('app')).toMatchObject({ state: 'ready', resources: [{ id: 'first' }] });
  });

  it.each(['preview', undefined])('shows the stack as it is behind a preview of the type %s', async (type) => {
    const { run, plan, driver, service } = await setUp();
    service.previewType = type;
    await plan('create', simple);
    expect([await driver.describe('app'), await driver.list()]).toMatchObject([undefined, [{ status: 'PREVIEW' }]]);
    await run('create', failing);
    const planned = await plan('update', grown);
    const failed = { state: 'failed', reason: 'broken: The quota is used up' };
    expect(await driver.describe('app')).toMatchObject(failed);
    await expect(plan('create', simple)).rejects.toThrow(/exists/);
    if (type === undefined) return;
    await driver.discard(planned);
    expect(await driver.describe('app')).toMatchObject({ ...failed, resources: [{ id: 'first' }] });
  });

  it('says that it cancelled an earlier preview, whose discard then harms nothing', async () => {
    const { run, plan, request, driver } = await setUp();
    await run('create', simple);
    const earlier = await plan('update', failing);
    const later = await plan('update', grown);
    expect(later.notes).toContain('an earlier preview of this stack was cancelled');
    await driver.discard(earlier);
    expect((await (await driver.apply(later, await request('update'))).watch(() => {})).ok).toBe(true);
  });

  it('leaves nothing when a first preview fails, and reports the reason', async () => {
    const { plan, service } = await setUp();
    await expect(plan('create', secret)).rejects.toThrow(/'token' has no value/);
    expect(service.deployments.size).toBe(0);
  });

  it('refuses a plan made for another project, or stack', async () => {
    const { plan, request, server, driver } = await setUp();
    const planned = await plan('create', simple);
    const other = await driverAt(server, { project: 'other' });
    await expect(other.apply(planned, await request('create'))).rejects.toThrow(/made for the Google project demo/);
    await expect(driver.apply(planned, await request('create', undefined, { name: 'b' }))).rejects.toThrow(
      /no changes/,
    );
  });

  it('refuses to plan or destroy while an operation runs', async () => {
    const { plan, request, driver, service } = await setUp();
    const planned = await plan('create', simple);
    service.slowness = 100;
    await driver.apply(planned, await request('create'));
    expect((await driver.describe('app'))?.state).toBe('busy');
    await expect(plan('update', grown)).rejects.toThrow(/busy/);
    await expect(driver.destroy('app')).rejects.toThrow(/busy/);
  });

  it('marks a move to another place as a possible replacement', async () => {
    const { run, plan } = await setUp();
    await run('create', simple);
    const { changes } = await plan('update', (t) => simple(t, { location: 'EU' }));
    expect(changes).toMatchObject([{ id: 'first', action: 'may-replace', properties: ['location'] }]);
  });

  it('validates without values, and leaves nothing', async () => {
    const { driver, request, service } = await setUp();
    const strict = plus((t) => t.parameters.code({ allowedPattern: '\\d+' }));
    expect(await driver.validate(await request('create', strict))).toEqual([]);
    const wrong = plus((t) => t.outputs.bad({ value: t.fn.expr('1 | nonsense') }));
    expect(await driver.validate(await request('create', wrong))).toEqual([
      { message: expect.stringContaining('nonsense') },
    ]);
    expect(service.deployments.size).toBe(0);
  });
});

describe('resources that exist already', () => {
  const three = plus((t) => {
    t.resource('disk', 'compute.v1.disk', { zone: 'us-east1-b' });
    t.resource('news', 'pubsub.v1.topic');
  });

  it('names those that it finds, and those that it cannot look up', async () => {
    const { plan, service } = await setUp();
    service.real.add('/compute/v1/projects/demo/zones/us-east1-b/disks/disk');
    expect((await plan('create', three)).notes).toEqual([
      expect.stringMatching(/^disk already exists: it will be adopted/),
      expect.stringMatching(/^if news already exists/),
    ]);
  });

  it('does not take a refused look-up for absence', async () => {
    const { plan, server } = await setUp();
    server.interfere = (call) => (call.includes('/storage/') ? { status: 403 } : undefined);
    expect((await plan('create', simple)).notes).toEqual([expect.stringMatching(/^if first already exists/)]);
  });

  it('sends the policies of the location', async () => {
    const { run, driver, service, writes } = await setUp({ createPolicy: 'create', deletePolicy: 'abandon' });
    await run('create', grown);
    expect(writes()[1]).toContain('createPolicy=CREATE&');
    expect((await run('update', simple)).plan.notes).toEqual([expect.stringContaining('not deleted')]);
    await (await driver.destroy('app')).watch(() => {});
    expect([service.deployments.size, service.real.size]).toEqual([0, 2]);
  });
});

describe('failures', () => {
  it('digs the reason out of an operation that is DONE, and marks what was given up', async () => {
    const { run } = await setUp();
    const { outcome, events } = await run('create', (t) => {
      failing(t);
      t.resource('later', 'storage.v1.bucket');
    });
    expect(outcome).toEqual({
      ok: false,
      status: 'FAILED',
      cause: { stack: '', id: 'broken', reason: 'The quota is used up' },
    });
    expect(events.filter(({ id }) => id === 'later').map(({ phase }) => phase)).toEqual(['cancelled']);
  });

  it('fails a delete that is blocked', async () => {
    const { run, driver } = await setUp();
    await run('create', (t) => simple(t, { stuck: 'The bucket is not empty' }));
    const outcome = await (await driver.destroy('app')).watch(() => {});
    expect(outcome).toMatchObject({ ok: false, cause: { id: 'first', reason: 'The bucket is not empty' } });
    expect((await driver.describe('app'))?.state).toBe('failed');
  });

  it('tells of each resource that goes, and of the end of a stack that was being followed', async () => {
    const { run, driver } = await setUp();
    await run('create', grown);
    const before = await driver.events('app');
    const deleted: string[] = [];
    await (await driver.destroy('app')).watch(({ id, status }) => status === 'DELETED' && deleted.push(id));
    expect(deleted).toEqual(['first', 'second']);
    const last = (await driver.events('app')).at(-1);
    expect(last).toMatchObject({ id: 'app', phase: 'done' });
    expect(before).not.toContainEqual(last);
  });

  it('retries throttling and lost reads, but not a write that may have been carried out', async () => {
    const { server, driver, plan, writes } = await setUp();
    const troubles = [
      { status: 429, headers: { 'retry-after': '0' } },
      refusal(403, 'Slow down', 'rateLimitExceeded'),
      { status: 500 },
      'drop' as const,
    ];
    server.interfere = () => troubles.shift();
    expect([await driver.list(), troubles]).toEqual([[], []]);
    server.interfere = (call) => (call.startsWith('POST') ? 'drop' : undefined);
    await expect(plan('create', simple)).rejects.toThrow(/may have been carried out/);
    expect(writes()).toHaveLength(1);
  });

  it('gives up at once on a refusal, with the remedy', async () => {
    const { server, driver } = await setUp();
    server.interfere = () => refusal(403, 'The API has not been used in project demo', 'accessNotConfigured');
    await expect(driver.list()).rejects.toThrow(/403: The API has not been used.*\n.*enabled/);
    expect(server.calls).toHaveLength(1);
  });

  it('refuses a name that Google would, before any request', async () => {
    const { plan, server } = await setUp();
    await expect(plan('create', simple, { name: 'My_App' })).rejects.toThrow(/lower-case/);
    expect(server.calls).toEqual([]);
  });
});

describe('secrets', () => {
  const SECRET = 'tu"lip-7741';
  const given = { parameters: { token: SECRET }, secrets: ['token'] };

  it('says that Google does not hide them, and masks an output that holds one', async () => {
    const { run, driver } = await setUp();
    const { plan } = await run(
      'create',
      (t) => {
        secret(t);
        t.outputs.url.value = t.str`sql://app:${t.ref('token')}@db`;
      },
      given,
    );
    expect(plan.notes).toContainEqual(expect.stringMatching(/can read token/));
    expect((await driver.describe('app'))?.outputs.url).toBe('sql://app:****@db');
  });

  it('masks one that a failure quotes, also for another process and after the next plan', async () => {
    const { run, plan, server, driver } = await setUp();
    await run('create', simple);
    const result = await run(
      'update',
      (t) => {
        secret(t);
        t.resources.user.properties.fail = t.str`Weak: ${t.ref('token')}`;
      },
      given,
    );
    await driver.discard(await plan('update', grown));
    const seen = [
      result,
      await driver.describe('app'),
      await (await driverAt(server)).describe('app'),
      await (await driverAt(server)).events('app'),
    ];
    for (const each of seen) expect(JSON.stringify(each)).toContain('Weak: ****');
    expect(JSON.stringify(seen)).not.toContain('lip-7741');
  });

  it('masks one that a failed expansion quotes', async () => {
    const { plan } = await setUp();
    const error = await plan('create', secret, { ...given, parameters: { token: SECRET, label: 7 } }).catch(
      (thrown) => thrown,
    );
    expect(inspect(error)).toContain('token: ****');
    expect(inspect(error)).not.toContain('lip-7741');
  });
});

describe('reading', () => {
  it('pages through stacks and resources, and keeps the types of values', async () => {
    const { run, driver } = await setUp();
    const values = ['012345', 'yes', 'y', '1e3', '2026-01-01', 3, true, null, { a: [] }];
    for (const name of ['a', 'b', 'c']) {
      await run(
        'create',
        (t) => {
          for (const id of 'vwxyz') t.resource(name + id, 'storage.v1.bucket');
          t.parameters.values = { type: 'List' };
          t.outputs.values.value = t.ref('values');
        },
        { name, parameters: { values } },
      );
    }
    expect((await driver.list()).map(({ name }) => name)).toEqual(['a', 'b', 'c']);
    const details = await driver.describe('c');
    expect([details?.resources.length, details?.outputs, details?.parameters]).toEqual([5, { values }, { values }]);
  });

  it("reads another tool's deployment, and can relabel it unchanged", async () => {
    const { driver, service, run } = await setUp();
    const config = '# by hand\nresources:\n- {name: vm, type: vm.jinja}\n- {name: logs, type: storage.v1.bucket}\n';
    const source = 'resources:\n- name: {{ env["name"] }}-disk\n  type: compute.v1.disk\n';
    const target = { config: { content: config }, imports: [{ name: 'vm.jinja', content: source }] };
    const { name } = service.insert({ name: 'app', description: 'Kept', target }, {});
    for (let step = 0; step < 5; step++) service.advance(name);
    expect((await driver.describe('app'))?.resources.map(({ id }) => id)).toEqual(['logs', 'vm']);
    expect((await run('update', undefined, { tags: { team: 'core' } })).plan.changes).toEqual([]);
    const bundle = await driver.template('app');
    expect(bundle.files).toEqual({ 'config.yaml': config, 'vm.jinja': source });
    expect(outline(bundle).resources.map(({ id }) => id)).toEqual(['vm', 'logs']);
    expect(service.need('app').shown.description).toBe('Kept');
  });
});

describe('credentials and settings', () => {
  it('gives one notice, and only once it is used', async () => {
    const { driver, notices } = await setUp();
    expect(notices).toEqual([]);
    await Promise.all([driver.list(), driver.describe('app')]);
    expect(notices).toEqual([expect.stringMatching(/^[^\n]*ended support[^\n]*$/)]);
  });

  it('renews a token that runs out, or is withdrawn during an operation', async () => {
    const { server, driver, plan, request } = await setUp();
    server.tokenLife = 1;
    await driver.list();
    server.tokenLife = 3600;
    const operation = await driver.apply(await plan('create', simple), await request('create'));
    const before = server.tokens.length;
    expect(before).toBeGreaterThan(1);
    server.revoked = new Set(server.tokens);
    expect((await operation.watch(() => {})).ok).toBe(true);
    expect(server.tokens).toHaveLength(before + 1);
  });

  it('stops when a new token is refused too, and shows no token', async () => {
    const { server, driver } = await setUp();
    server.interfere = () => refusal(401, 'Invalid Credentials');
    const error = await driver.list().catch((thrown) => thrown);
    expect([error instanceof SparkleError, server.calls.length]).toEqual([true, 2]);
    expect(inspect(error, { depth: 9 })).not.toContain('access-token');
  });

  it('uses the application default credentials, and the project of the environment', async () => {
    const { server } = await setUp();
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv('GOOGLE_APPLICATION_CREDENTIALS', server.keyFile).stubEnv('GOOGLE_CLOUD_PROJECT', 'demo');
    expect(await (await driverAt(server, { keyFile: null, project: null })).list()).toEqual([]);
  });

  it('explains credentials that do not work, without quoting them', async () => {
    const { server } = await setUp();
    const listWith = async (keyFile) => (await driverAt(server, { keyFile })).list().catch((error) => error.message);
    const folder = project({
      'cut.json': '{"private_key": hush',
      'list.json': '[]',
      'bare.json': '{"type":"service_account"}',
    });
    expect(await listWith(keyFileFor(server.endpoint, 'stale'))).toMatch(/no usable Google credentials.*invalid_grant/);
    expect(await listWith(join(folder, 'bare.json'))).toMatch(/no usable Google credentials.*client_email/);
    expect(await listWith(join(folder, 'list.json'))).toMatch(/must be a JSON file/);
    expect(await listWith(join(folder, 'absent.json'))).toContain('absent.json');
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv('GOOGLE_APPLICATION_CREDENTIALS', join(folder, 'cut.json'));
    for (const keyFile of [join(folder, 'cut.json'), null])
      expect(await listWith(keyFile)).toMatch(/^(?!.*hush).*JSON/s);
  });

  it.each([
    [{ projcet: 'demo' }, /did you mean 'project'/],
    [{ deletePolicy: 'keep' }, /DELETE or ABANDON/],
    [{ project: ['demo'] }, /must be text/],
    [{ endpoint: 'nowhere' }, /https URL/],
  ])('refuses the setting %j', async (settings, message) => {
    await expect(driverAt({ endpoint: null, keyFile: null }, settings)).rejects.toThrow(message);
  });
});
