// What the driver works out from the evaluated templates and the live stack.
import { describe, expect, it } from 'vitest';
import { lines, nest, queue, setUp } from './support.js';

const text = { Type: 'String' };
const attr = (id: string, name: string) => ({ 'Fn::GetAtt': [id, name] });
const resource = (type: string, Properties = {}) => ({ Type: `AWS::${type}`, Properties });

async function planDirectly(before, after, [first, second] = [{}, {}]) {
  const { run, plan } = await setUp({ settings: { method: 'direct' } });
  await run(before, { parameters: first });
  return lines(await plan(after, { parameters: second }));
}

describe('without a change set', () => {
  const reading = (properties, name) => ({
    Resources: { A: queue(properties), B: queue({ QueueName: { 'Fn::Join': ['-', [name, 'b']] } }) },
  });

  it.each([
    ['a mirrored attribute', { QueueName: 'a' }, attr('A', 'QueueName')],
    ['a generated name', {}, attr('A', 'QueueName')],
    ['an ARN', {}, attr('A', 'Arn')],
    ['Ref', {}, { Ref: 'A' }],
  ])('a change in place leaves alone what reads %s', async (_, properties, name) => {
    const delayed = (DelaySeconds) => reading({ ...properties, DelaySeconds }, name);
    expect(await planDirectly(delayed(1), delayed(2))).toEqual(['modify A DelaySeconds']);
  });

  it('a replacement reaches what reads the identity, and is certain where it reads the property', async () => {
    const renamed = (name) => [reading({ QueueName: 'a' }, name), reading({ QueueName: 'c' }, name)] as const;
    expect(await planDirectly(...renamed(attr('A', 'Arn')))).toContain('may-replace B QueueName');
    expect(await planDirectly(...renamed(attr('A', 'QueueName')))).toContain('replace B QueueName');
  });

  it("new code changes a function alone, but any other of a resource's attributes may follow a change", async () => {
    const stack = (ZipFile, name) => ({
      Resources: {
        Job: resource('Lambda::Function', { Code: { ZipFile } }),
        Call: resource('Lambda::Permission', { FunctionName: attr('Job', name) }),
      },
    });
    expect(await planDirectly(stack('a', 'Arn'), stack('b', 'Arn'))).toEqual(['modify Job Code']);
    const other = 'SnapStartResponse.ApplyOn';
    expect(await planDirectly(stack('a', other), stack('b', other))).toContain('may-replace Call FunctionName');
  });

  it('a new type is a replacement', async () => {
    const of = (type) => ({ Resources: { It: resource(type) } });
    expect(await planDirectly(of('SQS::Queue'), of('SNS::Topic'))).toEqual(['replace It Type']);
  });

  it('a certain replacement counts for more than a possible one', async () => {
    const of = (word) => ({ Resources: { It: queue({ NotInTheCatalog: word, QueueName: word }) } });
    expect(await planDirectly(of('a'), of('b'))).toEqual(['replace It NotInTheCatalog,QueueName']);
  });

  it('only the row of a mapping and the branch that are in use count', async () => {
    const stack = (dev, live) => ({
      Parameters: { Stage: text },
      Mappings: { Names: { dev: { Jobs: dev }, live: { Jobs: live } } },
      Conditions: { Live: { 'Fn::Equals': [{ Ref: 'Stage' }, 'live'] } },
      Resources: {
        Mapped: queue({ QueueName: { 'Fn::FindInMap': ['Names', { Ref: 'Stage' }, 'Jobs'] } }),
        Chosen: queue({ QueueName: { 'Fn::If': ['Live', live, `${dev}-2`] } }),
      },
    });
    const dev = [{ Stage: 'dev' }, { Stage: 'dev' }];
    expect(await planDirectly(stack('a', 'b'), stack('a', 'c'), dev)).toEqual([]);
    expect(await planDirectly(stack('a', 'b'), stack('c', 'b'), dev)).toEqual([
      'replace Mapped QueueName',
      'replace Chosen QueueName',
    ]);
  });
});

describe('with a change set', () => {
  it('a property that is recreated conditionally may replace its resource', async () => {
    const { run, plan } = await setUp();
    await run({ Resources: { Db: queue({ Engine: 'a' }) } });
    expect((await plan({ Resources: { Db: queue({ Engine: 'b' }) } })).changes).toMatchObject([
      { action: 'may-replace', values: [{ path: 'Properties.Engine', replaces: 'maybe' }] },
    ]);
  });

  it('its replacement stands where the templates only show a possible one', async () => {
    const tree = (UncataloguedName) => ({
      Resources: {
        Source: queue(),
        Data: nest(
          {
            Parameters: { In: text },
            Conditions: { On: { 'Fn::Not': [{ 'Fn::Equals': [{ Ref: 'In' }, 'off'] }] } },
            Resources: { Jobs: { ...queue({ UncataloguedName }), Condition: 'On' } },
          },
          { In: { Ref: 'Source' } },
        ),
      },
    });
    const { run, plan } = await setUp();
    await run(tree('a'));
    expect(lines(await plan(tree('b')))).toContain('replace Data/Jobs UncataloguedName');
  });
});

describe.each(['secretsmanager:db:SecretString:key', 'ssm-secure:/db/key'])('drift masks {{resolve:%s}}', (name) => {
  const reference = `{{resolve:${name}}}`;
  const [start, end] = [reference.slice(0, 14), reference.slice(14)];

  it('wherever it comes from, and nothing that only comes with it', async () => {
    const Properties = {
      Written: reference,
      Mapped: { 'Fn::FindInMap': ['Keys', 'db', 'Key'] },
      Defaulted: { Ref: 'Defaulted' },
      Given: { Ref: 'Given' },
      Joined: { 'Fn::Join': ['', [start, end]] },
      Substituted: { 'Fn::Sub': `${start}\${Rest}` },
      Encoded: { 'Fn::Base64': { Ref: 'Defaulted' } },
      Plain: { 'Fn::FindInMap': ['Keys', 'db', 'Plain'] },
      Stored: '{{resolve:ssm:/db/name}}',
    };
    const { aws, driver, run } = await setUp();
    const child = { Parameters: { Key: text }, Resources: { Jobs: queue({ Passed: { Ref: 'Key' } }) } };
    await run(
      {
        Parameters: { Defaulted: { ...text, Default: reference }, Given: text, Rest: { ...text, Default: end } },
        Mappings: { Keys: { db: { Key: reference, Plain: 'plain' } } },
        Resources: { Jobs: queue(Properties), Child: nest(child, { Key: Properties.Mapped }) },
      },
      { parameters: { Given: reference } },
    );
    aws.cloud.at('app').resources.get('Jobs').actual = Object.fromEntries(
      Object.keys(Properties).map((key) => [key, 'tulip']),
    );
    aws.cloud.at('app/Child').resources.get('Jobs').actual = { Passed: 'tulip' };
    const differences = (await driver.drift('app')).resources.flatMap((each) => each.differences);
    const shown = differences.filter(({ actual }) => actual !== '****').map(({ path }) => path);
    expect(shown).toEqual(['Properties.Plain', 'Properties.Stored']);
    expect(differences.length).toBeGreaterThan(Object.keys(Properties).length);
  });
});
