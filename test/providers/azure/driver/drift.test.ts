import { expect, it } from 'vitest';
import { template } from '../../../../src/index.js';
import { lines, setUp } from '../../../stacks/support.js';
import { child } from '../support.js';
import { failure } from './server.js';
import { azure, group, secret, simple } from './support.js';

const idOf = (cloud, name) => [...cloud.resources.keys()].find((id) => id.endsWith(`/${name}`));

it('finds modified and deleted resources through children, and names those that it could not check', async () => {
  const { run, driver, cloud, calls } = await azure();
  const tree = (t) => {
    t.parameters.label.default = 'one';
    group(t, 'first');
    t.nest(child('data', (data) => [simple(data, 'store'), group(data, 'gone')]));
    t.nest(child('web', (web) => [web.parameters.echo({}), group(web, 'site')]));
  };
  await run('create', tree, { parameters: { label: 'two' } });
  expect((await driver.drift('app')).resources).toEqual([]);
  cloud.resources.get(idOf(cloud, 'store')).tags = { label: 'theirs', owner: 'ops' };
  cloud.erase(idOf(cloud, 'gone'));
  const from = calls.length;
  const { resources, unchecked } = await driver.drift('app');
  expect(resources).toMatchObject([
    { stack: 'data', id: 'store', status: 'modified' },
    { stack: 'data', id: 'gone', status: 'deleted', differences: [] },
  ]);
  expect(resources[0].differences).toEqual([
    { path: 'tags.label', expected: 'two', actual: 'theirs' },
    { path: 'tags.owner', actual: 'ops' },
  ]);
  expect(unchecked).toMatchObject([{ stack: 'web', id: 'site', reason: expect.stringContaining('skipped') }]);
  expect(calls.slice(from).filter(({ method }) => method === 'PUT')).toEqual([]);
});

it('neither needs nor shows a secret', async () => {
  const { run, open } = await azure();
  await run('create', secret, { parameters: { token: 'tulip-7741' } });
  const drift = await (await open()).drift('app');
  expect(drift).toMatchObject({
    resources: [],
    unchecked: [{ id: 'kept', reason: expect.stringContaining('properties.password is a secret') }],
  });
  expect(JSON.stringify(drift)).not.toContain('tulip');
});

it('checks nothing on an endpoint without what-if, and says so', async () => {
  const { run, driver, hooks } = await azure();
  await run('create', simple);
  hooks.before = ({ path }) => (path.endsWith('whatIf') ? failure(501, 'NotImplemented') : undefined);
  expect((await driver.drift('app')).unchecked).toMatchObject([
    { id: 'first', reason: 'this endpoint has no what-if' },
  ]);
});

it('gives the line that wrote a value, and puts the value back', async () => {
  const { settings, cloud } = await azure();
  const { stacks } = await setUp({ location: 'az', locations: { az: { provider: 'azure', ...settings } } });
  const file = template('main', { provider: 'azure' }, (t) => simple(t));
  await stacks.create('app', { file });
  cloud.resources.get(idOf(cloud, 'first')).tags = { label: 'theirs' };
  expect((await stacks.drift('app', { file })).resources[0].differences).toEqual([
    {
      path: 'tags.label',
      expected: 'one',
      actual: 'theirs',
      file: expect.stringContaining('support.ts'),
      line: expect.any(Number),
    },
  ]);
  expect(lines((await stacks.update('app', { revertDrift: true })).plan)).toEqual(['modify first']);
  expect((await stacks.drift('app')).drifted).toBe(false);
});
