import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { template } from '../../src/index.js';
import { templateFile } from '../helpers/project.js';
import { allText, failure, giving, lines, setUp, setUpAws, taking } from './support.js';

const store = (properties, more?) =>
  template('store', (t) => {
    t.resource('Files', 'AWS::S3::Bucket', properties);
    t.resource('Feed', 'AWS::SNS::Topic', { topicName: properties.bucketName });
    more?.(t);
  });

describe('plans', () => {
  it('mark the stateful resources that they replace or remove, through children', async () => {
    const { stacks } = await setUp();
    const tree = (name) => ({ file: giving({}, { Data: store({ bucketName: name }) }) });
    expect(await stacks.plan('app', tree('a'))).toMatchObject({ action: 'create', dataAtRisk: [] });
    await stacks.create('app', tree('a'));
    const plan = await stacks.plan('app', tree('b'));
    expect(lines(plan)).toEqual(['modify Data', 'replace Data/Files', 'replace Data/Feed']);
    expect(plan.dataAtRisk).toEqual(['Data/Files']);
    expect((await stacks.plan('app', { file: giving({}) })).dataAtRisk).toEqual(['Data', 'Data/Files']);
    expect((await stacks.destroy('app')).plan.dataAtRisk).toContain('Data/Files');
  });

  it('leave nothing behind when they are only looked at, declined or empty', async () => {
    const { stacks, aws, open } = await setUpAws();
    await stacks.plan('app', { file: giving({}) });
    expect(aws.cloud.lookUp('app')).toBeUndefined();
    await stacks.create('app', { file: giving({}) });
    expect((await stacks.update('app', { file: giving({}) })).outcome).toBe('unchanged');
    const refusing = await open({ confirm: () => false });
    expect(await failure(refusing.update('app', { file: giving({ A: 'a' }) }))).toContain('left as it is');
    expect(await failure(refusing.destroy('app'))).toContain('left as it is');
    expect(aws.cloud.changeSets.filter((set) => !set.started)).toEqual([]);
    expect((await stacks.describe('app')).outputs).toEqual({});
  });

  it('add to the tags that a stack has, and remove one that is given as empty', async () => {
    const { stacks } = await setUp({ tags: ['team:a'] });
    await stacks.create('app', { file: giving({}), tags: { old: '1', kept: '2' } });
    const { plan } = await stacks.update('app', { tags: { old: '', team: 'b' } });
    expect(plan.notes).toEqual(['tags set: team=b', 'tags removed: old']);
    expect((await stacks.describe('app')).tags).toEqual({ team: 'b', kept: '2' });
  });

  it('are not made for a template that is not valid', async () => {
    const { stacks } = await setUp({ validate: true });
    const file = template('slow', (t) => void t.resource('Jobs', 'AWS::SQS::Queue', { delaySeconds: 9001 }));
    expect(await failure(stacks.create('app', { file }))).toMatch(/9001.*--no-validate/s);
    expect(await stacks.list()).toEqual([]);
    expect((await stacks.create('app', { file, validate: false })).outcome).toBe('created');
  });
});

describe('saved plans', () => {
  const file = taking({ Token: { noEcho: true }, Size: { default: '1' } });
  const options = { file, parameters: { Token: 'tulip-7741' }, planName: 'first' };
  const fileIn = (folder) => join(folder, '.sfn-state/plans/local/app/first.json');

  it.each([setUp, setUpAws])('hold no secret, and are realized once by another run', async (start) => {
    const { stacks, open, folder } = await start();
    await stacks.plan('app', options);
    expect(allText(folder)).not.toContain('tulip');
    const later = await open();
    expect(await failure(later.realize('app', { parameters: { Size: 2 } }))).toContain('make a new plan');
    expect(await later.realize('app')).toMatchObject({ outcome: 'created', outputs: { SizeOut: '1' } });
    expect(await failure(later.realize('app', { planName: 'first' }))).toContain("no saved plan named 'first'");
  });

  it('need their secrets again where the cloud does not hold the plan', async () => {
    const { stacks, aws } = await setUpAws({}, {}, { moto: true });
    await stacks.plan('app', options);
    expect(await failure(stacks.realize('app'))).toContain('needs a value: Token');
    await stacks.realize('app', { parameterPairs: ['token:tulip-7741'] });
    expect(aws.cloud.lookUp('app').values.Token).toBe('tulip-7741');
  });

  it.each([setUp, setUpAws])('are refused once the stack has changed', async (start) => {
    const { stacks } = await start();
    await stacks.create('app', options);
    await stacks.plan('app', { parameters: { Size: 2 }, planName: 'two' });
    await stacks.update('app', { parameters: { Size: 3 } });
    expect(await failure(stacks.realize('app', { planName: 'two' }))).toMatch(/changed|no longer/);
    expect((await stacks.describe('app')).parameters.Size).toBe('3');
  });

  it('are refused when damaged, newer, ambiguous or badly named', async () => {
    const { stacks, folder } = await setUp();
    await stacks.plan('app', options);
    const text = readFileSync(fileIn(folder), 'utf8');
    for (const [content, message] of [
      [text.slice(0, 50), 'damaged'],
      ['{"formatVersion":1}', 'damaged'],
      [text.replace('"formatVersion":1', '"formatVersion":2'), 'format version 2'],
    ]) {
      writeFileSync(fileIn(folder), content);
      expect(await failure(stacks.realize('app'))).toContain(message);
    }
    await stacks.plan('app', { ...options, planName: 'second' });
    expect(await failure(stacks.realize('app'))).toContain('several plans: first, second');
    expect(await failure(stacks.plan('app', { ...options, planName: '../up' }))).toContain('cannot name a plan');
  });
});

describe('failures', () => {
  const files = {
    'sparkleformation/top.ts': templateFile("t.nest('middle');"),
    'sparkleformation/middle.ts': templateFile("t.nest('leaf');"),
    'sparkleformation/leaf.ts': templateFile(
      "const it = t.resource('Broken', 'Custom::Fail');\nit.properties.Reason = 'No quota';\nt.resource('Later', 'AWS::SQS::Queue');",
    ),
  };
  const cause = /not created \(ROLLBACK_COMPLETE\): app\/Middle\/Leaf\/Broken failed: No quota\n.*leaf\.ts:3 /;

  it('end with the root cause, its stack path and its source line, and delete nothing', async () => {
    const { stacks } = await setUpAws({}, files);
    expect(await failure(stacks.create('app', { file: 'top' }))).toMatch(cause);
    expect(await failure(stacks.create('app', { file: 'top' }))).toMatch(
      /already exists.*sfn recover app --location cloud/s,
    );
    expect(await failure(stacks.update('app', { file: 'top' }))).toContain('cannot be updated');
    expect(await failure(stacks.events('app', { poll: true }))).toContain('is ROLLBACK_COMPLETE');
  });

  it('of a saved plan have their source line too', async () => {
    const { stacks } = await setUpAws({}, files);
    await stacks.plan('app', { file: 'top', planName: 'p' });
    expect(await failure(stacks.realize('app'))).toMatch(cause);
  });

  it('include an update that rolls back cleanly, and a delete that is blocked', async () => {
    const { stacks } = await setUpAws();
    const stuck = (more?) => store({}, (t) => [t.resource('Held', 'Custom::Stuck', { Reason: 'In use' }), more?.(t)]);
    await stacks.create('app', { file: stuck() });
    const file = stuck((t) => t.resource('Bad', 'Custom::Fail', { Reason: 'No' }));
    expect(await failure(stacks.update('app', { file }))).toContain('(UPDATE_ROLLBACK_COMPLETE): app/Bad failed: No');
    expect(await failure(stacks.destroy('app'))).toContain('not destroyed (DELETE_FAILED): app/Held failed: In use');
  });

  it('name the stack and its location when it is not there', async () => {
    const { stacks } = await setUp();
    for (const command of ['update', 'plan', 'destroy', 'describe', 'export', 'events']) {
      expect(await failure(stacks[command]('ghost'))).toMatch(
        /no stack named 'ghost' in the (location 'local'|local location)/,
      );
    }
  });

  it('do not keep a damaged local stack from being destroyed', async () => {
    const { stacks, folder } = await setUp();
    await stacks.create('app', { file: giving({}) });
    const message = () => failure(stacks.describe('app'));
    const [file] = readdirSync(join(folder, '.sfn-state/stacks'));
    writeFileSync(join(folder, '.sfn-state/stacks', file), '{');
    expect(await message()).toContain('damaged');
    await stacks.destroy('app');
    expect(await message()).toContain('no stack named');
  });
});

describe('watching', () => {
  it('stops at an abort and says how to resume, and events then gives each event once', async () => {
    const { stacks, aws, open, told } = await setUpAws();
    aws.cloud.stepsPerPoll = 1;
    const controller = new AbortController();
    const watcher = await open({ signal: controller.signal, onEvent: () => controller.abort() });
    const file = giving({}, { One: store({}), Two: store({}), Three: store({}) });
    expect(await failure(watcher.create('app', { file }))).toContain('sfn events app --location cloud --poll');
    expect(aws.cloud.lookUp('app').status).toBe('CREATE_IN_PROGRESS');
    const events = await stacks.events('app', { poll: true });
    expect(events.at(-1)).toMatchObject({ id: 'app', status: 'CREATE_COMPLETE' });
    expect(told.events.map(({ eventId }) => eventId)).toEqual([...new Set(events.map(({ eventId }) => eventId))]);
  });

  it('passes on the bucket, prefix, topics and rollback', async () => {
    const { stacks, aws } = await setUpAws({ nesting_prefix: 'here', no_rollback: true, notification_topics: 'arn:a' });
    await stacks.create('app', { file: giving({}, { Kid: store({}) }) });
    expect([...aws.cloud.objects.keys()]).toEqual([expect.stringMatching(/^templates\/here\/app\/Kid-/)]);
    expect(aws.cloud.lookUp('app').topics).toEqual(['arn:a']);
    expect(aws.inputs('ExecuteChangeSet')).toMatchObject([{ DisableRollback: 'true' }]);
  });
});

describe('export', () => {
  it('gives what --parameters-file takes back, with secrets masked', async () => {
    const { stacks, folder } = await setUp();
    const file = taking({ Token: { noEcho: true }, Size: {} });
    await stacks.create('app', { file, parameters: { Token: 'tulip-7741', Size: 5 } });
    const exported = await stacks.export('app');
    expect(exported).toMatchObject({ formatVersion: 1, parameters: { Token: '****', Size: '5' } });
    writeFileSync(join(folder, 'app.json'), JSON.stringify(exported));
    const parametersFile = [join(folder, 'app.json')];
    expect((await stacks.update('app', { parametersFile })).outcome).toBe('unchanged');
    expect(await failure(stacks.create('copy', { file, parametersFile }))).toContain('needs a value: Token');
  });
});

it('ends the events that it follows with the cause of the last failure', async () => {
  const { stacks } = await setUpAws();
  const kid = (Reason) => template('kid', (t) => t.resource('Broken', 'Custom::Fail', { Reason }));
  await stacks.create('app', { file: giving({}) });
  await failure(stacks.update('app', { file: giving({}, { kid: kid('an old reason') }) }));
  await stacks.update('app', { file: giving({}, { kid: kid('no room') }), poll: false });
  const message = await failure(stacks.events('app', { poll: true }));
  expect(message).toMatch(/UPDATE_ROLLBACK_COMPLETE: app\/Kid\/Broken failed: no room/);
});

it.each([setUp, setUpAws])("describes a rolled-back stack's values under the names that users write", async (start) => {
  const { stacks } = await start();
  const g = template('g', (t) => {
    t.parameters.n = {};
    t.resource('Broken', 'Custom::Fail', { Reason: t.fn.select(3, t.fn.split(',', t.ref('n'))) });
  });
  const file = template('main', (t) => {
    t.parameters.sizeXXL = { default: '1' };
    t.nest(giving({}, { g }), 'c', { overwriteName: true });
  });
  await failure(stacks.create('app', { file, parameters: { c__g__n: start === setUp ? 'a' : 'a,b,c,d' } }));
  const { status, parameters } = await stacks.describe('app');
  expect([status, parameters]).toEqual(['ROLLBACK_COMPLETE', { SizeXXL: '1', C__G__N: expect.any(String) }]);
});
