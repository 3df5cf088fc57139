// An endpoint that leaves out what the API makes optional, or gives it empty.
import { expect, it } from 'vitest';
import { driverAt, failing, grown, setUp, simple } from './support.js';

const lines = ({ changes }) => changes.map(({ action, id, properties }) => `${action} ${id} ${properties}`.trim());
const omit =
  (...keys) =>
  (key, value) =>
    keys.includes(key) ? undefined : value;

const MANNERS = {
  'no IDs': { alter: omit('id', 'targetId') },
  'no properties': { alter: omit('properties', 'updateTime', 'url') },
  'no manifest on resources': {
    alter: (key, value, holder) => (key === 'manifest' && holder.type ? undefined : value),
  },
  'empty fields': {
    alter: (_, value) =>
      value?.fingerprint
        ? { ...value, update: value.update ?? {}, manifest: value.manifest ?? '' }
        : value?.operationType
          ? { error: {}, ...value }
          : value,
  },
  'no filter': { interfere: (call) => (call.includes('filter=') ? { status: 400 } : undefined) },
  'no list of operations': { interfere: (call) => (/^GET operations(\?|$)/.test(call) ? { status: 404 } : undefined) },
};

it.each(Object.keys(MANNERS))('takes a stack through its life with %s', async (manner) => {
  const { server, run, plan, driver } = await setUp();
  Object.assign(server, MANNERS[manner]);
  await run('create', failing, { name: 'other' });
  await (await driver.destroy('other')).watch(() => {});
  await plan('create', simple);
  expect(await driver.describe('app')).toBeUndefined();
  expect((await run('create', simple)).outcome.ok).toBe(true);
  const changed = ['update', grown, { parameters: { label: 'two' } }] as const;
  expect(lines(await plan(...changed))).toEqual([expect.stringMatching(/^modify first( labels)?$/), 'add second']);
  expect(await driver.describe('app')).toMatchObject({ state: 'ready', outputs: { echo: 'one' } });
  expect((await run(...changed)).outcome.ok).toBe(true);
  expect((await plan(...changed)).empty).toBe(true);
  expect((await driver.events('app')).at(-1)).toMatchObject({ id: 'app', phase: 'done' });
  expect((await (await driver.destroy('app')).watch(() => {})).ok).toBe(true);
});

it('signs with a token that it is given, and says when that is refused', async () => {
  const { server } = await setUp();
  const driver = await driverAt(server, { keyFile: undefined, accessToken: 'given-token' });
  server.tokens.push('given-token');
  expect([await driver.list(), server.tokens]).toEqual([[], ['given-token']]);
  server.revoked.add('given-token');
  await expect(driver.list()).rejects.toThrow('401');
});
