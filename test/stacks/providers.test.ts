import { describe, expect, it, onTestFinished } from 'vitest';
import { template } from '../../src/index.js';
import { templateFile } from '../helpers/project.js';
import { startAws } from '../providers/aws/driver/server/index.js';
import { SUBSCRIPTION } from '../providers/azure/driver/cloud.js';
import { startServer } from '../providers/azure/driver/server.js';
import { startGoogle } from '../providers/google/driver/server/index.js';
import { allText, failure, setUp } from './support.js';

async function clouds() {
  const [aws, azure, google] = await Promise.all([startAws(), startServer(), startGoogle()]);
  onTestFinished(azure.close);
  return {
    aws: { region: 'us-east-1', endpoint: aws.endpoint, nesting_bucket: 'templates' },
    azure: { subscription: SUBSCRIPTION, resource_group: 'shop', endpoint: azure.endpoint, access_token: 'fake' },
    google: { project: 'demo', endpoint: google.endpoint, key_file: google.keyFile },
  };
}

const RESOURCES = {
  aws: (t, name, text) => t.dynamic('sns_topic', name, { displayName: text }),
  azure: (t, name, text) => t.dynamic('application_security_groups', name, { tags: { text } }),
  google: (t, name, text) => t.resource(name, 'storage.v1.bucket', { labels: { text } }),
};
const compileParameters = { shards: { type: 'number', default: 1 } };
const lowered = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name.toLowerCase(), value]));

function tree(provider) {
  const kid = template('kid', { provider, compileParameters }, (t) => {
    t.parameters.size = { default: 'small' };
    for (let at = 0; at < t.state('shards'); at++) RESOURCES[provider](t, `inner${at}`, t.ref('size'));
    t.outputs.size.value = t.ref('size');
  });
  return template('tree', { provider, compileParameters }, (t) => {
    t.parameters({ label: { default: 'one' }, token: { noEcho: true } });
    for (let at = 0; at < t.state('shards'); at++) RESOURCES[provider](t, `outer${at}`, t.ref('label'));
    t.nest(kid);
  });
}

describe.each(
  ['aws', 'azure', 'google'].flatMap((name) => [
    [name, name],
    [name, 'local'],
  ]),
)('%s in %s', (provider, location) => {
  it("keeps values, children's too, through updates, saved plans and a diff", async () => {
    const { stacks, folder } = await setUp({ location, credentials: await clouds() });
    const file = tree(provider);
    const token = { token: 'tulip-7741' };
    const compileParameterPairs = ['shards:2', 'kid__shards:3'];
    await stacks.create('app', { file, compileParameterPairs, parameters: { ...token, kid__size: 'large' } });
    if (location === 'azure') expect(await failure(stacks.update('app', { file }))).toMatch(/token \(a secret/);
    expect(await stacks.diff('app', { file })).toEqual([]);
    expect((await stacks.plan('app', { file, parameters: token })).changes.map(({ action }) => action)).not.toContain(
      'remove',
    );

    for (const size of ['big', 'huge'])
      await stacks.plan('app', { parameters: { ...token, kid__size: size }, planName: 'p' });
    expect(allText(folder)).not.toContain('tulip');
    await stacks.realize('app', { parameters: token });
    const { parameters, nestedOutputs } = await stacks.describe('app');
    expect(lowered(parameters)).toEqual({ label: 'one', token: '****', kid__size: 'huge' });
    expect(lowered(lowered(nestedOutputs).kid)).toEqual({ size: 'huge', compilestate: '{"shards":3}' });
    expect(JSON.stringify(await stacks.export('app'))).not.toContain('tulip');
    await stacks.destroy('app');
    expect(await stacks.list()).toEqual([]);
  });
});

it('carries an output through three clouds, each stack in the location of its template', async () => {
  const relay = (provider) =>
    templateFile(
      `t.parameters.link = {}; (${RESOURCES[provider]})(t, 'thing', t.ref('link')); t.outputs.link.value = t.ref('link');`,
      `{ provider: '${provider}' }`,
    );
  const files = Object.fromEntries(
    Object.keys(RESOURCES).map((name) => [`sparkleformation/on-${name}.ts`, relay(name)]),
  );
  const listed = {
    'on-google': { apply_stack: 'on-azure' },
    'on-azure': { apply_stack: 'on-aws' },
    'on-aws': { parameters: { link: 'hello' } },
  };
  const { stacks } = await setUp({ location: undefined, credentials: await clouds(), stacks: listed }, files);
  expect((await stacks.deploy([], { planOnly: true })).ok).toBe(true);
  expect((await stacks.deploy()).stacks).toMatchObject([
    { location: 'aws', outcome: 'created' },
    { location: 'azure', outcome: 'created' },
    { location: 'google', outcome: 'created', outputs: { link: 'hello' } },
  ]);
  expect((await stacks.deploy()).stacks.map(({ outcome }) => outcome)).toEqual(Array(3).fill('unchanged'));
  expect((await stacks.destroyAll()).stacks.map(({ outcome }) => outcome)).toEqual(Array(3).fill('destroyed'));
});

it.each(['aws', 'local'])(
  'keeps compile-time values in %s after a creation that failed and left no outputs',
  async (location) => {
    const { stacks } = await setUp({ location, credentials: await clouds() });
    const kid = template('kid', (t) => {
      t.parameters.size = { allowedPattern: 'small' };
      t.resource('Jobs', 'AWS::SQS::Queue');
    });
    const tree = (isSound) =>
      template('tree', { compileParameters }, (t) => {
        t.outputs.count.value = String(t.state('shards'));
        if (isSound) t.resource('Jobs', 'AWS::SQS::Queue');
        else if (location === 'aws') t.resource('Broken', 'Custom::Fail', { Reason: 'no' });
        else t.nest(kid, undefined, { parameters: { size: 'large' } });
      });
    await failure(stacks.create('app', { file: tree(false), compileParameters: { shards: 8 }, rollback: false }));
    const taker = template('taker', (t) => t.resource('Jobs', 'AWS::SQS::Queue'));
    expect(await failure(stacks.create('next', { file: taker, applyStack: ['app'] }))).toMatch(
      /cannot apply.*CREATE_FAILED/,
    );
    expect((await stacks.update('app', { file: tree(true), rollback: false })).outputs.Count).toBe('8');
  },
);

it("rehearses a third party's type by its schema", async () => {
  const text = { type: 'string' };
  const schema = {
    typeName: 'Acme::Shop::Gizmo',
    properties: { Name: text, Colour: text },
    createOnlyProperties: ['/properties/Name'],
  };
  const { stacks } = await setUp({}, { 'sparkleformation/schemas/gizmo.json': JSON.stringify(schema) });
  const file = (name, colour) => template('shop', (t) => t.dynamic('gizmo', 'first', { name, colour }));
  await stacks.create('app', { file: file('a', 'red') });
  const action = async (...args) => (await stacks.plan('app', { file: file(...args) })).changes[0].action;
  expect([await action('a', 'blue'), await action('b', 'red')]).toEqual(['modify', 'replace']);
});
