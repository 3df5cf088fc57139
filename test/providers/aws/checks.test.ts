import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { validate } from '../../../src/tools/api.js';
import { templateFile } from '../../helpers/project.js';
import { setUp } from '../../stacks/support.js';
import { within } from '../../tools/support.js';

const findingsIn = (text, options = {}) => validate('main', { ...within({ 'main.yaml': text }), ...options });
const rulesIn = async (text, options = {}) =>
  (await findingsIn(text, options)).map(({ severity, rule }) => `${severity} ${rule}`);
const local = (text, observer = {}) => setUp({ validate: true }, { 'sparkleformation/main.yaml': text }, observer);
const file = { file: 'main' };

const SAM = 'Transform: AWS::Serverless-2016-10-31';
const CODE = 'Runtime: python3.13, Handler: a.b, InlineCode: pass';
const outputs = (...values) => `Outputs:\n${values.map((value, n) => `  O${n}: { Value: ${value} }`).join('\n')}`;

/** Templates that CloudFormation deploys. */
const SOUND = {
  'what SAM generates': `${SAM}
Parameters: { Alias: { Type: String, Default: live } }
Globals: { Function: { AutoPublishAlias: !Ref Alias } }
Resources:
  Api:
    Type: AWS::Serverless::Api
    Properties:
      StageName: v1
      Auth: { UsagePlan: { CreateUsagePlan: PER_API } }
      Domain: { DomainName: a.example.com, CertificateArn: certificate }
  Jobs: { Type: AWS::SQS::Queue }
  Worker:
    Type: AWS::Serverless::Function
    Connectors: { ToJobs: { Properties: { Destination: { Id: Jobs }, Permissions: [Write] } } }
    Properties: { ${CODE}, FunctionUrlConfig: { AuthType: NONE }, Events: {
      Get: { Type: Api, Properties: { Path: /, Method: get } }, Any: { Type: HttpApi },
      Poll: { Type: SQS, Properties: { Queue: !GetAtt Jobs.Arn } } } }
${outputs(
  ...'Worker.Alias Worker.Version WorkerAliaslive WorkerPoll WorkerToJobsPolicy Api.Stage Apiv1Stage Api.Deployment Api.UsagePlan ApiApiKey Api.DomainName ServerlessRestApiProdStage ServerlessHttpApi.Stage'
    .split(' ')
    .map((name) => `!Ref ${name}`),
  '!GetAtt WorkerUrl.FunctionUrl',
  '!GetAtt WorkerRole.Arn',
  '!Sub "${ServerlessRestApi}/${ServerlessRestApi.Stage}/${Worker.Version.Version}"',
)}`,
  'an event and an alarm that refer back to the function': `${SAM}
Resources:
  Worker:
    Type: AWS::Serverless::Function
    Properties: { ${CODE}, AutoPublishAlias: live, DeploymentPreference: { Type: AllAtOnce, Alarms: [!Ref Note] },
      Events: { Get: { Type: Api, Properties: { RestApiId: !Ref Api, Path: /, Method: get } } } }
  Api: { Type: AWS::Serverless::Api, Properties: { StageName: v1, Description: !GetAtt Worker.Arn } }
  Note: { Type: AWS::SNS::Topic, Properties: { DisplayName: !Ref Worker } }`,
  'schedules that hold functions': `${SAM}
Parameters: { Rate: { Type: String, Default: rate(1 hour) } }
Resources:
  Dead: { Type: AWS::SQS::Queue }
  DeadPolicy:
    Type: AWS::SQS::QueuePolicy
    Properties: { Queues: [!Ref Dead], PolicyDocument: { Version: '2012-10-17', Statement: [
      { Effect: Allow, Principal: { Service: events.amazonaws.com }, Action: sqs:SendMessage, Resource: !GetAtt Dead.Arn } ] } }
  Worker:
    Type: AWS::Serverless::Function
    Properties: { ${CODE}, Events: {
      Often: { Type: Schedule, Properties: { Schedule: !Ref Rate } },
      Daily: { Type: Schedule, Properties: { Schedule: rate(1 day), DeadLetterConfig: { Arn: !GetAtt Dead.Arn } } } } }`,
  'IgnoreGlobals, and a preference that is switched off': `${SAM}
Globals: { Function: { Runtime: python3.13, Handler: a.b } }
Resources:
  Image:
    Type: AWS::Serverless::Function
    IgnoreGlobals: [Runtime, Handler]
    Properties: { PackageType: Image, ImageUri: a, DeploymentPreference: { Enabled: false } }`,
  "a module's resources": `Resources:
  Logs: { Type: Example::Shop::Store::MODULE }
${outputs('!Ref LogsBucket', '!GetAtt LogsBucket.Arn', '!Sub "${Logs.Bucket.Arn}"')}`,
  'the names that a loop makes from a parameter': `Transform: AWS::LanguageExtensions
Parameters: { Names: { Type: CommaDelimitedList, Default: Mail } }
Resources:
  Fn::ForEach::Queues: [N, !Ref Names, { 'Queue&{N}': { Type: AWS::SQS::Queue } }]
${outputs('!Ref QueueMail')}`,
  'a policy as JSON text, and attributes that are ignored': `Resources:
  Policy:
    Type: AWS::IAM::ManagedPolicy
    Description: ignored
    Version: '1'
    Properties:
      PolicyDocument: '{"Version": "2012-10-17", "Statement": [{"Effect": "Allow", "Action": "s3:*", "Resource": "*"}]}'`,
  'what no author would change': `Conditions: { Here: !Equals [!Ref AWS::Region, us-east-1] }
Resources:
  A: { Type: AWS::SQS::Queue, Properties: { DelaySeconds: '5' } }
  B: { Type: AWS::SNS::Topic, DependsOn: A, Properties: { DisplayName: !GetAtt A.QueueName, TopicName: !Sub plain } }
${outputs("!Join [',', !GetAZs '']", '!If [Here, a, !Ref AWS::NoValue]', '!GetAtt A.DelaySeconds')}`,
  'a resource that is never created, in a template of outputs': `Conditions: { Never: !Equals [a, b] }
Resources: { Nothing: { Type: Custom::Nothing, Condition: Never } }
${outputs('2')}`,
  'lists and text, each where it belongs': `Parameters: { Names: { Type: CommaDelimitedList, Default: 'a,b' } }
Resources: { A: { Type: AWS::SQS::Queue } }
${outputs("!Join [',', !Ref Names]", "!Sub ['${Names}', { Names: !Select [0, !Ref Names] }]", "!Join ['', [!Ref A, 1]]")}`,
  'keys that one condition sets in turn': `Parameters: { All: { Type: String, Default: 'no' } }
Conditions: { Wide: !Equals [!Ref All, 'yes'] }
Resources:
  Policy:
    Type: AWS::IAM::ManagedPolicy
    Properties: { PolicyDocument: { Statement: [{ Effect: Allow, Action: 's3:*',
      Resource: !If [Wide, '*', !Ref AWS::NoValue], NotResource: !If [Wide, !Ref AWS::NoValue, 'arn:aws:s3:::a'] }] } }
  Rule:
    Type: AWS::Events::Rule
    Properties: { EventPattern: { source: [a], account: !If [Wide, [b], !Ref AWS::NoValue] } }`,
  'a usage plan that is named after its API': `${SAM}
Resources:
  Api:
    Type: AWS::Serverless::Api
    Properties: { StageName: v1, Auth: { ApiKeyRequired: true, UsagePlan: { CreateUsagePlan: PER_API, UsagePlanName: !Ref Api } } }`,
  'the hooks of a blue/green deployment': `Transform: AWS::CodeDeployBlueGreen
Hooks: { Shift: { Type: AWS::CodeDeploy::BlueGreen } }
Resources: { A: { Type: AWS::SQS::Queue } }`,
  'a default behind its own guard': `Parameters: { Arns: { Type: String, Default: '' } }
Conditions: { Has: !Not [!Equals [!Ref Arns, '']] }
Resources:
  A: { Type: AWS::IAM::Group, Properties: { ManagedPolicyArns: !If [Has, !Split [',', !Ref Arns], !Ref AWS::NoValue] } }
  B: { Type: AWS::SQS::Queue, Condition: Has, Properties: { DelaySeconds: !Ref Arns } }`,
};

describe('a template that deploys', () => {
  test.for(Object.keys(SOUND))('has no finding, and is rehearsed: %s', async (name) => {
    expect(await findingsIn(SOUND[name])).toEqual([]);
    const { stacks } = await local(SOUND[name]);
    await stacks.create('app', file);
    expect((await stacks.describe('app')).status).toBe('CREATE_COMPLETE');
  });

  test('may have one object for a list', async () => {
    const text = `Resources:
  A:
    Type: AWS::EC2::SecurityGroup
    Properties: { GroupDescription: a, SecurityGroupIngress: { CidrIp: 10.0.0.0/8, IpProtocol: '-1' } }`;
    expect(await rulesIn(text)).toEqual(['warning single-item']);
  });

  test("may name a module's resource through a helper, and nothing else", async () => {
    const main = (name) => templateFile(`t.resource('Logs', 'A::B::C::MODULE'); t.outputs.a.value = t.ref('${name}');`);
    expect(await validate('main', within({ 'main.ts': main('logsBucket') }))).toEqual([]);
    expect(await validate('main', within({ 'main.ts': main('bucket') }))).toMatchObject([{ rule: 'compile' }]);
  });
});

describe('a template that is refused', () => {
  const queue = 'Resources: { Q: { Type: AWS::SQS::Queue } }';
  const valued = (value) => `Parameters: { L: { Type: CommaDelimitedList } }
Resources:
  Q: { Type: AWS::SQS::Queue }
  P: { Type: AWS::SSM::Parameter, Properties: { Type: String, Value: ${value} } }`;
  const tested = (test) => `Conditions: { C: ${test} }\nResources: { Q: { Type: AWS::SQS::Queue, Condition: C } }`;
  const one = (type, properties) => `Resources: { R: { Type: ${type}, Properties: { ${properties} } } }`;
  const sam = (kind, properties) => `${SAM}\n${one(`AWS::Serverless::${kind}`, properties)}`;
  const policy = (keys) =>
    one('AWS::IAM::ManagedPolicy', `PolicyDocument: { Statement: [{ Effect: Allow, Action: 's3:*', ${keys} }] }`);
  const ARGUMENTS = 'function-arguments';

  test.for([
    [ARGUMENTS, valued('!If [!Equals [a, b], a, b]')],
    [ARGUMENTS, valued("!Sub '${L}'")],
    [ARGUMENTS, valued("!Sub ['${a}', { a: [1] }]")],
    [ARGUMENTS, valued("!Sub 'a${}'")],
    [ARGUMENTS, valued('{ Fn::Sub: !Ref Q }')],
    [ARGUMENTS, valued("!Join ['', !Ref Q]")],
    [ARGUMENTS, valued("!Join ['', [a, !Ref L]]")],
    [ARGUMENTS, valued('!Select [0, !GetAZs [a]]')],
    [ARGUMENTS, valued('{ Fn::ImportValue: !GetAtt Q.Arn }')],
    [ARGUMENTS, tested('!Equals [[a], b]')],
    [ARGUMENTS, tested('!Equals [!ImportValue a, b]')],
    ['invalid-type', `${queue}\nOutputs: { A: { Value: a, Export: a } }`],
    ['invalid-type', `${queue}\nParameters: { P: { Type: String, AllowedValues: a } }`],
    ['E2001', `${queue}\nParameters: { P: { Type: Number, MinValue: a } }`],
    ['E7001', `${queue}\nMappings: { a_b: { a: { b: c } } }`],
    ['F0005', `${queue}\nGlobals: { Function: { Timeout: 3 } }`],
    ['F3003', one('Custom::Thing', 'A: b')],
    ['F3003', sam('Function', `${CODE}, Events: { Get: { Type: Api, Properties: { Method: get } } }`)],
    ['E0001', sam('Function', `${CODE}, PackageType: Tar`)],
    ['dependency-cycle', sam('Api', 'StageName: a, Auth: { DefaultAuthorizer: !Ref R }')],
    ['E0001', sam('StateMachine', 'Name: a')],
    ['E3510', policy('Resource: my-bucket')],
    ['E3510', policy("Sid: a b, Resource: '*'")],
    ['E3719', one('AWS::RDS::DBInstance', 'Engine: postgres, BackupRetentionPeriod: 40')],
    ['E9014', one('AWS::Events::Rule', 'EventPattern: { source: a }')],
  ])('has the error %s: %#', async ([rule, text]) => {
    expect((await rulesIn(text)).filter((each) => each.startsWith('error'))).toEqual([`error ${rule}`]);
  });

  test('is only warned of where it may be right', async () => {
    const extended = `Transform: AWS::LanguageExtensions\n${valued('{ Fn::Sub: !Ref Q }')}`;
    expect(await rulesIn(extended)).toContain(`warning ${ARGUMENTS}`);
    expect(await rulesIn(valued('!Ref L'))).toEqual(['warning W9003']);
    expect(await rulesIn(valued("!Split [',', !Select [0, !Ref L]]"))).toEqual(['warning F3012']);
    expect(await rulesIn(one('AWS::SQS::Queue', 'QueueName: null'))).toEqual(['warning invalid-value']);
    expect(await rulesIn(`${valued('a')}\n${outputs('!Ref L')}`)).toEqual([`warning ${ARGUMENTS}`]);
  });
});

describe('the rehearsal of SAM', () => {
  const worker = (path) => `${SAM}
Resources:
  Worker:
    Type: AWS::Serverless::Function
    Properties: { ${CODE}, Events: { Get: { Type: Api, Properties: { Path: ${path}, Method: get } } } }
`;

  test('refuses a name that SAM does not generate', async () => {
    const { stacks } = await local(worker('/') + outputs('!Ref WorkerRoel'));
    await expect(stacks.create('app', { ...file, validate: false })).rejects.toThrow("did you mean 'WorkerRole'?");
  });

  test('sees a change to an event', async () => {
    const { stacks } = await local(`${worker('!Ref Path')}Parameters: { Path: { Type: String, Default: / } }`);
    await stacks.create('app', file);
    const plan = await stacks.plan('app', { ...file, parameters: { Path: '/other' } });
    expect(plan.changes).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ id: 'ServerlessRestApi', action: 'modify', generatedBy: 'Worker' }),
      ]),
    );
  });
});

describe('values', () => {
  const sized = (declaration) => `Parameters: { Size: { Type: Number, ${declaration} } }
Resources: { A: { Type: AWS::SQS::Queue, Properties: { MaximumMessageSize: !Ref Size } } }`;
  const staged = (resources) => `Parameters: { Stage: { Type: String, Default: dev } }
Conditions: { Live: !Equals [!Ref Stage, prod] }
Resources:
${resources}`;

  test('that are given are judged, and a default is only warned of', async () => {
    expect(await rulesIn(sized('Default: 1'))).toEqual(['warning W1030']);
    expect(await rulesIn(sized('Default: 1'), { parameters: { size: 2048 } })).toEqual([]);
    expect(await rulesIn(sized('Default: 2048'), { parameters: { Size: 1 } })).toEqual(['error F3034']);
    expect(await rulesIn(sized('MinValue: 5000'), { parameters: { Size: 2048 } })).toEqual(['error parameter-value']);
    expect(await rulesIn(sized('Default: 1'), { parameters: { Sise: 1 } })).toEqual(['error compile']);
  });

  test('that are secret are not judged, and so not shown', async () => {
    expect(await rulesIn(sized('NoEcho: true'), { parameters: { Size: 7 } })).toEqual([]);
  });

  test('of a stack command are those that it sends: given, kept, answered or default', async () => {
    const { stacks, open } = await local(sized('Default: 1'));
    await expect(stacks.create('app', file)).rejects.toThrow('F3034');
    const asking = (answer) => open({ askParameter: async () => answer });
    await expect((await asking('2')).plan('app', file)).rejects.toThrow('2 is less than');
    expect((await (await asking('4096')).plan('app', file)).changes).toHaveLength(1);
    await stacks.create('app', { ...file, parameters: { Size: 2048 } });
    expect((await stacks.plan('app', file)).changes).toEqual([]);
  });

  test('reach a child, by wiring or by its own name', async () => {
    const files = (body) => within({ 'main.ts': templateFile(`${body} t.nest('child');`), 'child.yaml': sized('') });
    const bad = [{ rule: 'F3034', path: 'Child/Resources.A.Properties.MaximumMessageSize' }];
    const wired = files("t.parameters.size = { type: 'Number' };");
    expect(await validate('main', { ...wired, parameters: { Size: 1 } })).toMatchObject(bad);
    expect(await validate('main', { ...files(''), parameters: { Child__Size: 1 } })).toMatchObject(bad);
  });

  test('decide whether a fault in a branch stops the deployment', async () => {
    const text = staged('  A: { Type: AWS::SQS::Queue, Properties: { MaximumMessageSize: !If [Live, 1, 2048] } }');
    expect(await rulesIn(text)).toEqual(['error F3034']);
    expect(await rulesIn(text, { parameters: { Stage: 'prod' } })).toEqual(['error F3034']);
    expect(await rulesIn(text, { parameters: { Stage: 'dev' } })).toEqual(['warning F3034']);
  });

  test('are not needed to see that a branch is never taken', async () => {
    const text = staged(
      '  A: { Type: AWS::SQS::Queue, Condition: Live, Properties: { MaximumMessageSize: !If [Test, 1, 2048] } }',
    ).replace('Conditions: {', 'Conditions: { Test: !Not [!Condition Live],');
    expect(await rulesIn(text)).toEqual(['warning F3034']);
  });

  test('leave items out of a list, and a finding still has its place', async () => {
    const tag = '!If [Live, { Key: a, Value: b }, !Ref AWS::NoValue]';
    const text = staged(`  A: { Type: AWS::S3::Bucket, Properties: { Tags: [${tag}, ${tag}, { Key: c }] } }`);
    expect(await findingsIn(text)).toMatchObject([{ rule: 'F3003', path: expect.stringMatching(/Tags\W2\W?$/) }]);
  });

  test('decide whether a conditional resource is missing', async () => {
    const text = staged(`  A: { Type: AWS::SQS::Queue, Condition: Live }\n${outputs('!Ref A', '!GetAtt A.Arn')}`);
    expect(await findingsIn(text)).toMatchObject([{ rule: 'W1001', hint: expect.stringMatching(/Stage.*\n1 more/) }]);
    expect(await rulesIn(text, { parameters: { Stage: 'prod' } })).toEqual([]);
    expect(await rulesIn(text, { parameters: { Stage: 'dev' } })).toContain('error conditional-reference');
  });
});

describe('what CloudFormation was recorded to do', () => {
  const TOPIC = 'Resources: { News: { Type: AWS::SNS::Topic } }';
  const errorsIn = async (text) => (await rulesIn(text)).filter((rule) => rule.startsWith('error'));

  test.each([
    ['a map in a mapping', 'Mappings: { M: { A: { B: { C: d } } } }'],
    ['a Ref in a mapping', 'Parameters: { P: { Type: String } }\nMappings: { M: { A: { B: !Ref P } } }'],
    ['a transform that a Ref names', 'Parameters: { P: { Type: String } }\nTransform: [{ Name: !Ref P }]'],
    ['a transform that is a Ref', 'Parameters: { P: { Type: String } }\nTransform: !Ref P'],
  ])('refuses %s', async (_, head) => {
    expect(await errorsIn(`${head}\n${TOPIC}`)).toHaveLength(1);
  });

  test.each([
    ['a key named Ref in a mapping', 'Mappings: { M: { A: { Ref: b }, C: { D: [e] } } }'],
    [
      'an attribute that a parameter names',
      `Parameters: { P: { Type: String } }\n${outputs("{ 'Fn::GetAtt': [News, !Ref P] }")}`,
    ],
  ])('accepts %s', async (_, head) => {
    expect(await errorsIn(`${head}\n${TOPIC}`)).toEqual([]);
  });
});

test('a child that is given by its path is checked, with the values that it is passed', async () => {
  const parent = (path) => `Resources:
  Child: { Type: AWS::CloudFormation::Stack, Properties: { TemplateURL: ${path}, Parameters: { Delay: 9000 } } }`;
  const child = `Parameters: { Delay: { Type: Number } }
Resources: { Jobs: { Type: AWS::SQS::Queue, Properties: { DelaySeconds: !Ref Delay, QueueNane: a } } }`;
  const findings = await validate('main', within({ 'main.yaml': parent('child.yaml'), 'child.yaml': child }));
  expect(findings.map(({ severity, file }) => `${severity} ${basename(file)}`)).toEqual(
    Array(2).fill('error child.yaml'),
  );
  expect(await rulesIn(parent('absent.yaml'))).toEqual(['warning missing-path']);
});

describe('severity', () => {
  test('lets a retired runtime stop a new stack, and not an update', async () => {
    const { stacks, told } = await local(`${SAM}
Resources: { A: { Type: AWS::Serverless::Function, Properties: { Runtime: nodejs8.10, Handler: a.b, InlineCode: a } } }`);
    await expect(stacks.create('app', file)).rejects.toThrow('E2533');
    await stacks.create('app', { ...file, validate: false });
    await stacks.plan('app', file);
    expect(told.warnings).toContainEqual(expect.stringContaining('E2533'));
  });
});
