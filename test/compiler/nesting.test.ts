import { template } from 'sparkleformation';
import { expect, it } from 'vitest';
import { compileIn } from '../../src/compiler/compile.js';
import { family } from '../../src/compiler/compose/composed.js';
import { Project } from '../../src/compiler/project.js';
import { build, documentOf, errorOf } from '../helpers/compile.js';
import { project } from '../helpers/project.js';

const stack = (name, content, ...children) =>
  template(name, (t) => {
    t(content);
    for (const child of children) t.nest(child);
  });
const inside = (document, ...path) => path.reduce((above, name) => above.Resources[name].Properties.Stack, document);
const handed = (document, name) => document.Resources[name].Properties.Parameters;

it('joins lists, and hands scalars over as text', async () => {
  const child = stack('child', {
    parameters: { count: { type: 'Number' }, on: {}, zoneNames: { type: 'CommaDelimitedList' } },
  });
  const document = await documentOf((t) =>
    t.nest(child, { parameters: { count: 0, on: false, zone_names: ['a', 'b'] } }),
  );
  expect(handed(document, 'Child')).toEqual({ Count: '0', On: 'false', ZoneNames: { 'Fn::Join': [',', ['a', 'b']] } });
});

it('keeps a secret hidden on every stack that it passes through', async () => {
  const leaf = stack('leaf', { parameters: { fromRoot: {}, forLeaf: { noEcho: true }, open: {} } });
  const document = await documentOf(
    stack('main', { parameters: { fromRoot: { noEcho: true }, forLeaf: {}, open: {} } }, stack('middle', {}, leaf)),
  );
  for (const path of [[], ['Middle'], ['Middle', 'Leaf']]) {
    const { FromRoot, ForLeaf, Open } = inside(document, ...path).Parameters;
    expect([FromRoot.NoEcho, ForLeaf.NoEcho, Open.NoEcho]).toEqual([true, true, undefined]);
  }
});

it('gives two grandchildren of one name different files', async () => {
  const branch = (name) => stack(name, {}, stack('leaf', { description: name }));
  const { files } = await build(stack('main', {}, branch('left'), branch('right')));
  const follow = (...path) =>
    path.reduce(
      (file, name) => JSON.parse(files[file.Resources[name].Properties.TemplateURL]),
      JSON.parse(files['main.json']),
    );
  expect([follow('Left', 'Leaf'), follow('Right', 'Leaf')]).toEqual([
    { Description: 'left' },
    { Description: 'right' },
  ]);
  expect(Object.values(files).join()).not.toContain('"Stack"');
});

it('relays under another name where a resource has taken it', async () => {
  const middle = stack(
    'middle',
    { resources: { vpc: { type: 'AWS::EC2::VPC' } } },
    stack('leaf', { parameters: { vpc: {} } }),
  );
  const document = await documentOf(stack('main', { parameters: { vpc: {} } }, middle));
  expect(handed(document, 'Middle')).toEqual({ Vpc2: { Ref: 'Vpc' } });
  expect(handed(inside(document, 'Middle'), 'Leaf')).toEqual({ Vpc: { Ref: 'Vpc2' } });
});

it('names a stack by template and suffix, or by the suffix alone', async () => {
  const child = stack('queue-pair', {});
  const { Resources } = await documentOf((t) => {
    t.nest(child, 'east_1', (node) => node({ deletionPolicy: 'Retain' }));
    t.nest(child, 'west', { overwriteName: true });
    t.nest(child);
    delete t.resources.queuePair;
  });
  expect(Object.keys(Resources)).toEqual(['QueuePairEast1', 'West']);
  expect(Resources.QueuePairEast1.DeletionPolicy).toBe('Retain');
});

it('wires nothing with applyNesting none, and keeps unique parameters apart when shallow', async () => {
  const content = { parameters: { stage: {}, shared: {}, size: { stackUnique: true } } };
  const main = stack('main', { parameters: { stage: {} } }, stack('a', content), stack('b', content));
  expect(handed(await documentOf(main, { applyNesting: 'none' }), 'A')).toBeUndefined();
  const shallow = await documentOf(main, { applyNesting: 'shallow' });
  expect(Object.keys(shallow.Parameters)).toEqual(['Stage', 'Shared', 'ASize', 'BSize']);
  expect(handed(shallow, 'B')).toEqual({ Stage: { Ref: 'Stage' }, Shared: { Ref: 'Shared' }, Size: { Ref: 'BSize' } });
});

it('lifts an open parameter to the root under a fixed name', async () => {
  const main = stack('main', {}, stack('middle', {}, stack('leaf', { parameters: { token: { noEcho: true } } })));
  const compilation = await compileIn(new Project({ baseDirectory: project() }), main);
  const open = compilation.openParameters();
  expect(open.map(({ name, rootName }) => [name, rootName])).toEqual([['Middle__Leaf__Token', 'MiddleXXLeafXXToken']]);
  compilation.lift(open);
  const { document } = compilation.emitted;
  expect(document.Parameters).toEqual({ MiddleXXLeafXXToken: { Type: 'String', NoEcho: true } });
  expect(inside(document, 'Middle').Parameters.Token.NoEcho).toBe(true);
  expect(compilation.openParameters()).toEqual([]);
});

it('tells of an output or a parameter that the child lacks', async () => {
  const child = stack('child', { parameters: { size: {} }, outputs: { queueArn: { value: 'a' } } });
  expect(await errorOf((t) => t.outputs.a({ value: t.stackOutput(t.nest(child), 'queueAr') }))).toContain(
    "did you mean 'QueueArn'",
  );
  expect((await build((t) => t.nest(child, { parameters: { sise: 1 } }))).warnings[0].hint).toBe(
    "did you mean 'Size'?",
  );
});

it('spells out a cycle that runs through a plain resource', async () => {
  const child = stack('child', { parameters: { url: {} }, outputs: { name: { value: 'a' } } });
  const message = await errorOf((t) => {
    const queue = t.dynamic('queue', 'jobs', { queueName: t.stackOutput('child', 'name') });
    t.nest(child, { parameters: { url: t.ref(queue) } });
  });
  expect(message).toContain('Child needs Url from JobsQueue; JobsQueue depends on Child');
});

it('allows 32 levels and no more', async () => {
  const chain = template('chain', { compileParameters: { left: { type: 'number' } } }, (t) => {
    if (t.state('left') > 0) t.nest(chain, { compileParameters: { left: t.state('left') - 1 } });
  });
  expect(Object.keys((await build(chain, { compileParameters: { left: 32 } })).files)).toHaveLength(33);
  expect(await errorOf(chain, { compileParameters: { left: 33 } })).toContain('more than 32 deep');
});

it('follows a secret through a substitution and a hand-written reference', async () => {
  const child = stack('child', { parameters: { url: {}, copy: {}, token: { noEcho: true }, label: { noEcho: true } } });
  const document = await documentOf((t) => {
    t.parameters({ password: { noEcho: true }, key: {}, stage: {} });
    const [url, label] = [t.fn.sub('db://${password}'), { 'Fn::Sub': 'x-${stage}' }];
    t.nest(child, { parameters: { url, copy: { Ref: 'password' }, token: { Ref: 'key' }, label } });
  });
  const secrets = ({ Parameters }) => Object.keys(Parameters).filter((name) => Parameters[name].NoEcho);
  expect(secrets(document)).toEqual(['Password', 'Key']);
  expect(secrets(inside(document, 'Child'))).toEqual(['Url', 'Copy', 'Token', 'Label']);
});

it.each(['aws', 'azure', 'google'])('hides a secret on each of three levels on %s', async (provider) => {
  const level = (name, parameters, child?) =>
    template(name, { provider }, (t) => {
      t({ parameters });
      if (child) t.nest(child);
    });
  const main = level('main', { key: { noEcho: true } }, level('middle', {}, level('leaf', { key: {} })));
  const compiled = await compileIn(new Project({ baseDirectory: project() }), main);
  const { dialect, parameter } = compiled.provider;
  const hidden = family(compiled.root).map(
    ({ body }) => parameter(Object.values(body[dialect.keys.parameters])[0]).secret,
  );
  expect(hidden).toEqual([true, true, true]);
});

it('takes the later of two spellings of an explicit value, and says so', async () => {
  const { document, warnings } = await build((t) => {
    const child = t.nest(stack('child', { parameters: { vpcId: {} } }), null, { parameters: { vpcId: 'a' } });
    child.properties.parameters.VpcId = 'b';
  });
  expect(handed(document, 'Child')).toEqual({ VpcId: 'b' });
  expect(warnings[0].message).toContain("both 'vpcId' and 'VpcId'");
});

it('warns of an output that differs from an open parameter by case alone', async () => {
  const [source, user] = [
    stack('a', { outputs: { VPCId: { value: 'x' } } }),
    stack('b', { parameters: { vpcId: {} } }),
  ];
  const { document, warnings } = await build(stack('main', {}, source, user));
  expect(handed(document, 'B')).toBeUndefined();
  expect(warnings[0].message).toContain('B.VpcId is not filled by the output A.VPCId');
});

it('passes an output up only while its stack exists', async () => {
  const middle = template('middle', (t) => {
    t.conditions.wanted = t.fn.equals('a', 'b');
    t.nest(stack('leaf', { outputs: { url: { value: 'x' } } })).condition = 'wanted';
  });
  const document = await documentOf(
    stack('main', {}, middle, stack('user', { parameters: { url: { default: 'none' } } })),
  );
  expect(inside(document, 'Middle').Outputs.Url.Value['Fn::If']).toEqual(['Wanted', expect.anything(), 'none']);
});

it('refuses a URL that the nested template would replace', async () => {
  const body = (t) => t.nest(stack('child', {})).properties({ templateUrl: 'https://example.com/a.json' });
  expect(await errorOf(body)).toContain('would replace this TemplateURL');
});

it('names a stack alike wherever the project lies', async () => {
  const home = project({ 'v1.2/cdn.json': '{ "Resources": { "A": { "Type": "AWS::SNS::Topic" } } }' });
  const body = (t) => [t.nest(`${home}/v1.2/cdn.json`), t.nest('./v1.2/cdn.json')];
  expect(Object.keys((await documentOf(body, { baseDirectory: home })).Resources)).toEqual(['Cdn', 'V12Cdn']);
});

const armChild = (parameters) =>
  JSON.stringify({
    $schema: 'https://schema.management.azure.com/schemas/2019-04-01/deploymentTemplate.json#',
    contentVersion: '1.0.0.0',
    parameters,
    resources: [],
  });
const onAzure = (name, body) => template(name, { provider: 'azure' }, body);

it("fills an ARM file's capitalised parameters from a parameter, an output and an explicit value", async () => {
  const text = { type: 'string' };
  const baseDirectory = project({ 'sparkleformation/old.json': armChild({ Stage: text, Url: text, Size: text }) });
  const main = onAzure('main', (t) => {
    t.parameters.stage = {};
    t.nest(onAzure('site', (site) => site.outputs.url({ value: 'x' })));
    t.nest('old', { parameters: { size: 'large' } });
  });
  const { document, warnings } = await build(main, { baseDirectory });
  expect(warnings).toEqual([]);
  expect(document.resources[1].properties.parameters).toEqual({
    Stage: { value: "[parameters('stage')]" },
    Url: { value: "[reference('site').outputs.url.value]" },
    Size: { value: 'large' },
  });
});

it('never adds a parameter that ARM would take for one that is there', async () => {
  const baseDirectory = project({ 'sparkleformation/old.json': armChild({ Stage: { type: 'string' } }) });
  const main = onAzure('main', (t) => {
    t.nest('old');
    t.nest(onAzure('site', (site) => site.parameters.stage({})));
  });
  const { document } = await build(main, { baseDirectory, applyNesting: 'shallow' });
  expect(Object.keys(document.parameters)).toEqual(['Stage']);
  expect(document.resources[1].properties.parameters).toEqual({ stage: { value: "[parameters('Stage')]" } });
});

it('prefers the same spelling where a stack declares both', async () => {
  const onGoogle = (name, body) => template(name, { provider: 'google' }, body);
  const { logical } = await build(
    onGoogle('main', (t) => {
      t.parameters({ size: {}, Size: {} });
      t.nest(onGoogle('child', (child) => child.parameters({ Size: {}, size: {} })));
    }),
  );
  expect(logical.resources.child.properties).toEqual({
    Size: '{{ properties["Size"] }}',
    size: '{{ properties["size"] }}',
  });
});

it("warns of an ancestor's parameter that differs by letter case alone", async () => {
  const child = stack('child', { parameters: { vpcId: { default: '' } } });
  const { document, warnings } = await build(stack('main', { parameters: { vpcID: {} } }, child));
  expect(handed(document, 'Child')).toBeUndefined();
  expect(warnings.map(({ message }) => message)).toEqual([
    "Child.VpcId is not filled by its ancestor's parameter VpcID, whose letter case differs",
  ]);
});
