import { basename } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import * as cache from '../../../src/providers/aws/checks/validator/cache.js';
import { demandedArn, refusedCharacter } from '../../../src/providers/aws/checks/validator/patterns.js';
import { validate } from '../../../src/tools/api.js';
import { templateFile } from '../../helpers/project.js';
import { within } from '../../tools/support.js';

/** What the validator is asked, whether or not the cache answers. */
const runs = [];
beforeAll(() => {
  const { cachedOutput } = cache;
  const spy = vi.spyOn(cache, 'cachedOutput');
  spy.mockImplementation((input, options) => runs.push(input) && cachedOutput(input, options));
  return () => spy.mockRestore();
});

const OTHER_RULES = ['missing-permission', 'function-code', 'missing-path', 'W2001'];
const check = (files, options = {}) => validate('main', { ...within(files), suppress: OTHER_RULES, ...options });

const TRUST =
  '{ Statement: [{ Effect: Allow, Action: sts:AssumeRole, Principal: { Service: lambda.amazonaws.com } }] }';
const CODE = 'Runtime: python3.13, Handler: index.b';
const KEYS = `BillingMode: PAY_PER_REQUEST, KeySchema: [{ AttributeName: id, KeyType: HASH }],
    AttributeDefinitions: [{ AttributeName: id, AttributeType: S }], StreamSpecification: { StreamViewType: KEYS_ONLY }`;
/** Resources to refer to, and the resource `It`. */
const stack = (
  type,
  properties,
  more = '',
) => `${type.startsWith('Serverless') ? 'Transform: AWS::Serverless-2016-10-31' : ''}
Parameters:
  Open: { Type: String }
  Names: { Type: CommaDelimitedList }
  Size: { Type: String, Default: '4096' }
  Secret: { Type: String, NoEcho: true }
Resources:
  Jobs: { Type: AWS::SQS::Queue }
  News: { Type: AWS::SNS::Topic }
  Files: { Type: AWS::S3::Bucket }
  Orders: { Type: AWS::DynamoDB::Table, Properties: { ${KEYS} } }
  Vpc: { Type: AWS::EC2::VPC, Properties: { CidrBlock: 10.0.0.0/16 } }
  Http: { Type: AWS::ApiGatewayV2::Api, Properties: { Name: a, ProtocolType: HTTP } }
  Role: { Type: AWS::IAM::Role, Properties: { AssumeRolePolicyDocument: ${TRUST} } }
  Worker: { Type: AWS::Lambda::Function, Properties: { ${CODE}, Code: { ZipFile: a }, Role: !GetAtt Role.Arn } }
  Own: { Type: Custom::Thing, Properties: { ServiceToken: !GetAtt Worker.Arn } }
  It: { Type: AWS::${type}, Properties: { ${properties} } }
  ${more}`;
const findingsIn = (...parts) => check({ 'main.yaml': stack(...parts) });
const summary = (findings) =>
  findings.map(({ severity, rule, path, message, hint }) => `${severity} ${rule} ${path}: ${message} (${hint})`);

const lambda = (properties) => [
  'Lambda::Function',
  `${CODE}, Code: { ZipFile: a }, Role: !GetAtt Role.Arn, ${properties}`,
];
const sam = (properties) => ['Serverless::Function', `${CODE}, InlineCode: a, ${properties}`];
const event = (type, properties) => sam(`Events: { In: { Type: ${type}, Properties: { ${properties} } } }`);
const mapping = (source) => ['Lambda::EventSourceMapping', `FunctionName: !Ref Worker, EventSourceArn: ${source}`];
const statement = (keys) => `PolicyDocument: { Statement: [{ Effect: Allow, ${keys} }] }`;
const policy = (resource) => ['IAM::ManagedPolicy', statement(`Action: 's3:*', Resource: ${resource}`)];
const machine = (definition) => ['StepFunctions::StateMachine', `RoleArn: !GetAtt Role.Arn, ${definition}`];
const states = (start) =>
  `{"StartAt":"${start}","States":{"First":{"Type":"Task","End":true,"Resource":"\${Worker.Arn}"}}}`;
const schedule = (text) => ['Events::Rule', `ScheduleExpression: '${text}'`];
const fargate = (memory, cpu = "'256'") => [
  'ECS::TaskDefinition',
  `RequiresCompatibilities: [FARGATE], NetworkMode: awsvpc, Cpu: ${cpu}, Memory: ${memory}, TaskRoleArn: !Ref Role,
    ExecutionRoleArn: !Ref Role, ContainerDefinitions: [{ Name: a, Image: !Ref Open }]`,
];
const distribution = (origin, target) => [
  'CloudFront::Distribution',
  `DistributionConfig: { Enabled: true, Origins: [{ Id: ${origin}, DomainName: !Sub '\${Files}.s3.amazonaws.com' }],
    DefaultCacheBehavior: { TargetOriginId: ${target}, ViewerProtocolPolicy: allow-all } }`,
];
const subnet = ['EC2::Subnet', 'VpcId: !Ref Vpc, CidrBlock: 100.64.0.0/24, AvailabilityZone: !Ref Open'];
const secondRange = (keys) => `More: { Type: AWS::EC2::VPCCidrBlock, Properties: { VpcId: !Ref Vpc, ${keys} } }`;

const flow = (states) => `{"StartAt":"A","States":{"A":${states},"Done":{"Type":"Succeed"}}}`;
const fork = (next) =>
  flow(
    `{"Type":"Parallel","Next":"Done","Branches":[{"StartAt":"B","States":{"B":{"Type":"Pass","Next":"${next}"},"C":{"Type":"Succeed"}}}]}`,
  );
const alarm = (name, value, more?) => [
  'CloudWatch::Alarm',
  `Namespace: AWS/SQS, MetricName: a, Statistic: Sum, Period: 60, EvaluationPeriods: 1, Threshold: 1,
    ComparisonOperator: GreaterThanThreshold, Dimensions: [{ Name: ${name}, Value: ${value} }]`,
  more,
];
const redrive = (source, target) => [
  'SQS::Queue',
  `FifoQueue: ${source}, QueueName: !Sub '\${AWS::StackName}.fifo', RedrivePolicy: { deadLetterTargetArn: !GetAtt Dead.Arn, maxReceiveCount: 3 }`,
  `Dead: { Type: AWS::SQS::Queue, Properties: { FifoQueue: ${target} } }`,
];
const slowReader = (timeout, keys = '') => [
  ...lambda(`Timeout: ${timeout}`),
  `Reader: { Type: AWS::Lambda::EventSourceMapping, ${keys} Properties: { FunctionName: !Ref It, EventSourceArn: !GetAtt Jobs.Arn } }
Conditions: { Quick: !Equals [!Ref Size, '1'] }`,
];

/** Each has one finding, which the pattern describes. */
const MISTAKES = [
  [
    /^error E3601 .*States.A.Next: .*did you mean 'Done'/,
    machine(`Definition: ${flow('{"Type":"Pass","Next":"Dnoe"}')}`),
  ],
  [/^error E3601 .*Branches.*Next 'Done' of 'B'/, machine(`Definition: ${fork('Done')}`)],
  [
    /^error E3601 .*DefinitionString: Next 'Gone'/,
    machine(
      `DefinitionString: !Sub '${flow('{"Type":"Task","Resource":"${Worker.Arn}","Comment":"${Open}","Next":"Done","Catch":[{"ErrorEquals":["States.ALL"],"Next":"Gone"}]}')}'`,
    ),
  ],
  [
    /^error E3601 .*Next 'Gone'/,
    ['Serverless::StateMachine', `Role: !GetAtt Role.Arn, Definition: ${flow('{"Type":"Pass","Next":"Gone"}')}`],
  ],
  [/^warning wrong-reference .*t.attr\('Jobs', 'QueueName'\)/, alarm('QueueName', '!Ref Jobs')],
  [
    /^warning wrong-reference .*'TargetGroupFullName'/,
    alarm(
      'TargetGroup',
      '!Ref Group',
      'Group: { Type: AWS::ElasticLoadBalancingV2::TargetGroup, Properties: { TargetType: lambda } }',
    ),
  ],
  [
    /^warning wrong-reference .*gives the address.*t.attr\('Ip', 'AllocationId'\)/,
    ['EC2::NatGateway', 'SubnetId: !ImportValue a, AllocationId: !Ref Ip', 'Ip: { Type: AWS::EC2::EIP }'],
  ],
  [/^warning wrong-reference .*takes a queue or a stream/, mapping('!Ref News')],
  [/^error E3502 /, redrive("'true'", 'false')],
  [/^warning E3505 /, slowReader('60', 'Condition: Quick,')],
  [/^warning E3505 /, slowReader('!If [Quick, 10, 60]')],
  [/a rate above 1 takes 'minutes'/, schedule('rate(5 minute)')],
  [/a rate of 1 takes 'day'/, schedule('rate(1 days)')],
  [
    /^error E3663 .*Variables.AWS_REGION/,
    lambda(
      'Environment: { Variables: { AWS_REGION: !Ref Jobs, OPEN: !Ref Open, OWN: !GetAtt Own.X, KEY: !Ref Secret } }',
    ),
  ],
  [/^error E9004 .*'Name'/, lambda('Environment: { Variables: { TABLE: !GetAtt Orders.Name } }')],
  [
    /^error E3601 .*'Frist'/,
    machine(
      `DefinitionString: !Sub '${states('Frist').replace('"End"', '"Comment":"${Open} ${AWS::Partition}","End"')}'`,
    ),
  ],
  [
    /^error F3031 .*'My_\$\{Open}-\$\{Jobs.QueueName}'.*cannot hold 'M'/,
    ['S3::Bucket', "BucketName: !Sub 'My_${Open}-${Jobs.QueueName}'"],
  ],
  [
    /^error F3033 .*\$\{AWS::StackName}' is longer than 63/,
    ['S3::Bucket', `BucketName: !Sub '${'a'.repeat(64)}\${AWS::StackName}'`],
  ],
  [/^warning invalid-value .*too few colons.*'arn:aws:s3:::files\/\*'/s, policy("'arn:aws:s3:files/*'")],
  [/^error E3510 .*'aws:s3:::\$\{Files}\/\*' is not an ARN/, policy("!Sub 'aws:s3:::${Files}/*'")],
  [
    /^error invalid-value .*write 's3:GetObject'/,
    ['IAM::ManagedPolicy', statement("Action: [s3.GetObject], Resource: '*'")],
  ],

  [
    /^error wrong-reference .*EventSourceArn takes an ARN, but a Ref to Jobs gives the URL.*t.attr\('Jobs', 'Arn'\)/,
    mapping('!Ref Jobs'),
  ],
  [/^error wrong-reference .*t.attr\('Orders', 'StreamArn'\)/, mapping('!GetAtt Orders.Arn')],
  [/^error wrong-reference .*Resource.*t.attr\('Files', 'Arn'\)/, policy("['*', !Sub '${Files}/*']")],
  [/^warning wrong-reference .*t.ref\('Files'\)/, policy("!Sub 'arn:${AWS::Partition}:s3:::${Files.Arn}/*'")],
  [/^error wrong-reference .*t.ref\('Role'\)/, ['IAM::InstanceProfile', 'Roles: [!GetAtt Role.Arn]']],
  [
    /^error wrong-reference .*RoleName.*t.ref\('Role'\)/,
    ['IAM::RolePolicy', 'PolicyName: a, RoleName: !GetAtt Role.Arn'],
  ],
  [
    /^error wrong-reference .*Queues takes a URL.*t.ref\('Jobs'\)/,
    ['SQS::QueuePolicy', `Queues: [!GetAtt Jobs.Arn], ${statement("Action: 'sqs:*', Principal: '*', Resource: '*'")}`],
  ],
  [
    /^error wrong-reference .*t.attr\('Jobs', 'Arn'\)/,
    ['SQS::Queue', 'RedrivePolicy: { deadLetterTargetArn: !Ref Jobs, maxReceiveCount: 3 }'],
  ],
  [
    /^error wrong-reference .*Endpoint/,
    ['SNS::Subscription', 'TopicArn: !Ref News, Protocol: sqs, Endpoint: !Ref Jobs'],
  ],
  [
    /^error wrong-reference .*takes an AWS::SNS::Topic.*\(undefined\)/,
    ['SNS::Subscription', 'TopicArn: !GetAtt Jobs.Arn, Protocol: email, Endpoint: a'],
  ],
  [
    /^error wrong-reference .*takes an AWS::EC2::Subnet, but a Ref to Vpc gives the ID/,
    ['EC2::NatGateway', 'ConnectivityType: private, SubnetId: !Ref Vpc'],
  ],
  [
    /^error wrong-reference .*SourceArn/,
    [
      'Lambda::Permission',
      'Action: lambda:InvokeFunction, FunctionName: !Ref Worker, Principal: apigateway.amazonaws.com, SourceArn: !Ref Http',
    ],
  ],
  [
    /^error wrong-reference .*t.attr\('Worker', 'Arn'\)/,
    [
      'ApiGatewayV2::Integration',
      "ApiId: !Ref Http, IntegrationType: AWS_PROXY, IntegrationUri: !Sub 'arn:aws:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${Worker}/invocations'",
    ],
  ],
  [
    /^error wrong-reference .*t.attr\('Worker', 'Arn'\)/,
    ['Events::Rule', 'ScheduleExpression: rate(1 day), Targets: [{ Id: a, Arn: !Ref Worker }]'],
  ],
  [
    /^error wrong-reference .*ServiceToken/,
    ['SQS::Queue', '', 'Mine: { Type: Custom::A, Properties: { ServiceToken: !Ref Worker } }'],
  ],
  // Only the schema's pattern shows this one.
  [
    /^error wrong-reference .*KmsKeyId takes an ARN.*t.attr\('Key', 'Arn'\)/,
    ['Logs::LogGroup', 'KmsKeyId: !Ref Key', 'Key: { Type: AWS::KMS::Key }'],
  ],
  [/^error F3002 .*did you mean 'KmsKeyArn'/, lambda('KmsKeyAnr: !GetAtt Role.Arn')],
  [/^error F3012 .*'\$\{Role}' is not of type 'array'/, ['IAM::InstanceProfile', 'Roles: !Ref Role']],
  [/^warning invalid-value .*no policy template/, sam('Policies: [{ QuiteNewPolicy: {} }]')],

  [/^error E3717 Resources.It.Properties.Timeout/, sam('Timeout: 1000')],
  [/^error F3034 Globals.Function.MemorySize/, [...sam(''), '\nGlobals: { Function: { MemorySize: 64 } }']],
  [
    /^error E3663 Globals.*AWS_REGION/,
    [
      ...sam('Environment: { Variables: { JOBS: !Ref Jobs } }'),
      '\nGlobals: { Function: { Environment: { Variables: { AWS_REGION: a } } } }',
    ],
  ],
  [
    /^warning W3030 .*did you mean 'nodejs22.x'/,
    ['Serverless::Function', 'Runtime: nodejs22, Handler: a.b, CodeUri: s3://abc/b'],
  ],
  [
    /^warning W3030 .*\(undefined\)/,
    ['Serverless::Function', 'Runtime: nodejs19.x, Handler: a.b, CodeUri: s3://abc/b'],
  ],
  [/^error wrong-reference .*Events.In.Properties.Queue: Queue takes/, event('SQS', 'Queue: !Ref Jobs')],
  [
    /^error E3505 /,
    sam('Timeout: 60, Events: { In: { Type: SQS, Properties: { Queue: !GetAtt Slow.Arn } } }').concat(
      'Slow: { Type: AWS::SQS::Queue, Properties: { VisibilityTimeout: 10 } }',
    ),
  ],
  [/^error E3027 .*Events.In.Properties.Schedule/, event('Schedule', 'Schedule: cron(0 12 * * *)')],
  [/^error invalid-value .*did you mean 'S3ReadPolicy'/, sam('Policies: [{ S3RedPolicy: { BucketName: a } }]')],
  [/^error E0001 .*needs TableName/, sam('Policies: [{ DynamoDBReadPolicy: {} }]')],
  [
    /^warning wrong-reference .*SQSPollerPolicy.QueueName.*t.attr\('Jobs', 'QueueName'\)/,
    sam('Policies: [{ SQSPollerPolicy: { QueueName: !Ref Jobs } }]'),
  ],
  [/^warning F3031 .*Layers/, sam("Layers: ['<Layer>']")],
  [/^error E0001 .*AutoPublishAlias/, sam('DeploymentPreference: { Type: AllAtOnce }')],
  [/^error E0001 .*Runtime and Handler/, ['Serverless::Function', 'CodeUri: s3://abc/b']],
  [/^error E0001 .*StageName/, ['Serverless::Api', 'Name: a']],

  [
    /^error E3501 .*'\$\{AWS::StackName}-jobs'/,
    ['SQS::Queue', "FifoQueue: true, QueueName: !Sub '${AWS::StackName}-jobs'"],
  ],
  [/^error E3501 .*only if FifoQueue/, ['SQS::Queue', 'QueueName: jobs.fifo']],
  [/^warning E3501 /, ['SNS::Topic', 'FifoTopic: true, TopicName: news']],
  [/^error E3057 /, distribution('files', 'fiels')],
  [/^error E3047 .*Memory is 512, 1024 or 2048/, fargate("'4096'")],
  [/^error E3047 .*Memory is 1024 to 4096/, fargate(512, 512)],
  [/^error E3047 .*Memory is 2048 to 8192/, fargate('1 GB', '1 vCPU')],
  [
    /^warning E1029 .*under DefinitionSubstitutions/,
    machine(
      "DefinitionSubstitutions: { Other: a }, Definition: { StartAt: A, States: { A: { Type: Task, Resource: '${Func}', End: true } } }",
    ),
  ],
  [/^error E3059 /, subnet],
  [/^error invalid-value .*write 'POST \/orders'/, ['ApiGatewayV2::Route', 'ApiId: !Ref Http, RouteKey: POST orders']],
  [/has 5 fields.*write cron\(0 12 \* \* \? \*\)/, schedule('cron(0 12 * * *)')],
  [/write cron\(0 9 \? \* MON-FRI \*\)/, schedule('cron(0 9 * * MON-FRI)')],
  [/Sunday is 1/, schedule('cron(0 9 * * 1)')],
  [/write cron\(0 9 1 \* \? 2030\)/, schedule('cron(0 9 1 * * 2030)')],
];

const SOUND = [
  redrive('true', "'true'"),
  redrive("!Sub 'true'", 'true'),
  alarm('QueueName', '!GetAtt Jobs.QueueName'),
  alarm('StateMachineArn', '!GetAtt Worker.Arn'),
  machine(`Definition: ${fork('C')}`),
  machine(`DefinitionString: !Sub '${fork('${Open}')}'`),
  machine(`DefinitionString: !Sub '${fork('Other').replace('"C"', '"${Open}"')}'`),
  mapping('!GetAtt Jobs.Arn'),
  mapping('!GetAtt Own.Source'),
  mapping('!Ref Open'),
  fargate("'512'"),
  policy("[!Ref News, !Sub '${Files.Arn}/*', !Sub 'arn:${AWS::Partition}:s3:::${Files}', !Sub '${Open}/*', !Ref Own]"),
  policy("!Sub 'arn:${AWS::Partition}:sqs:${Open}:${Size}:${Jobs.QueueName}'"),
  policy('!Ref Names'),
  [
    ...policy('!Ref Child'),
    'Child: { Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: https://a.s3.amazonaws.com/b } }',
  ],
  lambda("FunctionName: !Sub '${AWS::StackName}-${Role}-${Files}-${Jobs.QueueName}', Layers: !Ref Names"),
  machine(`DefinitionString: !Sub '${states('${Open}')}'`),
  machine(`DefinitionString: !Sub '${states('First').replace('"End"', '"TimeoutSeconds":${Open},"End"')}'`),
  machine(
    `Definition: ${states('${Start}').replace('Worker.Arn', 'Task')}, DefinitionSubstitutions: { Start: First, Task: !GetAtt Worker.Arn }`,
  ),
  machine(`DefinitionString: !Sub '${states('First').replace('{"First"', '{"${Open}"')}'`),
  machine(`DefinitionString: !Sub '${states('In-eu-west-1').replace('{"First"', '{"In-${AWS::Region}"')}'`),
  distribution('!Ref Files', 'my-files'),
  [
    'S3::BucketPolicy',
    `Bucket: !Ref Files, ${statement("Action: 's3:*', Resource: !GetAtt Files.Arn, Principal: { AWS: !GetAtt Role.RoleId }")}`,
  ],
  ['S3::Bucket', "BucketName: !Sub '${Jobs.QueueName}-${AWS::StackName}-${Worker}-${Role}'"],
  ['SQS::Queue', "FifoQueue: true, QueueName: !Sub 'jobs${Open}'"],
  ['SQS::Queue', 'FifoQueue: !Ref Open, QueueName: jobs.fifo'],
  ['Lambda::Url', 'AuthType: AWS_IAM, TargetFunctionArn: !Ref Worker'],
  ['Lambda::Alias', "Name: live, FunctionVersion: '1', FunctionName: !GetAtt Worker.Arn"],
  ['Logs::LogGroup', 'LogGroupName: !Ref Worker'],
  [
    'EC2::FlowLog',
    'ResourceType: VPC, ResourceId: !Ref Vpc, TrafficType: ALL, LogGroupName: !Ref Vpc, DeliverLogsPermissionArn: !GetAtt Role.Arn',
  ],
  [
    'SQS::QueuePolicy',
    `Queues: [!Ref Jobs, !GetAtt Jobs.QueueName], ${statement("Action: 'sqs:*', Principal: '*', Resource: '*'")}`,
  ],
  ['ApiGatewayV2::Route', 'ApiId: !Ref Open, RouteKey: sendMessage'],
  [...subnet, secondRange('CidrBlock: 100.64.0.0/16')],
  event('SQS', 'Queue: !GetAtt Jobs.Arn'),
  ['Serverless::Function', 'PackageType: Image, ImageUri: a, Layers: [], DeploymentPreference: {}'],
  event('S3', 'Bucket: !Ref Files, Events: s3:ObjectCreated:*'),
  sam(
    'Description: null, Layers: [], Environment: { Variables: { JOBS: !Ref Jobs } }, Policies: [{ S3ReadPolicy: { BucketName: !Ref Files } }]',
  ),
  ['Serverless::Function', `${CODE}, CodeUri: !Sub 's3://\${Files}/code.zip'`],
];

describe('the evaluated stack', () => {
  test.for(MISTAKES)('shows %s', async ([expected, parts]) => {
    const found = summary(await findingsIn(...parts));
    expect(found).toEqual([expect.stringMatching(expected)]);
    expect(found[0]).not.toMatch(/unknown-[\da-f]|123456789012|stack-[A-Z]|\ufdd0/);
  });

  test.for(SOUND)('has no fault in %s %s', async (parts) => {
    expect(summary(await findingsIn(...parts))).toEqual([]);
  });

  test.for([
    fargate('!Ref Size'),
    ['Scheduler::ScheduleGroup', 'Name: !Sub "a-${AWS::AccountId}\\n"'],
    // This attribute holds the ARN of another service.
    [
      'SSO::ApplicationAssignment',
      'ApplicationArn: !GetAtt App.IdentityCenterApplicationArn, PrincipalId: !Ref Open, PrincipalType: USER',
      'App: { Type: AWS::QBusiness::Application, Properties: { DisplayName: a } }',
    ],
    [...subnet, secondRange('CidrBlock: !Ref Open')],
    [...subnet, secondRange('Ipv4IpamPoolId: ipam-pool-1, Ipv4NetmaskLength: 16')],
  ])('has no error where a value may yet make it right: %s', async (parts) => {
    expect((await findingsIn(...parts)).filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  test('takes one run of the validator, whatever SAM objects to', async () => {
    runs.length = 0;
    const findings = await findingsIn(...sam('Timeout: 1000, FunctionUrlConfig: { InvokeMode: BUFFERED }'));
    expect(findings.map(({ rule }) => rule).sort()).toEqual(['E0001', 'E3717']);
    expect(runs).toHaveLength(1);
  });

  test('does not pair a branch that is left out with the values of the one that is taken', async () => {
    const queue = ['SQS::Queue', 'QueueName: !If [Fifo, a.fifo, a], FifoQueue: !If [Fifo, true, !Ref AWS::NoValue]'];
    const files = { 'main.yaml': stack(...queue, '\nConditions: { Fifo: !Equals [!Ref Open, fifo] }') };
    for (const parameters of [{}, { Open: 'fifo' }, { Open: 'plain' }])
      expect(await check(files, { parameters })).toEqual([]);
  });

  test('has the resources of a loop, and one finding for what they share', async () => {
    const findings = await check({
      'main.yaml': `Transform: AWS::LanguageExtensions
Resources:
  Jobs: { Type: AWS::SQS::Queue }
  Fn::ForEach::Readers: [N, [a, b], { 'Reader\${N}': { Type: AWS::Lambda::EventSourceMapping,
    Properties: { FunctionName: !Ref N, EventSourceArn: !Ref Jobs } } }]`,
    });
    expect(findings).toMatchObject([{ severity: 'error', rule: 'wrong-reference', line: 5 }]);
  });
});

describe('a wrong reference', () => {
  const reader = (source) => `
  Reader: { Type: AWS::Lambda::EventSourceMapping, Properties: { FunctionName: worker, EventSourceArn: ${source} } }`;
  const tree = (output) => ({
    'main.yaml': `Resources:
  Store: { Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: store.yaml } }
  App: { Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: app.yaml, Parameters: { Source: !GetAtt Store.Outputs.Jobs } } }`,
    'store.yaml': `Resources: { Jobs: { Type: AWS::SQS::Queue } }\nOutputs:\n  Jobs: { Value: ${output} }`,
    'app.yaml': `Parameters: { Source: { Type: String, AllowedPattern: '[\\w:/.-]+', MaxLength: 200 } }\nResources:${reader('!Ref Source')}`,
  });

  test('is followed from one child to another, and both lines are shown', async () => {
    const [found, ...others] = await check(tree('!Ref Jobs'));
    expect(others).toEqual([]);
    expect(found).toMatchObject({ severity: 'error', rule: 'wrong-reference', line: 3 });
    expect(found.message).toContain('a Ref to Jobs in Store');
    expect([found, found.related[0]].map(({ file, line }) => `${basename(file)}:${line}`)).toEqual([
      'app.yaml:3',
      'store.yaml:3',
    ]);
    expect(await check(tree('!GetAtt Jobs.Arn'))).toEqual([]);
  });

  test('is not followed out of a template that a macro rewrites', async () => {
    const files = tree('!Ref Jobs');
    const findings = await check({ ...files, 'store.yaml': `Transform: Mine\n${files['store.yaml']}` });
    expect(findings.filter(({ rule }) => rule === 'wrong-reference')).toEqual([]);
  });

  test('is a warning in a branch that the defaults leave out, and an error once a value takes it', async () => {
    const parts = [
      ...mapping('!If [Small, !Ref Jobs, !GetAtt Jobs.Arn]'),
      "\nConditions: { Small: !Equals [!Ref Size, '1'] }",
    ];
    const files = { 'main.yaml': stack(...parts) };
    expect(await check(files)).toMatchObject([{ severity: 'warning', rule: 'wrong-reference' }]);
    expect(await check(files, { parameters: { Size: '1' } })).toMatchObject([{ severity: 'error' }]);
  });

  test('is found in a list that is passed to a child', async () => {
    const files = (item) => ({
      'main.yaml': `Resources:
  Vpc: { Type: AWS::EC2::VPC, Properties: { CidrBlock: 10.0.0.0/16 } }
  Net: { Type: AWS::EC2::Subnet, Properties: { VpcId: !Ref Vpc, CidrBlock: 10.0.0.0/24 } }
  App: { Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: app.yaml, Parameters: { Subnets: !Join [',', [${item}]] } } }`,
      'app.yaml': `Parameters: { Subnets: { Type: CommaDelimitedList } }
Resources: { Link: { Type: AWS::ApiGatewayV2::VpcLink, Properties: { Name: a, SubnetIds: !Ref Subnets } } }`,
    });
    expect(await check(files('!Ref Net'))).toEqual([]);
    expect(await check(files('!Ref Net, !Ref Vpc'))).toMatchObject([{ severity: 'error', rule: 'wrong-reference' }]);
  });

  test('is not the same as one of that name in another stack', async () => {
    const child = (id) => `${id}: { Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: store.yaml } }`;
    const files = {
      ...tree('!GetAtt Jobs.QueueName'),
      'main.yaml': `Resources:
  ${child('A')}
  ${child('B')}
  OfA: { Type: AWS::S3::Bucket, Properties: { BucketName: !GetAtt A.Outputs.Jobs } }
  OfB: { Type: AWS::S3::Bucket, Properties: { BucketName: !GetAtt B.Outputs.Jobs } }`,
    };
    expect(await check(files)).toEqual([]);
  });

  test('is mended by its hint', async () => {
    const main = (source) => ({
      'main.ts': templateFile(`const jobs = t.dynamic('sqs_queue', 'jobs');
t.dynamic('lambda_event_source_mapping', 'jobs', { functionName: 'worker', eventSourceArn: ${source} });`),
    });
    const [{ hint }] = await check(main('t.ref(jobs)'));
    expect(await check(main(/t\.attr\(.*?\)/.exec(hint)[0]))).toEqual([]);
  });
});

describe('a pattern', () => {
  test.for([
    ['^[a-z0-9][a-z0-9.-]*$', 'a_b', '_'],
    ['^(a|[0-9]{2,3})$', 'a1,', ','],
    ['^[a-z]+', 'a_b', undefined],
    ['^[a-z]+$|.*', 'a_b', undefined],
    ['^[\\p{L}]+$', 'ab', undefined],
    ['^a.*$', 'a_b', undefined],
  ])('%s refuses of %s the character %s', ([pattern, text, character]) => {
    expect(refusedCharacter(pattern, text)).toBe(character);
  });

  test('demands an ARN only if nothing else fits it', () => {
    expect(demandedArn('^arn:(aws[a-z-]*)?:iam::\\d{12}:role/.+$')).toEqual({ service: 'iam' });
    expect(demandedArn('^arn:aws:(sns|sqs):.+$')).toEqual({ service: undefined });
    expect(demandedArn('^arn:aws:kms:.+|[a-f0-9-]{36}$')).toBeUndefined();
    expect(demandedArn('^(arn:aws:lambda:)?[a-z]+$')).toBeUndefined();
  });
});
