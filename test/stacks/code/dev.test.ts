import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { entry, templateFile } from '../../helpers/project.js';
import { unzip } from '../../helpers/zip.js';
import { failure, lines, setUp, setUpAws } from '../support.js';
import { setUpCode } from './support.js';

const api = (more = '') =>
  templateFile(`t.resource('api', 'AWS::Lambda::Function', { code: t.asset('../src') });\n${more}`);
const FILES = { 'sparkleformation/main.ts': api(), 'src/index.js': 'one' };
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 5 });

/** Runs `dev`. `save` writes files, and gives what happened until it was watching again. */
async function develop({ open, folder, code }, options = {}, observer = {}) {
  if (code) code.logMilliseconds = 100;
  const interruption = new AbortController();
  const happened = [];
  let onRest = () => {};
  const nextRest = () =>
    new Promise((resolve) => {
      onRest = resolve;
    });
  const firstRest = nextRest();
  const stacks = await open({
    signal: interruption.signal,
    onResult: ({ outcome }) => happened.push(outcome),
    ...observer,
  });
  const running = stacks.dev('app', {
    file: 'main',
    onSwap: (paths) => happened.push(`swapped ${paths}`),
    onFailure: ({ message }) => happened.push(message),
    onWatching: () => onRest(),
    ...options,
  });
  const stop = () => {
    interruption.abort();
    return running;
  };
  onTestFinished(stop);
  await firstRest;
  async function save(files) {
    const [rest, count] = [nextRest(), happened.length];
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    await rest;
    return [...new Set(happened.slice(count))];
  }
  return { happened, save, stop };
}

/** The text of each version of the code that the only function was given without its stack, and whether it is tagged. */
function swaps({ aws, code }) {
  const [{ keys, tags }] = Object.values(code.functions);
  const textOf = (key) => unzip(aws.cloud.objects.get(`templates/${key}`))['index.js'].text;
  return { texts: keys.map(textOf), isTagged: Object.keys(tags).length > 0 };
}

it('swaps code without CloudFormation, and deploys any other change', async () => {
  const project = await setUpCode(FILES);
  const { happened, save } = await develop(project);
  expect(happened).toEqual(['created']);
  const calls = project.aws.calls.length;
  expect(await save({ 'src/index.js': 'two' })).toEqual(['swapped Api']);
  expect(
    project.aws.calls
      .slice(calls)
      .map(({ action }) => action)
      .filter((action) => !/Object|Bucket/.test(action)),
  ).toEqual([]);
  expect(swaps(project)).toEqual({ texts: ['two'], isTagged: true });
  expect(await save({ 'src/index.js': 'two' })).toEqual([]);
  expect(await save({ 'src/index.js': 'one' })).toEqual(['swapped Api']);
  expect(swaps(project)).toEqual({ texts: ['two', 'one'], isTagged: false });
  await save({ 'src/index.js': 'three' });
  expect(await save({ 'sparkleformation/main.ts': api("t.resource('jobs', 'AWS::SQS::Queue');") })).toEqual([
    'updated',
  ]);
  expect(swaps(project)).toEqual({ texts: ['two', 'one', 'three', 'one'], isTagged: false });
  expect((await (await project.open()).plan('app', { file: 'main' })).empty).toBe(true);
});

it.each(['update', 'realize'])(
  "gives a function the stack's code again in a later %s, though the source was reverted",
  async (command) => {
    const project = await setUpCode(FILES);
    const { save, stop } = await develop(project);
    await save({ 'src/index.js': 'two' });
    await stop();
    expect(project.told.notices.at(-1)).toContain("the code of Api is not the stack's");
    // Another checkout has nothing that the run left on disk.
    const { stacks } = await setUp({}, { ...FILES, '.sfn': readFileSync(join(project.folder, '.sfn'), 'utf8') });
    const plan = await stacks.plan('app', { file: 'main', planName: 'saved' });
    expect(plan).toMatchObject({
      empty: false,
      changes: [{ id: 'Api', action: 'modify', properties: ['Code'], values: [{ before: 'swapped' }] }],
    });
    expect((await stacks[command]('app')).outcome).toBe('updated');
    expect(swaps(project)).toEqual({ texts: ['two', 'one'], isTagged: false });
    expect((await stacks.plan('app', { file: 'main' })).empty).toBe(true);
  },
);

it('records a reverted source as a swap, once someone else has updated the stack', async () => {
  const project = await setUpCode(FILES);
  const { save } = await develop(project);
  await save({ 'src/index.js': 'two' });
  const settings = readFileSync(join(project.folder, '.sfn'), 'utf8');
  const { stacks } = await setUp({}, { ...FILES, 'src/index.js': 'theirs', '.sfn': settings });
  await stacks.update('app', { file: 'main' });
  await save({ 'src/index.js': 'one' });
  expect(lines(await stacks.plan('app', { file: 'main' }))).toEqual(['modify Api']);
});

it('shows a swap in the preview of a stack that waits for another', async () => {
  const project = await setUpCode(FILES);
  const { save, stop } = await develop(project);
  await save({ 'src/index.js': 'two' });
  await stop();
  const settings = JSON.parse(readFileSync(join(project.folder, '.sfn'), 'utf8'));
  const files = {
    ...FILES,
    '.sfn': JSON.stringify({ ...settings, stacks: { base: {}, app: { file: 'main', apply_stack: ['base'] } } }),
    'sparkleformation/main.ts': api('t.parameters.queue = {};'),
    'sparkleformation/base.ts': templateFile("t.outputs.queue.value = t.ref(t.resource('jobs', 'AWS::SQS::Queue'));"),
  };
  const preview = await (await setUp({}, files)).stacks.deploy([], { planOnly: true });
  expect(lines(preview.stacks[1].plan)).toEqual(['modify Api']);
});

it('swaps nothing that it cannot record, and plans nothing if the record cannot be read', async () => {
  const project = await setUpCode(FILES);
  const { save } = await develop(project);
  project.code.denied.push('POST tags', 'GET functions');
  expect(await save({ 'src/index.js': 'two' })).toEqual([expect.stringContaining('AccessDenied')]);
  expect(swaps(project).texts).toEqual([]);
  expect(await failure(project.stacks.plan('app', { file: 'main' }))).toContain('whether sfn dev has swapped');
});

it.each([
  ['a published version', "t.resource('live', 'AWS::Lambda::Version', { functionName: t.ref('api') });"],
  ['a layer of the same code', "t.resource('shared', 'AWS::Lambda::LayerVersion', { content: t.asset('../src') });"],
  ['an output that names the code', "t.outputs.uri.value = t.asset('../src').uri;"],
])('deploys new code where there is %s', async (_, more) => {
  const { save } = await develop(await setUpCode({ ...FILES, 'sparkleformation/main.ts': api(more) }));
  expect(await save({ 'src/index.js': 'two' })).toEqual(['updated']);
});

it("swaps a child's function, and deploys a changed parameter file or configuration", async () => {
  const files = {
    ...FILES,
    'sparkleformation/child.ts': api('t.parameters.size = {};'),
    'values.yaml': 'Child__Size: 1',
  };
  const main = templateFile("t.nest('child');");
  const project = await setUpCode({ ...files, 'sparkleformation/main.ts': main }, { parameters_file: 'values.yaml' });
  const { save } = await develop(project);
  expect(await save({ 'src/index.js': 'two' })).toEqual(['swapped Child/Api']);
  expect(await save({ 'values.yaml': 'Child__Size: 2' })).toEqual(['updated']);
  const settings = JSON.parse(readFileSync(join(project.folder, '.sfn'), 'utf8'));
  expect(await save({ '.sfn': JSON.stringify({ ...settings, tags: { team: 'a' } }) })).toEqual(['updated']);
});

it('survives a failed creation, a compile error, a failed update and a burst of saves', async () => {
  const broken = api("t.resource('broken', 'Custom::Fail', { reason: 'no' });");
  const project = await setUpCode({ ...FILES, 'sparkleformation/main.ts': broken });
  const { happened, save } = await develop(project);
  expect(happened).toEqual([expect.stringContaining('was not created')]);
  expect(await save({ 'sparkleformation/main.ts': api() })).toEqual(['created']);
  expect(await save({ 'sparkleformation/main.ts': api('(') })).toEqual([expect.stringContaining('main.ts')]);
  expect(await save({ 'sparkleformation/main.ts': broken })).toEqual([expect.stringContaining('was not updated')]);
  await save({ 'sparkleformation/main.ts': api() });
  for (let count = 1; count <= 20; count++) {
    writeFileSync(join(project.folder, 'src/index.js'), `save ${count}`);
    await new Promise((resolve) => setTimeout(resolve, 3));
  }
  await until(() => expect(swaps(project).texts.at(-1)).toBe('save 20'));
});

it('sees a file that is added during a deployment', async () => {
  const project = await setUpCode(FILES);
  const confirm = () => writeFileSync(join(project.folder, 'src/more.js'), '') ?? true;
  expect((await develop(project, {}, { confirm })).happened).toEqual(['created', 'swapped Api']);
});

it.each([
  ['rewrites a file', 'echo $$ > stamp', 'created'],
  ['replaces a file', 'rm -f run-*; touch run-$$', 'created'],
  ['fails after it has written a file', 'echo $$ > stamp; exit 1', expect.stringContaining('exited with 1')],
])('comes to rest although a build %s in its own folder, and still sees a save', async (_, script, outcome) => {
  const build = JSON.stringify(['sh', '-c', `cp index.js "$SFN_OUTPUT"; ${script}`]);
  const main = templateFile(
    `t.resource('api', 'AWS::Lambda::Function', { code: t.asset('../src', { build: ${build} }) });`,
  );
  const { happened, save } = await develop(await setUp({}, { ...FILES, 'sparkleformation/main.ts': main }));
  expect(happened[0]).toEqual(outcome);
  expect(await save({ 'src/index.js': 'two' })).toEqual([outcome === 'created' ? 'updated' : outcome]);
});

it('follows the logs', async () => {
  const project = await setUpCode(FILES);
  const seen = [];
  await develop(project, { onLog: ({ resource, message }) => seen.push(`${resource} ${message}`) });
  project.code.log(`/aws/lambda/${(await project.stacks.describe('app')).resources[0].physicalId}`, 'hello');
  await until(() => expect(seen).toEqual(['Api hello']));
});

it('runs in the local location, where protect_data holds', async () => {
  const project = await setUp(
    { protect_data: true },
    { ...FILES, 'sparkleformation/main.ts': api("t.resource('files', 'AWS::S3::Bucket');") },
  );
  const plans = [];
  const { save } = await develop(project, {}, { confirm: (plan) => plans.push(lines(plan)) > 0 });
  expect([await save({ 'src/index.js': 'two' }), plans.at(-1)]).toEqual([['updated'], ['modify Api']]);
  expect(await save({ 'sparkleformation/main.ts': api() })).toEqual([expect.stringContaining('protect_data')]);
});

it('refuses a location that is not marked for it, before any call', async () => {
  const { aws, stacks } = await setUpAws({}, FILES);
  expect([await failure(stacks.dev('app', { file: 'main' })), aws.calls]).toEqual([
    expect.stringContaining('development: true'),
    [],
  ]);
});

it("gives a function the stack's code again after the command was killed", async () => {
  const project = await setUpCode(FILES);
  const child = spawn(process.execPath, [entry, 'dev', 'app', '--file', 'main', '--yes'], { cwd: project.folder });
  onTestFinished(() => void child.kill('SIGKILL'));
  let said = '';
  child.stderr.on('data', (text) => {
    said += text;
  });
  await until(() => expect(said).toContain('watching'));
  writeFileSync(join(project.folder, 'src/index.js'), 'two');
  await until(() => expect(swaps(project).texts).toEqual(['two']));
  child.kill('SIGKILL');
  await once(child, 'exit');
  writeFileSync(join(project.folder, 'src/index.js'), 'one');
  expect(lines((await project.stacks.update('app', { file: 'main' })).plan)).toEqual(['modify Api']);
  expect(swaps(project)).toEqual({ texts: ['two', 'one'], isTagged: false });
});

it("swaps a SAM function's code, unless its alias is published", async () => {
  const sam = (more) => `Transform: AWS::Serverless-2016-10-31
Resources: { Api: { Type: AWS::Serverless::Function, Properties: { Runtime: nodejs22.x, Handler: index.handler, CodeUri: ../src${more} } } }`;
  const project = await setUpCode({ 'sparkleformation/main.yaml': sam(''), 'src/index.js': 'one' });
  // The loopback CloudFormation runs no transform, and the real one lists the function under this type.
  const asTransformed = () => {
    for (const resource of project.aws.cloud.stacks[0].resources.values()) resource.type = 'AWS::Lambda::Function';
  };
  const { save } = await develop(project, {}, { onResult: asTransformed });
  expect(await save({ 'src/index.js': 'two' })).toEqual(['swapped Api']);
  await save({ 'sparkleformation/main.yaml': sam(', AutoPublishAlias: live') });
  expect(await save({ 'src/index.js': 'three' })).toEqual([]);
  expect(swaps(project).texts).toEqual(['two', 'one']);
});
