import { describe, expect, it } from 'vitest';
import { capabilitiesOf } from '../../../../src/providers/aws/driver/plans/capabilities.js';
import { Refusal } from './server/index.js';
import { failure, lines, nest, queue, setUp } from './support.js';

const text = { Type: 'String' };
const one = (resource = queue(), rest = {}) => ({ ...rest, Resources: { Jobs: resource } });

describe('parameters', () => {
  const secretive = (delay) =>
    one(queue({ DelaySeconds: delay, KmsMasterKeyId: { Ref: 'Token' } }), {
      Parameters: { Token: { ...text, NoEcho: true } },
    });
  const token = (Token) => ({ parameters: { Token }, secrets: ['Token'] });

  it('keeps a secret with UsePreviousValue, and never sends the mask', async () => {
    const { aws, run } = await setUp();
    await run(secretive(1), token('tulip'));
    await run(secretive(2), { keep: ['Token'], secrets: ['Token'] });
    expect(aws.inputs('CreateChangeSet')[1].Parameters).toEqual([{ ParameterKey: 'Token', UsePreviousValue: 'true' }]);
    expect(aws.cloud.find('app').values.Token).toBe('tulip');
  });

  it('submits an update in which only a secret is new, also through a child', async () => {
    const { aws, run } = await setUp();
    const root = one(nest(secretive(1), { Token: { Ref: 'Token' } }), { Parameters: secretive(1).Parameters });
    await run(root, token('tulip'));
    expect(lines((await run(root, token('daisy'))).plan)).toContain('modify Jobs/Jobs KmsMasterKeyId');
    expect(aws.cloud.stacks.at(-1).values.Token).toBe('daisy');
  });

  it.each(['root', 'child'])('submits an update in which only a value in Parameter Store is new: %s', async (where) => {
    const { aws, run, plan } = await setUp();
    const Key = { Type: 'AWS::SSM::Parameter::Value<String>', Default: '/key' };
    const user = (declaration) => one(queue({ KmsMasterKeyId: { Ref: 'Key' } }), { Parameters: { Key: declaration } });
    const root =
      where === 'root' ? one(nest(user(text), { Key: { Ref: 'Key' } }), { Parameters: { Key } }) : one(nest(user(Key)));
    aws.cloud.store.set('/key', 'old');
    await run(root);
    aws.cloud.store.set('/key', 'new');
    expect(lines(await plan(root))).toContain('modify Jobs/Jobs KmsMasterKeyId');
  });

  it('sends lists, numbers, booleans and empty text as CloudFormation takes them', async () => {
    const { aws, run } = await setUp();
    const parameters = { A: ['x', 2], B: 0, C: false, D: '' };
    await run(one(queue(), { Parameters: { A: text, B: text, C: text, D: text } }), { parameters });
    expect(aws.cloud.find('app').values).toEqual({ A: 'x,2', B: '0', C: 'false', D: '' });
  });

  it('refuses a list item that CloudFormation would split', async () => {
    const { plan } = await setUp();
    await expect(plan(one(queue(), { Parameters: { A: text } }), { parameters: { A: ['x,y'] } })).rejects.toThrow(
      /'A' holds a comma/,
    );
  });

  it('reads lists and secrets on moto as AWS gives them', async () => {
    const { driver, run, plan } = await setUp({ moto: true });
    const document = one(queue(), {
      Parameters: { Zones: { Type: 'CommaDelimitedList' }, Token: { ...text, NoEcho: true } },
    });
    await run(document, { parameters: { Zones: ['a', 'b'], Token: 'tulip' } });
    expect((await driver.describe('app')).parameters).toEqual({ Zones: 'a,b', Token: '****' });
    expect((await plan(document, { parameters: { Zones: ['a', 'b'] }, keep: ['Token'] })).empty).toBe(true);
  });
});

describe('the same deployment twice', () => {
  const described = (Description) => one(nest(one()), { Description });

  it.each([
    ['plain', one()],
    [
      'with a transform',
      one(queue(), { Transform: 'AWS::Serverless-2016-10-31', Outputs: { Url: { Value: { Ref: 'Jobs' } } } }),
    ],
    ['with children', one(nest(one(nest(one()))))],
    ['with accented letters', described('Café')],
  ])('%s: has no changes, and leaves no change set', async (_, document) => {
    const { run, plan, leftovers } = await setUp();
    await run(document);
    expect(await plan(document)).toMatchObject({ empty: true, changes: [] });
    expect(leftovers()).toEqual([]);
  });

  it('tells one accented letter from another, and never sends back the copy that has neither', async () => {
    const { aws, run, plan } = await setUp();
    await run(described('Café'));
    expect((await plan(described('Cafè'))).empty).toBe(false);
    await plan(undefined, { tags: { a: 'b' } });
    expect(aws.inputs('CreateChangeSet').at(-1)).toMatchObject({ UsePreviousTemplate: 'true' });
    expect(JSON.stringify(aws.calls)).not.toContain('Caf?');
  });

  it('takes a first output, or other topics, as a change', async () => {
    const { aws, run, plan } = await setUp();
    await run(one(nest(one())), { notificationTopics: ['arn:a'] });
    const grown = one(nest(one()), { Outputs: { Name: { Value: 'x' } } });
    expect((await run(grown)).plan).toMatchObject({ empty: false, changes: [] });
    expect(aws.cloud.find('app').topics).toEqual(['arn:a']);
    expect((await plan(grown, { notificationTopics: ['arn:a'] })).empty).toBe(true);
    await run(grown, { notificationTopics: [] });
    expect(aws.cloud.find('app').topics).toEqual([]);
  });
});

describe('changes', () => {
  it('marks each kind, across pages', async () => {
    const { run, plan } = await setUp();
    const resources = (n) => ({
      A: queue({ QueueName: `a${n}` }),
      B: queue({ Engine: n }),
      C: queue({ List: [0, n] }),
    });
    await run({ Resources: { ...resources(1), D: queue() } });
    expect(lines(await plan({ Resources: { ...resources(2), E: queue() } }))).toEqual([
      'replace A QueueName',
      'may-replace B Engine',
      'modify C List',
      'add E',
      'remove D',
    ]);
  });

  it('comes from the templates on moto, which is sure of a plain parameter and not of a secret', async () => {
    const { run, plan } = await setUp({ moto: true });
    const Parameters = { Name: text, Token: { ...text, NoEcho: true } };
    const Resources = {
      A: queue({ QueueName: { Ref: 'Name' } }),
      B: queue({ QueueName: { Ref: 'Token' } }),
      C: queue(),
    };
    const root = one(nest({ Parameters, Resources }, { Name: { Ref: 'Name' }, Token: { Ref: 'Token' } }), {
      Parameters,
    });
    await run(root, { parameters: { Name: 'a', Token: 'tulip' } });
    expect(lines(await plan(root, { parameters: { Name: 'b', Token: 'tulip' } }))).toEqual([
      'modify Jobs Parameters',
      'replace Jobs/A QueueName',
      'may-replace Jobs/B QueueName',
    ]);
  });

  describe('that come from the templates', () => {
    const head = { Parameters: { Stage: text }, Conditions: { Live: { 'Fn::Equals': [{ Ref: 'Stage' }, 'live'] } } };
    const inVpc = (RoleARN) => ({ VpcConfiguration: { RoleARN } });
    const search = (value) => ({
      Type: 'AWS::KinesisFirehose::DeliveryStream',
      Properties: { ElasticsearchDestinationConfiguration: value },
    });
    const chosen = search({ 'Fn::If': ['Live', inVpc('a'), { Ref: 'AWS::NoValue' }] });
    const guarded = { ...queue(), Condition: 'Live' };

    it.each([
      ['a property deep inside one that changes in place', search(inVpc('a')), search(inVpc('b')), 'replace'],
      ['such a property under a condition that turns', chosen, chosen, 'replace'],
      ['a resource whose condition turns', guarded, guarded, 'remove'],
      [
        'a property beside it',
        search({ ...inVpc('a'), IndexName: 'a' }),
        search({ ...inVpc('a'), IndexName: 'b' }),
        'modify',
      ],
    ])('mark %s', async (_, before, after, action) => {
      const { run, plan } = await setUp({ moto: true });
      await run(one(before, head), { parameters: { Stage: 'live' } });
      expect((await plan(one(after, head), { parameters: { Stage: 'test' } })).changes).toMatchObject([{ action }]);
    });
  });

  it('lists what goes with a nested stack that is removed', async () => {
    const { run, plan } = await setUp();
    await run({ Resources: { Jobs: queue(), Data: nest(one(nest(one()))) } });
    expect(lines(await plan(one()))).toEqual(['remove Data', 'remove Data/Jobs', 'remove Data/Jobs/Jobs']);
  });

  describe("a child that takes a sibling's output", () => {
    const siblings = ({ output = 'a,b', delay = 1, name = { Ref: 'Net' }, spare = 1 } = {}) => ({
      Resources: {
        Network: nest(one(queue({ DelaySeconds: spare }), { Outputs: { Net: { Value: output } } })),
        App: nest(
          {
            Parameters: { Net: text },
            Resources: { Db: queue({ QueueName: name }), Web: queue({ DelaySeconds: delay }) },
          },
          { Net: { 'Fn::GetAtt': ['Network', 'Outputs.Net'] } },
        ),
      },
    });
    const planned = async (change, first = {}) => {
      const { run, plan, leftovers } = await setUp();
      await run(siblings(first));
      return { leftovers, plan: await plan(siblings({ ...first, ...change })) };
    };
    const inApp = ({ plan }) => lines(plan).filter((line) => line.includes('App/'));

    it('has no changes when nothing changed', async () => {
      const { plan, leftovers } = await planned({});
      expect([plan.empty, plan.changes, leftovers()]).toEqual([true, [], []]);
    });

    it('is not replaced by an edit beside it, or by one that leaves the output alone', async () => {
      expect(inApp(await planned({ delay: 2 }))).toEqual(['modify App/Web DelaySeconds']);
      expect(inApp(await planned({ spare: 2 }))).toEqual([]);
    });

    it('is replaced when the output changes, and when its own property does', async () => {
      expect(inApp(await planned({ output: 'c' }))).toEqual(['replace App/Db QueueName']);
      expect(inApp(await planned({ name: 'fixed' }))).toEqual(['replace App/Db QueueName']);
    });

    it('keeps every finding where a transform may rewrite one resource because of another', async () => {
      const { run, plan } = await setUp();
      const withSam = (delay) => {
        const document = siblings({ delay });
        document.Resources.App.Properties.Stack.Transform = 'AWS::Serverless-2016-10-31';
        return document;
      };
      await run(withSam(1));
      expect((await plan(withSam(1))).empty).toBe(true);
      expect(inApp({ plan: await plan(withSam(2)) })).toContain('may-replace App/Db QueueName');
    });

    it('is planned from its templates when Fn::Select fails the nested change set', async () => {
      const name = { 'Fn::Select': [1, { 'Fn::Split': [',', { Ref: 'Net' }] }] };
      const result = await planned({ delay: 2 }, { name });
      expect(inApp(result)).toEqual(['modify App/Web DelaySeconds']);
      expect(result.plan.notes.join()).toContain('comparing templates');
      expect(result.leftovers()).toHaveLength(1);
      expect((await planned({}, { name })).plan.empty).toBe(true);
    });
  });
});

describe('a plan that fails', () => {
  const taken = one(nest({ Resources: { Logs: { Type: 'AWS::S3::Bucket', Properties: { BucketName: 'taken' } } } }));

  it("gives early validation's findings with the stack's path, and leaves nothing", async () => {
    const { aws, plan, leftovers } = await setUp();
    await expect(plan(taken)).rejects.toThrow(/'app\/Jobs': Logs: .*'taken' already exists.*\/Resources\/Logs/s);
    expect([leftovers(), aws.cloud.lookUp('app')]).toEqual([[], undefined]);
  });

  it('names the permission that the findings need', async () => {
    const { aws, plan } = await setUp();
    aws.inject('DescribeEvents', new Refusal('AccessDenied', 'not authorized', 403));
    await expect(plan(taken)).rejects.toThrow(/EarlyValidation.*cloudformation:DescribeEvents/s);
  });

  it('gives its reason even if it cannot be removed, and does not wait for a child that never starts', async () => {
    const { aws, plan, notices } = await setUp();
    aws.fault = (action) => {
      for (const set of aws.cloud.changeSets)
        if (set.name.endsWith('-Idle')) Object.assign(set, { looks: 0, stalled: true });
      return action === 'DeleteChangeSet' ? new Refusal('AccessDenied', 'not authorized', 403) : undefined;
    };
    await expect(plan({ Resources: { ...taken.Resources, Idle: nest(one()) } })).rejects.toThrow(/already exists/);
    expect(notices).toEqual([expect.stringContaining('could not remove the change set')]);
  });

  it('never deletes a stack that failed, and says how to', async () => {
    const { aws, run, plan } = await setUp();
    await run(one(failure()));
    for (const mode of ['create', 'update']) {
      await expect(plan(one(), { mode })).rejects.toThrow(/ROLLBACK_COMPLETE.*sfn recover app/s);
    }
    expect(aws.inputs('DeleteStack')).toEqual([]);
  });

  it("keeps a new stack's shell while another plan needs it", async () => {
    const { driver, plan, request } = await setUp();
    const saved = await plan(one());
    await driver.discard(await plan(one()));
    expect((await (await driver.apply(saved, request(one()))).watch(() => {})).ok).toBe(true);
  });

  it('refuses a name that CloudFormation would, and a plan of another format', async () => {
    const { driver, plan, request } = await setUp();
    await expect(plan(one(), { name: 'my_app' })).rejects.toThrow(/'my_app' is not a valid name/);
    await expect(driver.apply({ handle: { version: 2 } }, request())).rejects.toThrow(/new plan/);
  });
});

describe('capabilities', () => {
  const role = (Properties = {}) => ({ Type: 'AWS::IAM::Role', Properties });

  it.each([
    ['a queue', one(), ''],
    ['a role in a grandchild', one(nest(one(nest(one(role()))))), 'IAM'],
    ['a named role', one(role({ RoleName: 'x' })), 'IAM NAMED_IAM'],
    ['SAM', one(queue(), { Transform: 'AWS::Serverless-2016-10-31' }), 'IAM AUTO_EXPAND'],
    [
      'a role in a loop',
      { Transform: ['AWS::LanguageExtensions'], Resources: { 'Fn::ForEach::X': ['X', ['a'], { 'R${X}': role() }] } },
      'IAM AUTO_EXPAND',
    ],
    ['a macro', one(queue(), { Transform: 'Mine' }), 'IAM NAMED_IAM AUTO_EXPAND'],
    ['a child given by URL', one({ Type: 'AWS::CloudFormation::Stack' }), 'IAM NAMED_IAM AUTO_EXPAND'],
  ])('of %s', (_, document, expected) => {
    expect(capabilitiesOf(document).join(' ').replaceAll('CAPABILITY_', '')).toBe(expected);
  });

  it.each([role(), { Type: 'Custom::Privileged' }])('are sent and shown for $Type', async (resource) => {
    const { run } = await setUp();
    const { plan, outcome } = await run(one(resource));
    expect([plan.notes, outcome.ok]).toEqual([['capabilities: CAPABILITY_IAM (IAM resources)'], true]);
  });
});
