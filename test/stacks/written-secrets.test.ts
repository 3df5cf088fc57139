// Secrets that a template spells out: defaults, and values handed to children.
import { describe, expect, it } from 'vitest';
import { template } from '../../src/index.js';
import { azure } from '../providers/azure/driver/support.js';
import { allText, failure, giving, lines, setUp, setUpAws, taking } from './support.js';

const HOLDERS = {
  aws: (t, value) => t.resource('Jobs', 'AWS::SQS::Queue', { queueName: value }),
  azure: (t, value) => t.dynamic('application_security_groups', 'jobs', { tags: { value } }),
  google: (t, value) => t.resource('jobs', 'sqladmin.v1beta4.user', { password: value }),
};

function tree(provider, { inner = 'tulip-7741', noEcho = true, handed = 'daisy-1100' } = {}) {
  const kid = template('kid', { provider }, (t) => {
    t.parameters.inner = { noEcho, default: inner };
    t.parameters.handed = { noEcho: true };
    HOLDERS[provider](t, t.ref('inner'));
    t.outputs.first.value = t.ref('inner');
    t.outputs.second.value = t.ref('handed');
  });
  return template('main', { provider }, (t) => {
    t.parameters.outer = { noEcho: true, default: 'aster-3321' };
    const nested = t.nest(kid, { parameters: { handed } });
    // Azure gives back no output that holds a secret.
    if (provider !== 'azure') t.outputs.got.value = t.stackOutput(nested, 'first');
  });
}
const ANY = /tulip|daisy|aster-|lilac/;

describe.each(['aws', 'azure', 'google'])('in a rehearsal for %s', (provider) => {
  it('they reach no result and no file, and the same template is no change', async () => {
    const { stacks, folder, told } = await setUp();
    const file = tree(provider);
    const seen = [await stacks.plan('app', { file, planName: 'one' }), allText(folder), await stacks.realize('app')];
    seen.push(await stacks.describe('app'), await stacks.export('app'), allText(folder), told);
    expect(JSON.stringify(seen)).not.toMatch(ANY);
    expect(Object.values(seen[3].outputs)).toEqual(provider === 'azure' ? [] : ['****']);
    expect(JSON.stringify(seen[4])).not.toContain('sfnsecret');
    expect(await stacks.diff('app', { file })).toEqual([]);
    expect(await stacks.update('app', { file })).toMatchObject({ outcome: 'unchanged', plan: { notes: [] } });
    expect((await stacks.update('app', {})).outcome).toBe('unchanged');
  });

  it('a new one is a change, shown masked', async () => {
    const { stacks } = await setUp();
    await stacks.create('app', { file: tree(provider) });
    for (const file of [tree(provider, { inner: 'lilac-5' }), tree(provider, { handed: 'lilac-6' })]) {
      const [plan, differences] = [await stacks.plan('app', { file }), await stacks.diff('app', { file })];
      expect(plan.changes).not.toEqual([]);
      expect(differences).toMatchObject([{ before: '****', after: '****' }]);
      expect(JSON.stringify([plan, differences])).not.toMatch(ANY);
    }
  });

  it.each([true, false])('a default that only turns from noEcho: %s changes no resource', async (noEcho) => {
    const { stacks } = await setUp();
    await stacks.create('app', { file: tree(provider, { noEcho }) });
    const plan = await stacks.plan('app', { file: tree(provider, { noEcho: !noEcho }) });
    expect(lines(plan).filter((line) => /jobs/i.test(line))).toEqual([]);
  });
});

it("a child's conditions and lists still work on its secret defaults", async () => {
  const kid = template('kid', (t) => {
    t.parameters.mode = { noEcho: true, default: 'tulip-7741' };
    t.parameters.keys = { noEcho: true, type: 'CommaDelimitedList', default: 'daisy-1, daisy-2' };
    t.conditions.usual = t.fn.equals(t.ref('mode'), 'tulip-7741');
    t.resource('Jobs', 'AWS::SQS::Queue', { queueName: t.fn.select(1, t.ref('keys')) });
    t.outputs.encoded.value = t.fn.base64(t.ref('mode'));
    t.outputs.which.value = t.fn.if('usual', 'usual', 'other');
  });
  const { stacks } = await setUp();
  await stacks.create('app', { file: giving({}, { kid }) });
  expect((await stacks.describe('app')).nestedOutputs).toEqual({ Kid: { Encoded: '****', Which: 'usual' } });
});

it("an export names a child's secret once, also where the root stands for it", async () => {
  const { stacks, told } = await setUp();
  await stacks.create('app', { file: tree('aws'), parameters: { Kid__Inner: 'lilac-5' } });
  await stacks.export('app');
  expect(told.notices).toContain("the template's secrets are left out: Outer, Kid__Inner, Kid__Handed");
});

it("a child's secret list keeps its length on Azure, where it travels as text", async () => {
  const kid = template('kid', { provider: 'azure' }, (t) => {
    t.parameters.keys = { noEcho: true, type: 'list', default: ['tulip-1', 'tulip-2'] };
    HOLDERS.azure(t, t.fn.string(t.fn.length(t.ref('keys'))));
  });
  const { stacks, folder } = await setUp();
  await stacks.create('app', { file: template('main', { provider: 'azure' }, (t) => void t.nest(kid)) });
  expect(allText(folder)).toContain('"value": "2"');
  expect(allText(folder)).not.toMatch(ANY);
});

describe('on a cloud', () => {
  it('they are deployed as written, and are in no saved plan, result or export', async () => {
    const { stacks, folder, aws, told } = await setUpAws();
    await stacks.plan('app', { file: tree('aws'), planName: 'one' });
    expect(allText(folder)).not.toMatch(ANY);
    await stacks.realize('app');
    expect(aws.cloud.lookUp('app').outputs.Got).toBe('tulip-7741');
    expect((await stacks.update('app', { file: tree('aws') })).outputs).toEqual({ Got: '****' });
    const exported = await stacks.export('app');
    expect(JSON.stringify(exported)).not.toMatch(ANY);
    expect(exported.template.Parameters).toEqual({ Outer: { Type: 'String', NoEcho: true } });
    expect(told.notices).toContain("the template's secrets are left out: Outer, Kid__Handed, Kid__Inner");
  });

  it('what is empty, or only says where a secret is kept, is exported', async () => {
    const { stacks } = await setUpAws();
    const pointer = '{{resolve:secretsmanager:db}}';
    await stacks.create('app', {
      file: taking({ A: { noEcho: true, default: '' }, B: { noEcho: true, default: pointer } }),
    });
    expect((await stacks.export('app')).template.Parameters).toMatchObject({
      A: { Default: '' },
      B: { Default: pointer },
    });
  });

  it('a plan that would have to hold them is not saved', async () => {
    const cloud = { provider: 'azure', ...(await azure()).settings };
    const { stacks, folder } = await setUp({ location: 'cloud', locations: { cloud } });
    expect(await failure(stacks.plan('app', { file: tree('azure'), planName: 'one' }))).toMatch(
      /cannot be saved.*outer/,
    );
    expect(allText(folder)).not.toMatch(ANY);
  });
});
