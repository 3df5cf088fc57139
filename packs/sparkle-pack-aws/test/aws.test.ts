import { fileURLToPath } from 'node:url';
import { template } from 'sparkleformation';
import { compileDynamic, compileTemplate } from 'sparkleformation/testing';
import { describe, expect, it } from 'vitest';

const options = { baseDirectory: fileURLToPath(new URL('..', import.meta.url)), config: false };
const make = (which, config = {}) => compileDynamic(which, 'main', config, options);
const names = (stack) => stack.resources().map(({ name }) => name);

const where = { vpcId: 'vpc-0123456789abcdef0', subnetIds: ['subnet-0123456789abcdef0', 'subnet-0123456789abcdef1'] };
const service = { ...where, image: 'example/app:1', balancerSubnetIds: where.subnetIds, allowedCidr: '10.0.0.0/16' };
const code = { code: { zipFile: 'exports.handler = async () => 1;' }, runtime: 'nodejs24.x' };
const certificateArn = 'arn:aws:acm:us-east-1:123456789012:certificate/12345678-1234-1234-1234-123456789012';
const secretArn = 'arn:aws:secretsmanager:us-east-1:123456789012:secret:token-AbCdEf';
const needsTls = { Statement: [{ Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } }] };

it.for([
  ['zoned_vpc', {}],
  ['zoned_vpc', { zones: 3, nat: 'per-zone' }],
  ['private_bucket', {}],
  ['private_bucket', { versioned: false, kmsKeyId: 'alias/main' }],
  ['reliable_queue', {}],
  ['reliable_queue', { fifo: true, properties: { kmsMasterKeyId: 'alias/main' } }],
  ['logged_function', code],
  ['logged_function', { code: { imageUri: '123456789012.dkr.ecr.us-east-1.amazonaws.com/app:1' } }],
  [
    'logged_function',
    { ...code, properties: { vpcConfig: { subnetIds: where.subnetIds, securityGroupIds: ['sg-0123456789abcdef0'] } } },
  ],
  ['web_service', service],
  [
    'web_service',
    { ...service, public: true, certificateArn, secrets: { TOKEN: secretArn }, environment: { a_b: 'c' } },
  ],
  ['managed_database', where],
  ['managed_database', { ...where, engine: 'mysql', clients: ['sg-0123456789abcdef0'] }],
])('%s validates with %j', async ([which, config]) => {
  const stack = await make(which, config);
  expect(stack.warnings).toEqual([]);
  expect((await stack.validate()).filter(({ severity }) => severity === 'error')).toEqual([]);
});

it.for([
  ['zoned_vpc', { zones: 1, nat: 'single' }],
  ['private_bucket', {}],
  ['reliable_queue', {}],
  ['logged_function', code],
  ['web_service', service],
  ['managed_database', where],
])('%s keeps its logical names, as a new one would replace the resource', async ([which, config]) => {
  await expect(`${names(await make(which, config)).join('\n')}\n`).toMatchFileSnapshot(`golden/${which}.txt`);
});

it.for([
  ['zoned_vpc', { zones: 7 }, 'zones is 1 to 6, not 7'],
  ['zoned_vpc', { nat: true }, "nat is 'none', 'single' or 'per-zone'"],
  ['private_bucket', { versoined: true }, "no key 'versoined'"],
  ['logged_function', { code: code.code }, 'needs a runtime'],
  ['web_service', { ...service, public: true }, 'needs a certificateArn'],
  ['managed_database', {}, 'needs vpcId and subnetIds'],
  ['managed_database', { ...where, engine: 'oracle' }, "not 'oracle'"],
])('%s refuses %j', async ([which, config, message]) => {
  await expect(make(which, config)).rejects.toThrow(message);
});

describe('zoned_vpc', () => {
  it.for([
    ['none', 0, 1],
    ['single', 1, 4],
    ['per-zone', 3, 4],
  ])('with nat: %s has %i gateways and %i routes', async ([nat, gateways, routes]) => {
    const stack = await make('zoned_vpc', { zones: 3, nat });
    stack.hasResourceCount('AWS::EC2::Subnet', 6);
    stack.hasResourceCount('AWS::EC2::NatGateway', gateways);
    stack.hasResourceCount('AWS::EC2::Route', routes);
  });

  it('makes no subnet before its way to the internet', async () => {
    const { Resources } = (await make('zoned_vpc', { nat: 'single' })).template;
    expect(Resources.MainPublicEc2Route.DependsOn).toEqual(['MainEc2VpcGatewayAttachment']);
    expect(Resources.MainPublic1Ec2Subnet.DependsOn).toEqual(['MainPublicEc2Route']);
    expect(Resources.MainPrivate1Ec2Subnet.DependsOn).toEqual(['MainPrivate1Ec2Route']);
  });

  it('changes no resource when a zone is added', async () => {
    const two = await make('zoned_vpc', { nat: 'single' });
    const three = await make('zoned_vpc', { nat: 'single', zones: 3 });
    expect(three.template.Resources).toMatchObject(two.template.Resources);
  });
});

describe('by default', () => {
  it('a bucket is encrypted and private, and needs TLS', async () => {
    const stack = await make('private_bucket');
    stack.hasResource('AWS::S3::Bucket', {
      BucketEncryption: {
        ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: { SSEAlgorithm: 'AES256' } }],
      },
      PublicAccessBlockConfiguration: { BlockPublicAcls: true, BlockPublicPolicy: true, RestrictPublicBuckets: true },
    });
    stack.hasResource('AWS::S3::BucketPolicy', { PolicyDocument: needsTls });
  });

  it('a queue is encrypted, needs TLS, and gives up after five tries', async () => {
    const stack = await make('reliable_queue');
    stack.hasResource('AWS::SQS::Queue', {
      SqsManagedSseEnabled: true,
      RedrivePolicy: { deadLetterTargetArn: { 'Fn::GetAtt': ['MainDeadSqsQueue', 'Arn'] }, maxReceiveCount: 5 },
    });
    for (const queue of ['MainSqsQueue', 'MainDeadSqsQueue']) {
      stack.hasResource('AWS::SQS::QueueInlinePolicy', { Queue: { Ref: queue }, PolicyDocument: needsTls });
    }
  });

  it('a function takes its code as an asset', async () => {
    const config = (t) => ({ code: t.asset('../index.ts'), runtime: 'nodejs24.x' });
    const { properties } = (await make('logged_function', config)).resource('MainLambdaFunction');
    expect(properties).toMatchObject({
      Code: { S3Key: expect.stringMatching(/^assets.*zip$/) },
      Handler: 'index.handler',
    });
  });

  it('a function may only write its own log', async () => {
    const Statement = [
      {
        Action: ['logs:CreateLogStream', 'logs:PutLogEvents'],
        Resource: { 'Fn::GetAtt': ['MainLogsLogGroup', 'Arn'] },
      },
    ];
    (await make('logged_function', code)).hasResource('AWS::IAM::Role', {
      Policies: [{ PolicyDocument: { Statement } }],
      ManagedPolicyArns: undefined,
    });
  });

  it('a service is internal, and only its balancer reaches its containers', async () => {
    const stack = await make('web_service', service);
    stack.hasResource('AWS::ElasticLoadBalancingV2::LoadBalancer', { Scheme: 'internal' });
    expect(stack.resource('MainServiceEc2SecurityGroup').properties.SecurityGroupIngress).toEqual([
      {
        IpProtocol: 'tcp',
        FromPort: 8080,
        ToPort: 8080,
        SourceSecurityGroupId: { 'Fn::GetAtt': ['MainBalancerEc2SecurityGroup', 'GroupId'] },
      },
    ]);
  });

  it('a database is encrypted, closed to all, and has no password in the template', async () => {
    const stack = await make('managed_database', where);
    const { body } = stack.hasResource('AWS::RDS::DBInstance', {
      StorageEncrypted: true,
      PubliclyAccessible: false,
      ManageMasterUserPassword: true,
      MasterUserPassword: undefined,
    });
    expect(body.DeletionPolicy).toBe('Snapshot');
    stack.hasResource('AWS::EC2::SecurityGroup', { SecurityGroupIngress: [] });
  });
});

it('lists in its result only what the dynamic made', async () => {
  let made: unknown;
  const main = template('main', (t) => {
    t.dynamic('sns_topic', 'before');
    made = t.dynamic('private_bucket', 'main').resources;
  });
  await compileTemplate(main, options);
  expect(made).toEqual(['MainS3Bucket', 'MainS3BucketPolicy']);
});

it('shares no resource among dynamics that are given one name', async () => {
  const configs = {
    zoned_vpc: { nat: 'single' },
    private_bucket: {},
    reliable_queue: {},
    logged_function: code,
    web_service: service,
    managed_database: where,
  };
  const all: string[] = [];
  for (const [which, config] of Object.entries(configs)) all.push(...names(await make(which, config)));
  expect(all).toEqual([...new Set(all)]);
});

it('opens the port that a database is moved to', async () => {
  const stack = await make('managed_database', { ...where, clients: ['sg-1'], properties: { port: '6543' } });
  stack.hasResource('AWS::EC2::SecurityGroup', { SecurityGroupIngress: [{ FromPort: 6543, ToPort: 6543 }] });
});

it('gives a queue that is FIFO by its properties a FIFO dead-letter queue', async () => {
  const stack = await make('reliable_queue', { properties: { fifoQueue: true } });
  expect(stack.resource('MainDeadSqsQueue').properties.FifoQueue).toBe(true);
});
