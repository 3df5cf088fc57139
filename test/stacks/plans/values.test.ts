import { describe, expect, it } from 'vitest';
import { compile, renderPlan, template } from '../../../src/index.js';
import { loadProvider } from '../../../src/providers/index.js';
import { Masker } from '../../../src/stacks/plans/masker.js';
import { resolveStack } from '../../../src/stacks/plans/resolved-stack.js';
import { explainChanges } from '../../../src/stacks/plans/values.js';
import { Secrets } from '../../../src/values/secrets.js';
import { templateFile } from '../../helpers/project.js';
import { allText, setUp, setUpAws } from '../support.js';
import { changeOf, planBetween, planResources, resource, written } from './support.js';

const network = (CidrBlock) =>
  written(
    { Resources: { Vpc: resource('EC2::VPC', { CidrBlock }) } },
    {
      Inner: [
        written({
          Parameters: { VpcId: { Type: 'String' } },
          Resources: {
            Table: resource('EC2::RouteTable', { VpcId: { Ref: 'VpcId' } }),
            ...Object.fromEntries(
              [1, 2, 3].map((n) => [
                `Route${n}`,
                resource('EC2::Route', { RouteTableId: { Ref: 'Table' }, DestinationCidrBlock: `10.${n}.0.0/16` }),
              ]),
            ),
          },
        }),
        { VpcId: { Ref: 'Vpc' } },
      ],
    },
  );

describe("a plan's values", () => {
  it('blame a new type for its replacement, and not what changes beside it', async () => {
    const Other = resource('SNS::Topic');
    const plan = await planResources(
      { Jobs: resource('SQS::Queue', {}, { DependsOn: 'Other' }), Other },
      { Jobs: resource('SNS::Topic'), Other },
    );
    const replacing = changeOf(plan, 'Jobs').values.filter(({ replaces }) => replaces === 'yes');
    expect(replacing.map(({ path }) => path)).toEqual(['Type']);
  });

  it('say what each edit does, and which line made it', async () => {
    const bucket = (name, status) => `Resources:
  Files:
    Type: AWS::S3::Bucket
    Properties:
      VersioningConfiguration: { Status: ${status} }
      BucketName: ${name}
`;
    const files = {
      'sparkleformation/old.yaml': bucket('a', 'Enabled'),
      'sparkleformation/new.yaml': bucket('b', 'Suspended'),
    };
    const { stacks } = await setUp({}, files);
    await stacks.create('app', { file: 'old' });
    const file = 'sparkleformation/new.yaml';
    expect((await stacks.plan('app', { file: 'new' })).changes).toEqual([
      expect.objectContaining({
        file,
        line: 6,
        values: [
          {
            path: 'Properties.VersioningConfiguration.Status',
            before: 'Enabled',
            after: 'Suspended',
            replaces: 'no',
            file,
            line: 5,
          },
          { path: 'Properties.BucketName', before: 'a', after: 'b', replaces: 'yes', file, line: 6 },
        ],
      }),
    ]);
  });

  it('point at the last layer that wrote the value', async () => {
    const queue = "const queue = t.dynamic('sqs_queue', 'jobs', { delaySeconds: 1 });";
    const { stacks } = await setUp(
      {},
      {
        'sparkleformation/old.ts': templateFile(queue),
        'sparkleformation/new.ts': templateFile(`${queue}\n\nqueue.properties.delaySeconds = 2;`),
      },
    );
    await stacks.create('app', { file: 'old' });
    expect((await stacks.plan('app', { file: 'new' })).changes[0]).toMatchObject({ line: 5 });
  });

  it('tell the cause from what follows, across stacks, and still name every resource', async () => {
    const plan = await planBetween(network('10.0.0.0/16'), network('10.1.0.0/16'));
    expect(Object.fromEntries(plan.changes.map(({ id, causedBy }) => [id, causedBy]))).toEqual({
      Vpc: undefined,
      Inner: 'Vpc',
      Table: 'Vpc',
      Route1: 'Inner/Table',
      Route2: 'Inner/Table',
      Route3: 'Inner/Table',
    });
    expect(await renderPlan(plan)).toContain(`
      CidrBlock  10.0.0.0/16 → 10.1.0.0/16  (replaces)
      because of Vpc, 5 more changes:
        ! replace  Inner/Table, Inner/Route1, Inner/Route2, Inner/Route3
        ~ modify  Inner
`);
    expect(await renderPlan(plan, { full: true })).toMatch(/RouteTableId {2}rtb-.*\(follows Inner\/Table\)/);
  });

  it('follow an attribute that mirrors a property to its resource', async () => {
    const resources = (QueueName) => ({
      Jobs: resource('SQS::Queue', { QueueName }),
      News: resource('SNS::Topic', { DisplayName: { 'Fn::GetAtt': ['Jobs', 'QueueName'] } }),
      Mail: resource('SNS::Topic', { DisplayName: QueueName }),
    });
    const { changes } = await planResources(resources('a'), resources('b'));
    expect(Object.fromEntries(changes.map(({ id, causedBy }) => [id, causedBy]))).toEqual({ News: 'Jobs' });
  });

  it('show a script and a policy as a line diff, and fold a long list', async () => {
    const lines = Array.from({ length: 30 }, (_, at) => `echo ${at}`);
    const resources = (script, Action, count) => ({
      Server: resource('EC2::Instance', { UserData: { 'Fn::Base64': script.join('\n') } }),
      Policy: resource('IAM::ManagedPolicy', {
        PolicyDocument: { Statement: [{ Effect: 'Allow', Action, Resource: '*' }] },
      }),
      Jobs: resource('SQS::Queue', { Tags: Array.from({ length: count }, (_, at) => ({ Key: `k${at}`, Value: 'v' })) }),
    });
    const plan = await planResources(resources(lines, 'a:b', 1), resources(lines.with(15, 'reboot'), 'c:d', 51));
    const text = await renderPlan(plan);
    expect(text).toMatch(/UserData.*\n +echo 13\n +echo 14\n +- echo 15\n +\+ reboot\n +echo 16\n +echo 17\n {2}~/);
    expect(text).toMatch(/"Effect": "Allow",\n +- +"Action": "a:b",\n +\+ +"Action": "c:d",/);
    expect(text).toContain('… 38 more values (--full shows all)');
    expect(await renderPlan(plan, { full: true })).toContain('k50');
  });

  it.each([
    [
      'azure',
      'storage_storage_accounts',
      (t) => ({ name: t.fn.uniqueString('x'), kind: 'StorageV2', accessTier: t.ref('tier') }),
      'properties.accessTier',
    ],
    ['google', 'v1_bucket', (t) => ({ sparkleUnique: true, storageClass: t.ref('tier') }), 'properties.storageClass'],
  ])('come with their line on %s, where a name may be computed', async (provider, type, config, path) => {
    const file = template('main', { provider }, (t) => {
      t.parameters.tier.default = 'Hot';
      t.dynamic(type, 'files', config(t));
    });
    const { changes } = await planBetween(file, file, { parameters: { tier: 'Cool' } });
    expect(changes).toMatchObject([
      { line: expect.any(Number), values: [{ path, before: 'Hot', after: 'Cool', replaces: 'no' }] },
    ]);
  });
});

describe('where a driver reports no values', () => {
  async function explain(before, after, changes) {
    const provider = await loadProvider('aws');
    const { outline } = await provider.language();
    const outlines = await Promise.all([before, after].map(async ([file]) => outline(await compile(file))));
    const options = { language: await provider.language(), stackName: 'app', outlines };
    const [old, next] = [before, after].map(([, parameters = {}], at) =>
      resolveStack({ outline: outlines[at], parameters }, options),
    );
    const { compare } = await provider.rehearsal();
    const masker = new Masker([old, next], new Secrets());
    const versions = { before: old.resources, after: next.resources, language: options.language, masker, compare };
    return explainChanges(changes, versions);
  }
  const change = (stack, id, type, action, properties, values?) => ({
    stack,
    id,
    type: `AWS::${type}`,
    action,
    properties,
    values,
  });

  it('they come from the templates, through parameters, conditions and mappings', async () => {
    const file = written({
      Parameters: { Stage: { Type: 'String' } },
      Conditions: { Live: { 'Fn::Equals': [{ Ref: 'Stage' }, 'prod'] } },
      Mappings: { Sizes: { dev: { Delay: 1 }, prod: { Delay: 9 } } },
      Resources: {
        Jobs: resource('SQS::Queue', {
          QueueName: { 'Fn::Sub': 'jobs-${Stage}-${AWS::Region}' },
          DelaySeconds: { 'Fn::FindInMap': ['Sizes', { Ref: 'Stage' }, 'Delay'] },
          KmsMasterKeyId: { 'Fn::If': ['Live', 'key', { Ref: 'AWS::NoValue' }] },
        }),
      },
    });
    const [{ values }] = await explain(
      [file, { Stage: 'dev' }],
      [file, { Stage: 'prod' }],
      [change('', 'Jobs', 'SQS::Queue', 'replace', [])],
    );
    expect(values).toEqual([
      {
        path: 'Properties.QueueName',
        before: 'jobs-dev-${AWS::Region}',
        after: 'jobs-prod-${AWS::Region}',
        replaces: 'yes',
      },
      { path: 'Properties.DelaySeconds', before: 1, after: 9, replaces: 'no' },
      { path: 'Properties.KmsMasterKeyId', after: 'key', replaces: 'no' },
    ]);
  });

  it("what follows a replacement is unknown, and the cloud's own word stands", async () => {
    const told = [{ path: 'Properties.CidrBlock', before: 'live', after: '10.1.0.0/16', replaces: 'yes' }];
    const [vpc, table] = await explain(
      [network('10.0.0.0/16')],
      [network('10.1.0.0/16')],
      [
        change('', 'Vpc', 'EC2::VPC', 'replace', ['CidrBlock'], told),
        change('Inner', 'Table', 'EC2::RouteTable', 'may-replace', ['VpcId']),
      ],
    );
    expect(vpc.values).toEqual(told);
    expect(table.values).toEqual([
      { path: 'Properties.VpcId', before: '${Vpc}', unknown: true, replaces: 'maybe', causedBy: 'Vpc' },
    ]);
  });
});

describe('secrets', () => {
  const secretive = (literal) =>
    written(
      {
        Parameters: { Token: { Type: 'String', NoEcho: true } },
        Resources: {
          Server: resource('EC2::Instance', { UserData: { 'Fn::Base64': { 'Fn::Sub': 'login ${Token}' } } }),
          Policy: resource('IAM::ManagedPolicy', {
            PolicyDocument: {
              Statement: [{ Effect: 'Allow', Action: literal.length, Resource: { 'Fn::Sub': 'arn:${Token}' } }],
            },
          }),
        },
      },
      {
        Inner: [
          written({
            Parameters: { Key: { Type: 'String', NoEcho: true } },
            Resources: { Setting: resource('SSM::Parameter', { Type: 'String', Value: { Ref: 'Key' } }) },
          }),
          { Key: literal },
        ],
      },
    );

  it.each([
    ['the local location', setUp],
    ['a cloud', setUpAws],
  ])('are masked in every part of a plan in %s, old ones too', async (_, start) => {
    const { stacks, open, folder } = await start();
    await stacks.create('app', { file: secretive('poppy-1'), parameters: { Token: 'tulip-7741' } });
    const options = { file: secretive('poppy-22'), parameters: { Token: 'daisy-1100' }, planName: 'next' };
    const plan = await (await open()).plan('app', options);
    const everything = JSON.stringify(plan) + (await renderPlan(plan, { full: true })) + allText(folder);
    expect(everything).not.toMatch(/tulip|daisy|poppy/);
    expect(everything).not.toContain(Buffer.from('login tulip-7741').toString('base64'));
    expect(JSON.stringify(plan)).not.toContain('sfnsecret');
    expect(changeOf(plan, 'Server').values).toMatchObject([{ before: 'login ****', after: 'login ****' }]);
    expect(plan.access[0].summary).toContain('arn:****');
  });

  it("of one stack do not alter another's data", async () => {
    const { stacks } = await setUp();
    const queue = (QueueName) => ({ Resources: { Jobs: resource('SQS::Queue', { QueueName }) } });
    const first = written({ Parameters: { Token: { Type: 'String', NoEcho: true } }, ...queue('a') });
    await stacks.create('first', { file: first, parameters: { Token: 'shopping' } });
    const second = (name) => written({ ...queue(name), Outputs: { Name: { Value: name } } });
    expect((await stacks.create('second', { file: second('shopping-jobs') })).outputs).toEqual({
      Name: 'shopping-jobs',
    });
    expect((await stacks.plan('second', { file: second('x') })).changes[0].values[0].before).toBe('shopping-jobs');
  });

  it('stay masked in a stack that takes one through an output', async () => {
    const { stacks } = await setUpAws();
    const taking = (declaration) =>
      written({
        Parameters: { Token: { Type: 'String', ...declaration } },
        Resources: { Jobs: resource('SQS::Queue') },
        Outputs: { Token: { Value: { Ref: 'Token' } } },
      });
    await stacks.create('first', { file: taking({ NoEcho: true }), parameters: { Token: 'tulip-7741' } });
    const result = await stacks.create('second', { file: taking({}), applyStack: ['first'] });
    expect(JSON.stringify(result)).not.toContain('tulip');
  });
});
