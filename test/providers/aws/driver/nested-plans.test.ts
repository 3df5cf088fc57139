import { describe, expect, it } from 'vitest';
import { Refusal } from './server/index.js';
import { lines, nest, queue, setUp } from './support.js';

const text = { Type: 'String' };
const table = (TableName) => ({ Type: 'AWS::DynamoDB::Table', Properties: { TableName } });
const network = (Value = 'x') => nest({ Resources: { Vpc: queue() }, Outputs: { Net: { Value } } });
const fromNetwork = { 'Fn::GetAtt': ['Network', 'Outputs.Net'] };
const rootOnly = { nestedChangeSets: false };
const inData = (plan) => lines(plan).filter((line) => line.includes('Data/'));

describe.each([
  ['nested change sets', {}],
  ['the root alone', rootOnly],
])('a child that was updated directly, planned with %s', (_, options) => {
  const tree = (passed: unknown = 'orders', declaration = {}) => ({
    Resources: {
      Network: network(),
      Data: nest(
        { Parameters: { Name: { ...text, ...declaration } }, Resources: { Table: table({ Ref: 'Name' }) } },
        { Name: passed },
      ),
    },
  });

  it.each([
    ['a literal', tree(), 'replace'],
    ["a sibling's output", tree(fromNetwork), 'replace'],
    ['a secret', tree(fromNetwork, { NoEcho: true }), 'may-replace'],
  ])('shows the replacement when its parameter is %s', async (_, document, action) => {
    const { aws, run, plan } = await setUp();
    await run(document);
    expect((await plan(document, options)).empty).toBe(true);
    aws.cloud.updateDirectly(aws.cloud.at('app/Data'), { Name: 'other' });
    expect(inData(await plan(document, options))).toEqual([`${action} Data/Table TableName`]);
  });

  it('shows the replacement when its template was edited, also with no template given', async () => {
    const { aws, run, plan } = await setUp();
    await run(tree());
    const child = aws.cloud.at('app/Data');
    aws.cloud.updateDirectly(child, {}, { ...child.template, Resources: { Table: table('other'), Extra: queue() } });
    for (const document of [tree(), undefined]) {
      expect(inData(await plan(document, options))).toEqual(['replace Data/Table TableName', 'remove Data/Extra']);
    }
    aws.inject('GetObject', new Refusal('AccessDenied', 'Access Denied', 403));
    expect(inData(await plan(undefined, options))).toContainEqual(expect.stringContaining('replace Data/Table'));
  });

  it('makes an earlier plan stale', async () => {
    const { aws, driver, run, plan, request, leftovers } = await setUp();
    await run(tree());
    const more = { ...options, tags: { team: 'core' } };
    const stale = await plan(tree(), more);
    aws.cloud.updateDirectly(aws.cloud.at('app/Data'), { Name: 'other' });
    await expect(driver.apply(stale, request(tree(), more))).rejects.toThrow(/has changed/);
    expect(leftovers()).toEqual([]);
  });
});

it("shows a deletion that a condition on a sibling's output decides, and no false one", async () => {
  const { run, plan } = await setUp();
  const tree = (output, condition) => ({
    Resources: {
      Network: network(output),
      Data: nest(
        {
          Parameters: { Net: text },
          Conditions: { On: condition },
          Resources: { Jobs: queue(), Table: { ...table('orders'), Condition: 'On' } },
        },
        { Net: fromNetwork },
      ),
    },
  });
  const is = (value) => ({ 'Fn::Equals': [{ Ref: 'Net' }, value] });
  await run(tree('on', is('on')));
  expect((await plan(tree('on', is('on')))).empty).toBe(true);
  const isNotOff = { 'Fn::Not': [is('off')] };
  await run(tree('on', isNotOff));
  expect(inData(await plan(tree('off', isNotOff)))).toEqual(['remove Data/Table']);
});

describe('a nested change set that fails', () => {
  const zone = { 'Fn::Select': [0, { 'Fn::GetAZs': '' }] };
  const tree = (DelaySeconds = 1) => ({
    Resources: {
      Data: nest({
        Resources: {
          Subnet: { Type: 'AWS::EC2::Subnet', Properties: { AvailabilityZone: zone } },
          Jobs: queue({ DelaySeconds }),
        },
      }),
    },
  });

  it.each([
    'Usage of {{IntrinsicFunction:app/Network.Outputs.Net/Fn::GetAtt}} is not allowed',
    'TemplateURL must be a supported URL.',
    "Parameter 'Net' must match pattern vpc-.*",
    'Something that nobody has seen before',
  ])('is made again for the root alone: %s', async (reason) => {
    const { aws, run, plan, leftovers } = await setUp();
    aws.cloud.nestedFailure = reason;
    expect((await run(tree())).outcome.ok).toBe(true);
    expect(await plan(tree())).toMatchObject({ empty: true, changes: [] });
    expect(leftovers()).toEqual([]);
    const edited = await plan(tree(2));
    expect(inData(edited)).toEqual(['modify Data/Jobs DelaySeconds']);
    expect(edited.notes.join()).toContain(reason);
  });

  it('is made again if the request itself is refused', async () => {
    const { aws, plan } = await setUp();
    aws.inject('CreateChangeSet', new Refusal('ValidationError', 'TemplateURL must be a supported URL.'));
    expect(inData(await plan(tree()))).toEqual(['add Data/Subnet', 'add Data/Jobs']);
  });

  it('leaves the resources of a child that cannot be compared at risk', async () => {
    const { aws, run, plan } = await setUp();
    aws.cloud.objects.set('templates/own.json', JSON.stringify({ Resources: { Table: table('orders') } }));
    const TemplateURL = 'https://s3.us-east-1.amazonaws.com/templates/own.json';
    const linked = { Resources: { Data: { Type: 'AWS::CloudFormation::Stack', Properties: { TemplateURL } } } };
    await run(linked);
    expect(inData(await plan(linked, rootOnly))).toEqual(['may-replace Data/Table']);
  });
});
