// What is particular to one provider in how its secrets flow.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compile } from '../../../src/index.js';
import { language } from '../../../src/providers/heat/model/language.js';
import { Masker } from '../../../src/stacks/plans/masker.js';
import { resolveStack } from '../../../src/stacks/plans/resolved-stack.js';
import { Secrets } from '../../../src/values/secrets.js';
import { azure } from '../../providers/azure/driver/support.js';
import { child } from '../../providers/azure/support.js';
import { setUp as startGoogle } from '../../providers/google/driver/support.js';
import { google } from '../../providers/google/support.js';
import { heat } from '../../providers/heat/support.js';
import { allText, setUp } from '../support.js';

const setUpIn = (cloud) => setUp({ location: 'cloud', locations: { cloud } });
const setUpAzure = async () => setUpIn({ provider: 'azure', ...(await azure()).settings });

describe.each([
  ['the local location', setUp],
  ['Azure', setUpAzure],
])('in %s, a secure member of a user-defined type', (_, begin) => {
  const template = {
    $schema: 'https://schema.management.azure.com/schemas/2019-04-01/deploymentTemplate.json#',
    contentVersion: '1.0.0.0',
    languageVersion: '2.0',
    definitions: {
      user: {
        type: 'object',
        properties: {
          name: { type: 'string' },
          password: { type: 'securestring', nullable: true },
          deputy: { $ref: '#/definitions/user', nullable: true },
        },
      },
    },
    parameters: { users: { type: 'array', items: { $ref: '#/definitions/user' } } },
    resources: [
      {
        type: 'Microsoft.Network/applicationSecurityGroups',
        apiVersion: '2023-09-01',
        name: "[parameters('users')[0].name]",
        location: 'eastus',
        properties: { password: "[string(parameters('users')[0])]" },
      },
    ],
    outputs: { sent: { type: 'string', value: "[toUpper(string(parameters('users')[0]))]" } },
  };
  const start = async () => {
    const begun = await begin();
    writeFileSync(join(begun.folder, 'sparkleformation/main.json'), JSON.stringify(template));
    return { ...begun, stacks: await begun.open() };
  };
  const given = (password) => ({ file: 'main', parameters: { users: [{ name: 'ann', password }] } });

  it('is neither shown nor stored', async () => {
    const { stacks, open, folder, told } = await start();
    const created = await stacks.create('app', given('tulip-1'));
    const plan = await (await open()).plan('app', { ...given('tulip-2'), planName: 'p' });
    const saved = allText(folder);
    const realized = await (await open()).realize('app', { planName: 'p', parameters: given('tulip-2').parameters });
    const described = await (await open()).describe('app');
    expect(plan.changes).toMatchObject([{ id: 'ann', action: 'modify' }]);
    expect(described).toMatchObject({ parameters: { users: '****' }, outputs: { sent: '****' } });
    expect(JSON.stringify([created, plan, saved, realized, described, told, allText(folder)])).not.toMatch(/tulip/i);
  });

  it('hides nothing where it is not set', async () => {
    const { stacks } = await start();
    await stacks.create('app', given(null));
    expect((await stacks.describe('app')).parameters).toEqual({ users: [{ name: 'ann', password: null }] });
  });
});

it("masks a key that Azure lists in the plan of a stack that takes it from another's output", async () => {
  const { stacks, open } = await setUpAzure();
  const source = child('source', (t) => {
    t.outputs.key.value = t.fn.listKeys(t.dynamic('storage_storage_accounts', 'data'), '2023-01-01').keys[0].value;
  });
  await stacks.create('data', { file: source });
  const file = child('taker', (t) => {
    t.parameters.key.type = 'string';
  });
  const plan = await (await open()).plan('app', { file, applyStack: ['data'] });
  expect(plan.parameters).toMatchObject([{ name: 'key', after: '****' }]);
});

it('shows a value on Google that only looks like a secret', async () => {
  const { endpoint, keyFile } = (await startGoogle()).server;
  const { stacks, open } = await setUpIn({ provider: 'google', project: 'demo', endpoint, keyFile });
  const labelled = (label) =>
    google((t) => {
      t.parameters.token.noEcho = true;
      t.resource('user', 'sqladmin.v1beta4.user', { password: t.ref('token') });
      t.resource('logs', 'storage.v1.bucket', { labels: { label } });
      t.outputs({ label: { value: label }, url: { value: t.str`u:${t.ref('token')}@h` } });
    });
  await stacks.create('app', { file: labelled('postgres-a'), parameters: { token: 'postgres' } });
  const { plan } = await (await open()).update('app', {
    file: labelled('postgres-b'),
    parameters: { token: 'rose-2' },
  });
  expect(plan.changes.map(({ values }) => values)).toMatchObject([
    [{ before: '****', after: '****' }],
    [{ before: 'postgres-a', after: 'postgres-b' }],
  ]);
  expect((await (await open()).describe('app')).outputs).toEqual({ label: 'postgres-b', url: 'u:****@h' });
});

it("follows a secret through Heat's values, but not through a choice that it makes", async () => {
  const file = heat((t) => {
    t.parameters.token.noEcho = true;
    t.outputs.held.value = t.attr(t.resource('held', 'OS::Heat::Value', { value: t.ref('token') }), 'value');
    t.outputs.plain.value = t.attr(t.resource('plain', 'OS::Heat::Value', { value: 'shown' }), 'value');
    t.outputs.chosen.value = t.fn.if(t.fn.equals(t.ref('token'), ''), 'no', 'yes');
  });
  const outline = language.outline(await compile(file, { baseDirectory: (await setUp()).folder }));
  const stack = resolveStack({ outline, parameters: {} }, { language, stackName: 'app', outlines: [outline] });
  const shown = (name) => new Masker([stack], new Secrets()).output('', name, 'text');
  expect(['held', 'plain', 'chosen'].map(shown)).toEqual(['****', 'text', 'text']);
});
