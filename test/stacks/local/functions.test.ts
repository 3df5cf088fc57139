import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createCatalog } from '../../../src/providers/aws/model/catalog/index.js';
import { cidr } from '../../../src/providers/aws/model/evaluator/cidr.js';
import { identityOf } from '../../../src/providers/aws/model/identity/index.js';
import { createRehearsal } from '../../../src/providers/aws/rehearsal/index.js';
import { attr, bundleOf, nested, outOfRange, queue, ref } from './templates.js';

const catalog = createCatalog([]);
const rehearsal = createRehearsal(catalog);

async function evaluate(document, parameters = {}) {
  const notes: string[] = [];
  const stack = await rehearsal.evaluate(bundleOf(document), {
    stackName: 'app',
    parameters,
    seed: (path, id) => Buffer.from(`${path}/${id}`).toString('hex'),
    importValue: (name) => (name === 'app-shared' ? 'imported' : undefined),
    outputsOf: (name) => (name === 'other' ? { Url: 'https://other' } : undefined),
    note: (message) => notes.push(message),
  });
  return { ...stack, notes: notes.join('\n'), ids: stack.resources.map(({ id }) => id) };
}

const base = {
  Transform: 'AWS::LanguageExtensions',
  Parameters: {
    Stage: { Type: 'String', Default: 'dev' },
    Size: { Type: 'Number', Default: 5 },
    Zones: { Type: 'CommaDelimitedList', Default: 'a, b ,c' },
  },
  Mappings: { Sizes: { dev: { Small: 't3', Many: ['x', 'y'] } } },
  Conditions: {
    Both: { 'Fn::And': [{ Condition: 'IsDev' }, { 'Fn::Equals': [ref('Size'), 5] }] },
    IsDev: { 'Fn::Equals': [ref('Stage'), 'dev'] },
    IsProd: { 'Fn::Not': [{ Condition: 'IsDev' }] },
    Either: { 'Fn::Or': [{ Condition: 'IsProd' }, { Condition: 'IsDev' }] },
  },
};
const probe = (value) => ({
  ...base,
  Resources: { Probe: queue({}, { Metadata: { value } }), Jobs: queue({ QueueName: 'jobs' }) },
});
const valueIn = async (value) =>
  (await evaluate(probe(value))).resources.find(({ id }) => id === 'Probe').definition.Metadata.value;
const nothing = ref('AWS::NoValue');

describe('intrinsic functions', () => {
  it.each([
    [ref('Size'), '5'],
    [ref('Zones'), ['a', 'b', 'c']],
    [ref('Jobs'), 'https://sqs.us-east-1.amazonaws.com/123456789012/jobs'],
    [{ 'Fn::GetAtt': 'Jobs.Arn' }, 'arn:aws:sqs:us-east-1:123456789012:jobs'],
    [{ 'Fn::Base64': 'é' }, 'w6k='],
    [{ 'Fn::Join': ['-', ['a', 1, true, nothing, ref('Stage')]] }, 'a-1-true-dev'],
    [{ 'Fn::Select': ['1', { 'Fn::Split': ['|', 'a||c'] }] }, ''],
    [{ 'Fn::Select': [1, { 'Fn::GetAZs': '' }] }, 'us-east-1b'],
    [{ 'Fn::Sub': '${AWS::StackName}/${Jobs.QueueName}/${!Stage}/$&' }, 'app/jobs/${Stage}/$&'],
    [{ 'Fn::Sub': ['${Stage} ${a.b}', { Stage: '${Size}', 'a.b': ref('Size') }] }, '${Size} 5'],
    [{ 'Fn::FindInMap': ['Sizes', ref('Stage'), 'Many'] }, ['x', 'y']],
    [{ 'Fn::FindInMap': ['Sizes', 'constructor', 'Small', { DefaultValue: ref('Stage') }] }, 'dev'],
    [{ 'Fn::If': ['Both', { 'Fn::If': ['Either', 'yes', 'no'] }, outOfRange] }, 'yes'],
    [{ kept: [nothing, false, 0, ''], gone: { 'Fn::If': ['IsProd', 1, nothing] } }, { kept: [false, 0, ''] }],
    [{ 'Fn::Cidr': ['10.0.0.0/16', 2, '8'] }, ['10.0.0.0/24', '10.0.1.0/24']],
    [{ 'Fn::Cidr': ['2001:db8:0:100::/56', 2, 64] }, ['2001:db8:0:100::/64', '2001:db8:0:101::/64']],
    [{ 'Fn::Length': ref('Zones') }, 3],
    [{ 'Fn::ToJsonString': { stage: ref('Stage'), n: [1] } }, '{"stage":"dev","n":[1]}'],
    [{ 'Fn::ImportValue': { 'Fn::Sub': '${AWS::StackName}-shared' } }, 'imported'],
    [{ 'Fn::GetStackOutput': { StackName: 'other', OutputName: 'Url' } }, 'https://other'],
    [{ Condition: { StringEquals: { a: ref('Stage') } } }, { Condition: { StringEquals: { a: 'dev' } } }],
  ])('evaluates %j', async (expression, expected) => {
    expect(await valueIn(expression)).toEqual(expected);
  });

  it.each([
    [ref('Stgae'), /named 'Stgae'.*in Resources.Probe.*did you mean 'Stage'/s],
    [ref('toString'), /no parameter or resource named 'toString'/],
    [ref('Probe'), /Probe → Probe/],
    [outOfRange, /cannot select index 2/],
    [{ 'Fn::If': ['IsDve', 1, 2] }, /no condition named 'IsDve'/],
    [{ 'Fn::Join': ['', 'text'] }, /must be a list/],
    [{ 'Fn::Join': [''] }, /takes a list of 2/],
    [{ 'Fn::Sub': '${Zones}' }, /must be text/],
    [{ 'Fn::Jion': [] }, /did you mean 'Fn::Join'/],
    [{ 'Fn::FindInMap': ['Sizes', 'prod', 'Small'] }, /no 'prod'/],
    [{ 'Fn::Cidr': ['10.0.0.0/24', 2, 8] }, /no room for 2 blocks/],
    [{ 'Fn::Cidr': ['10.0.0.0/33', 1, 1] }, /not a CIDR block/],
    [{ 'Fn::ImportValue': 'absent' }, /no export named 'absent'/],
    [{ 'Fn::GetStackOutput': { StackName: 'other', OutputName: 'Uri' } }, /no output 'Uri'/],
  ])('refuses %j', async (expression, message) => {
    await expect(valueIn(expression)).rejects.toThrow(message);
  });

  it('keeps a key named __proto__', async () => {
    expect(JSON.stringify(await valueIn(JSON.parse('{"__proto__":{"Ref":"Stage"}}')))).toBe('{"__proto__":"dev"}');
  });

  it('cuts any block into neighbours that start at its base', () => {
    const number = (block) =>
      block
        .split('/')[0]
        .split('.')
        .reduce((sum, part) => sum * 256 + Number(part), 0);
    const cases = fc.tuple(fc.ipV4(), fc.integer({ min: 0, max: 16 }), fc.integer({ min: 1, max: 256 }), fc.nat(8));
    fc.assert(
      fc.property(cases, ([address, length, count, bits]) => {
        const start = number(address) - (number(address) % 2 ** (32 - length));
        const expected = Array.from({ length: count }, (_, index) => start + index * 2 ** bits);
        expect(cidr(`${address}/${length}`, count, bits).map(number)).toEqual(expected);
      }),
      { seed: 1, numRuns: 50 },
    );
  });

  it('unrolls loops in conditions, resources and outputs, and leaves those of a child to it', async () => {
    const inner = {
      Transform: base.Transform,
      Resources: { 'Fn::ForEach::Own': ['Zone', ['z'], { 'Own${Zone}': queue() }] },
    };
    const each = {
      'Q${Zone}&{Ip}': queue(
        { QueueName: { 'Fn::Sub': '${Stage}-${Zone}-&{Ip}' } },
        { Condition: { 'Fn::Sub': 'Has${Zone}' } },
      ),
    };
    const stack = await evaluate({
      ...base,
      Conditions: {
        'Fn::ForEach::C': [
          'Zone',
          ref('Zones'),
          { 'Has${Zone}': { 'Fn::Not': [{ 'Fn::Equals': [ref('Zone'), 'b'] }] } },
        ],
      },
      Resources: {
        'Fn::ForEach::Zones': ['Zone', ref('Zones'), { 'Fn::ForEach::Ips': ['Ip', ['1.2'], each] }],
        Child: nested(inner),
      },
      Outputs: {
        'Fn::ForEach::O': ['Zone', ['c'], { 'Name${Zone}': { Value: attr({ 'Fn::Sub': 'Q${Zone}12' }, 'QueueName') } }],
      },
    });
    expect(stack.ids).toEqual(['Qa12', 'Qc12', 'Child']);
    expect(stack.outputs).toEqual({ Namec: 'dev-c-12' });
    expect(stack.resources[2].child.resources[0].id).toBe('Ownz');
  });

  it('refuses a loop that repeats a key, or lacks its transform', async () => {
    const Resources = { 'Fn::ForEach::L': ['X', ['a', 'a'], { 'Q${X}': queue() }] };
    await expect(evaluate({ ...base, Resources })).rejects.toThrow("'Qa' a second time");
    await expect(evaluate({ Resources })).rejects.toThrow('AWS::LanguageExtensions');
  });
});

describe('a template', () => {
  it('is made in dependency order, however long the chain', async () => {
    const chain = Array.from({ length: 500 }, (_, at) => [
      `Q${at}`,
      queue({}, at % 2 ? { DependsOn: `Q${at + 1}` } : { Metadata: ref(`Q${at + 1}`) }),
    ]);
    const { ids } = await evaluate({ Resources: { ...Object.fromEntries(chain), Q500: queue() } });
    expect(ids).toEqual(Array.from({ length: 501 }, (_, at) => `Q${500 - at}`));
  });

  it('spells out a cycle', async () => {
    const Resources = {
      A: queue({}, { DependsOn: 'B' }),
      B: queue({ QueueName: ref('C') }),
      C: queue({ QueueName: ref('B') }),
    };
    await expect(evaluate({ Resources })).rejects.toThrow('each other: B → C → B');
    await expect(evaluate({ Conditions: { A: { Condition: 'B' }, B: { Condition: 'A' } } })).rejects.toThrow(
      'A → B → A',
    );
  });

  it('leaves out what a false condition guards, and refuses a bare reference to it', async () => {
    const Resources = { Off: queue({}, { Condition: 'IsProd' }), On: queue({}, { Condition: 'IsDev' }) };
    const stack = await evaluate({ ...base, Resources, Outputs: { Off: { Condition: 'IsProd', Value: ref('Off') } } });
    expect([stack.ids, stack.outputs]).toEqual([['On'], {}]);
    await expect(evaluate({ ...base, Resources, Outputs: { Off: { Value: ref('Off') } } })).rejects.toThrow(
      'condition is false',
    );
  });

  it('reports all that is wrong with its parameters at once', async () => {
    const Parameters = {
      Absent: { Type: 'String' },
      Big: { Type: 'Number', MaxValue: '9' },
      Word: { Type: 'String', AllowedPattern: '[a-z]+' },
      Kinds: { Type: 'CommaDelimitedList', AllowedValues: ['a', 'b'] },
    };
    await expect(evaluate({ Parameters }, { Big: 10, Word: 'a1', Kinds: ['a', 'c'], Extra: '' })).rejects.toThrow(
      /'Extra'.*'Absent' has no value.*at most 9.*must match.*one of a, b/s,
    );
  });

  it('checks its rules', async () => {
    const Assertions = [{ Assert: { 'Fn::EachMemberIn': [ref('Zones'), ['a', 'b']] }, AssertDescription: 'two zones' }];
    const document = {
      ...base,
      Rules: { Few: { RuleCondition: { 'Fn::Contains': [['prod'], ref('Stage')] }, Assertions } },
    };
    await expect(evaluate(document, { Stage: 'prod' })).rejects.toThrow('Few: two zones');
    expect((await evaluate(document)).parameters.Stage).toBe('dev');
  });

  it("fails the stack resource whose child's constraint is broken", async () => {
    const child = { Parameters: { Size: { Type: 'Number', MinValue: 10 } }, Resources: { Jobs: queue() } };
    await expect(
      evaluate({ Resources: { Outer: nested({ Resources: { Inner: nested(child, { Size: 5 }) } }) } }),
    ).rejects.toMatchObject({
      stack: 'Outer',
      id: 'Inner',
      message: "the parameter 'Size' must be at least 10, not '5'",
    });
  });

  it('says what it cannot expand, and goes on', async () => {
    const stack = await evaluate({
      Transform: ['AWS::Serverless-2016-10-31', 'Shout'],
      Parameters: { Image: { Type: 'AWS::SSM::Parameter::Value<AWS::EC2::Image::Id>', Default: '/ami' } },
      Resources: {
        Worker: { Type: 'AWS::Serverless::Function', Properties: { 'Fn::Transform': { Name: 'AWS::Include' } } },
        Lookup: { Type: 'Custom::Lookup' },
        Remote: { Type: 'AWS::CloudFormation::Stack', Properties: { TemplateURL: 'https://example.com/t.json' } },
      },
      Outputs: {
        Arn: { Value: attr('Worker', 'Arn') },
        Image: { Value: ref('Image') },
        Rest: {
          Value: {
            'Fn::Join': [
              '',
              [attr('WorkerRole', 'Arn'), attr('Remote', 'Outputs.X'), { 'Fn::Select': [3, attr('Lookup', 'Ids')] }],
            ],
          },
        },
      },
    });
    for (const word of [
      'SAM',
      'Shout',
      'AWS::Include',
      'Lookup is a custom resource',
      'Remote is behind a URL',
      'Parameter Store',
    ]) {
      expect(stack.notes).toContain(word);
    }
    expect(stack.outputs.Arn).toMatch(/^arn:aws:lambda:.*:function:app-Worker-\w{12}$/);
    expect(stack.outputs.Image).toMatch(/^ami-\w{17}$/);
    expect(stack.outputs.Rest).toMatch(/^arn:aws:iam:.*:role\/app-WorkerRole-\w{12}(unknown-\w{12}){2}$/);
  });
});

describe('made-up resources', () => {
  const identity = (type, properties = {}, seed = 'ab') =>
    identityOf(catalog, { stackName: 'App', id: 'It', type, properties, seed, note: () => {} });

  it.each([
    ['EC2::VPC', 'Ref', /^vpc-[0-9a-f]{17}$/],
    ['EC2::VPC', 'DefaultSecurityGroup', /^sg-/],
    ['EC2::SecurityGroup', 'GroupId', /^sg-/],
    ['EC2::EIP', 'Ref', /^\d+(\.\d+){3}$/],
    ['EC2::EIP', 'AllocationId', /^eipalloc-/],
    ['S3::Bucket', 'Arn', /^arn:aws:s3:::app-it-[a-z0-9]{12}$/],
    ['SNS::Topic', 'Ref', /^arn:aws:sns:us-east-1:123456789012:App-It-\w{12}$/],
    ['IAM::Role', 'Arn', /^arn:aws:iam::123456789012:role\/App-It-\w{12}$/],
    ['KMS::Key', 'Arn', /:key\/[-0-9a-f]{36}$/],
    ['RDS::DBInstance', 'Endpoint.Address', /^app-it-.*\.rds\.amazonaws\.com$/],
    ['SecretsManager::Secret', 'Ref', /^arn:aws:secretsmanager:/],
    ['ElasticLoadBalancingV2::LoadBalancer', 'Ref', /:loadbalancer\/app\//],
  ])('%s has a plausible %s', (type, name, pattern) => {
    const made = identity(`AWS::${type}`);
    expect(name === 'Ref' ? made.ref : made.attribute(name)).toMatch(pattern);
  });

  it('gives every type an ID of its own, and a value for each attribute', () => {
    const faulty = catalog.types().filter((type) => {
      const values = Object.keys(catalog.spec(type).attributes).map((name) => identity(type).attribute(name));
      const { ref: id } = identity(type);
      return id === identity(type, {}, 'cd').ref || /undefined|\$\{/.test(`${id} ${values}`);
    });
    expect(faulty).toEqual([]);
  });
});

describe('a change', () => {
  const of = (type, before, after) => rehearsal.compare(type, { Properties: before }, { Properties: after });

  it.each([
    ['AWS::SQS::Queue', { DelaySeconds: 5 }, { DelaySeconds: '5' }, undefined],
    ['AWS::SQS::Queue', { Tags: [{ Key: 'a', Value: '1' }] }, { Tags: [{ Key: 'a', Value: '2' }] }, 'modify'],
    ['AWS::SQS::Queue', { QueueName: 'a' }, {}, 'replace'],
    ['AWS::SQS::Queue', {}, { NotInTheCatalog: 1 }, 'may-replace'],
    ['AWS::EC2::Instance', { InstanceType: 'a' }, { InstanceType: 'b' }, 'may-replace'],
    ['AWS::Serverless::Function', { FunctionName: 'a' }, { FunctionName: 'b' }, 'replace'],
    ['AWS::Serverless::Function', { CodeUri: 'a' }, { CodeUri: 'b' }, 'modify'],
    ['Custom::Thing', { A: 1 }, { A: 2 }, 'may-replace'],
  ])('to %s from %j to %j is %s', (type, before, after, action) => {
    expect(of(type, before, after)?.action).toBe(action);
  });

  it('replaces for a property deep inside one that changes in place', () => {
    const spec = {
      properties: { Disks: { kind: { list: { struct: 'Disk' } } } },
      structs: { Disk: { Size: { kind: 'number' }, Kind: { kind: 'string', replaces: 'yes' } } },
    };
    const { compare } = createRehearsal({ ...catalog, spec: () => spec });
    const disks = (Size, Kind) => ({ Properties: { Disks: [{ Size, Kind }] } });
    expect(compare('A::B::C', disks(1, 'a'), disks(2, 'a'))).toEqual({ action: 'modify', properties: ['Disks'] });
    expect(compare('A::B::C', disks(1, 'a'), disks(1, 'b'))).toEqual({ action: 'replace', properties: ['Disks'] });
  });
});
