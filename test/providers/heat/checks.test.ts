import { catalog, graph, init, openStacks, trace, validate } from 'sparkleformation';
import { expect, it } from 'vitest';
import { dynamicName, TYPE_NAMES, typesNamed } from '../../../src/providers/heat/model/catalog.js';
import { project } from '../../helpers/project.js';
import { brief, on, within } from '../../tools/support.js';
import { MISTAKES, ODDITIES } from './mistakes.js';
import { heat } from './support.js';

const findingsOf = async (body) => {
  const findings = await validate(
    heat((t) => void body(t)),
    within({}),
  );
  return findings.map(({ severity, rule }) => `${severity} ${rule}`);
};

it.each(MISTAKES)('reports %s (%#)', async (rule, body) => {
  expect((await findingsOf(body)).filter((finding) => finding.startsWith('error'))).toEqual([`error ${rule}`]);
});

it.each(ODDITIES)('finds no error in what Heat takes (%#)', async (body) => {
  expect((await findingsOf(body)).join()).not.toContain('error');
});

it('only warns of what a plug-in or a newer Heat may have', async () => {
  expect(await findingsOf((t) => t.resource('a', 'Acme::Widget', { any: 1 }))).toEqual(['warning unknown-type']);
  expect(await findingsOf((t) => t.dynamic('neutron_net', 'a', { brandNew: 1 }))).toEqual(['warning unknown-property']);
});

it('takes a retired property in place of the required one', async () => {
  expect(await findingsOf((t) => t.dynamic('neutron_subnet', 'a', { networkId: 'n', cidr: '10.0.0.0/24' }))).toEqual(
    [],
  );
});

it('gives each of the 183 types a dynamic of its own, and describes it', async () => {
  expect(TYPE_NAMES).toHaveLength(183);
  expect(TYPE_NAMES.map((type) => typesNamed(dynamicName(type)).join())).toEqual(TYPE_NAMES);
  const { details } = await catalog('neutron_subnet', within({}));
  expect(details.properties).toContainEqual({ name: 'network', kind: 'string', required: true, replaces: 'yes' });
});

it('places findings, traces and graphs through a child', async () => {
  const options = within({
    'main.ts': on('heat', "t.parameters.key = { noEcho: true, default: 'tulip' };\nt.nest('web');"),
    'web.ts': on(
      'heat',
      "t.parameters.key = {};\nt.dynamic('nova_server', 'a', { flavor: 'm', keyNam: t.ref('key') });",
    ),
  });
  expect(brief(await validate('main', options))).toEqual(['error unknown-property web.ts:4']);
  const traced = JSON.stringify(await trace('main', options));
  expect(traced).toContain('flavor');
  expect(traced).not.toContain('tulip');
  expect(JSON.stringify(await graph('main', options))).toContain('a_nova_server');
});

it('starts a project that is valid, and says that it cannot be rehearsed', async () => {
  const directory = project();
  await init(directory, { provider: 'heat' });
  expect(await validate('main', { baseDirectory: directory })).toEqual([]);
  const stacks = await openStacks({ directory });
  await expect(stacks.create('a', { file: 'main' })).rejects.toThrow('no OpenStack credentials');
  await expect(stacks.create('a', { file: 'main', location: 'local' })).rejects.toThrow("'heat' cannot rehearse");
});
