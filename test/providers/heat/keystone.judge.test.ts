import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, it, vi } from 'vitest';
import { project } from '../../helpers/project.js';
import { describeWith, driverFor } from './support.js';

const PASSWORD = 'tulip-7741';

afterEach(() => vi.unstubAllEnvs());

const setVariables = (variables: object) => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
};
const identityOf = async (settings = {}) => (await driverFor(settings)).identity();

describeWith('keystone', ['test/providers/heat/serve-keystone.py', PASSWORD], (keystone) => {
  const admin = { token: '', project: '', user: '' };
  const call = (path, body?, headers = {}, method = body ? 'POST' : 'GET') =>
    fetch(keystone.url + path, {
      method,
      headers: { 'content-type': 'application/json', 'x-auth-token': admin.token, ...headers },
      body: JSON.stringify(body),
    });
  const login = () => ({ authUrl: keystone.url, username: 'admin', password: PASSWORD, projectName: 'admin' });

  // Stands where Heat would. Keystone judges each token, and the one stack is named after the path that was asked for.
  const statuses = [];
  const orchestration = createServer(async (request, response) => {
    const { ok } = await call('/auth/tokens', undefined, { 'x-subject-token': request.headers['x-auth-token'] });
    const stack = { stack_name: request.url.split('?')[0], stack_status: 'CREATE_COMPLETE' };
    response.writeHead(statuses.shift() ?? (ok ? 200 : 401));
    response.end(JSON.stringify({ stacks: [stack, { ...stack, project: 'another' }] }));
  });
  const listed = async (settings) => (await (await driverFor(settings)).list()).map(({ name }) => name);

  beforeAll(async () => {
    await once(orchestration.listen(0, '127.0.0.1'), 'listening');
    const domain = { id: 'default' };
    const identity = { methods: ['password'], password: { user: { name: 'admin', domain, password: PASSWORD } } };
    const reply = await call('/auth/tokens', { auth: { identity, scope: { project: { name: 'admin', domain } } } });
    const { token } = await reply.json();
    Object.assign(admin, {
      token: reply.headers.get('x-subject-token'),
      project: token.project.id,
      user: token.user.id,
    });
    const { service } = await (await call('/services', { service: { type: 'orchestration' } })).json();
    await call('/regions', { region: { id: 'south' } });
    for (const region of ['north', 'south']) {
      const url = `http://127.0.0.1:${orchestration.address().port}/${region}/%(project_id)s`;
      await call('/endpoints', { endpoint: { service_id: service.id, interface: 'public', region_id: region, url } });
    }
  });
  afterAll(() => void orchestration.close());

  it("signs in by password from OS_*, and lists only the project's stacks", async () => {
    setVariables({
      OS_AUTH_URL: keystone.url.replace('/v3', '/'),
      OS_USERNAME: 'admin',
      OS_PASSWORD: PASSWORD,
      OS_PROJECT_ID: admin.project,
      OS_USER_DOMAIN_NAME: 'Default',
      OS_REGION_NAME: 'south',
      OS_IDENTITY_API_VERSION: '3',
    });
    expect(await identityOf()).toEqual({ account: admin.project, region: 'south' });
    expect(await listed({ region: 'north' })).toEqual([`/north/${admin.project}/stacks`]);
    await expect(identityOf({ projectName: 'other' })).rejects.toThrow('Keystone answered 401');
  });

  it('signs in by application credential from clouds.yaml and secure.yaml, whatever else OS_* says', async () => {
    const made = await call(`/users/${admin.user}/application_credentials`, { application_credential: { name: 'ci' } });
    const { id, secret } = (await made.json()).application_credential;
    const folder = project({
      'clouds.yaml': `clouds:\n  lab:\n    auth_type: v3applicationcredential\n    region_name: north\n    auth:\n      auth_url: ${keystone.url}\n      application_credential_id: "${id}"\n`,
      'secure.yaml': `clouds: { lab: { auth: { application_credential_secret: "${secret}" } } }`,
    });
    setVariables({
      OS_CLIENT_CONFIG_FILE: join(folder, 'clouds.yaml'),
      OS_CLIENT_SECURE_FILE: join(folder, 'secure.yaml'),
      OS_CLOUD: 'lab',
      OS_REGION_NAME: 'south',
    });
    expect(await listed({})).toEqual([`/north/${admin.project}/stacks`]);
    const byName = { authUrl: keystone.url, username: 'admin', applicationCredentialName: 'ci', region: 'south' };
    expect(await identityOf({ ...byName, applicationCredentialSecret: secret })).toEqual({
      account: admin.project,
      region: 'south',
    });
  });

  it('signs in again when a token runs out, and waits out a busy service', async () => {
    statuses.push(401, 503);
    expect(await listed({ ...login(), region: 'north' })).toHaveLength(1);
    expect(statuses).toEqual([]);
  });

  it('never guesses a region, and never repeats a password', async () => {
    await expect(identityOf(login())).rejects.toThrow(/several regions[\s\S]*(north, south|south, north)/);
    await expect(identityOf({ ...login(), region: 'west' })).rejects.toThrow('no public endpoint for Heat in west');
    const { message } = await identityOf({ ...login(), password: 'wrong-tulip' }).catch((error) => error);
    expect(message).toMatch(/Keystone answered 401/);
    expect(message).not.toContain('tulip');
  });
});
