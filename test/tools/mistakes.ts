// Mistakes of the kinds that people make. In each, the line that a finding must point at ends in `// here`.
import { source, templateFile } from '../helpers/project.js';

export interface Mistake {
  provider: string;
  what: string;
  rule: string;
  severity: string;
  files: Record<string, string>;
}

export const MISTAKES: Mistake[] = [];

const file = (provider: string, body: string) => templateFile(body, `{ provider: '${provider}' }`);
const planter =
  (provider: string, severity = 'error') =>
  (what: string, rule: string, body: string | undefined, others: Record<string, string> = {}) => {
    const files = { ...(body !== undefined && { 'main.ts': file(provider, body) }), ...others };
    MISTAKES.push({ provider, what, rule, severity, files });
  };

const aws = planter('aws');
const queue = "const queue = t.dynamic('sqs_queue', 'jobs');";
const awsChild = (body: string) => ({ 'child.ts': file('aws', `${queue}\n${body}`) });

aws('text for a number', 'F3012', `${queue}\nqueue.properties.delaySeconds = 'soon'; // here`);
aws(
  'a misspelt property in a long literal',
  'F3002',
  `t.dynamic('sqs_queue', 'jobs', {
    delaySeconds: 1,
    visibiltyTimeout: 30, // here
  });`,
);
aws(
  'a misspelt key deep in a list',
  'F3002',
  `t.dynamic('s3_bucket', 'logs', {
    lifecycleConfiguration: {
      rules: [
        { status: 'Enabled', expirationInDays: 1 },
        {
          status: 'Enabled',
          expirationInDay: 2, // here
        },
      ],
    },
  });`,
);
aws(
  'a number out of range, in a constant',
  'F3034',
  `const config = {
    visibilityTimeout: 30,
    maximumMessageSize: 1, // here
  };
  t.dynamic('sqs_queue', 'jobs', { ...config });`,
);
aws(
  'a missing required property',
  'F3003',
  `const subnet = t.dynamic('ec2_subnet', 'a'); // here
  subnet.properties.cidrBlock = '10.0.0.0/24';`,
);
aws(
  'a tag with no value',
  'F3003',
  `${queue}
  queue.properties.tags = [
    { key: 'a', value: 'b' },
    { key: 'team' }, // here
  ];`,
);
aws(
  'a bad value in one branch of a conditional',
  'F3034',
  `t.conditions.big = t.fn.equals(t.fn.region, 'eu-west-1');
  t.dynamic('sqs_queue', 'jobs', {
    delaySeconds: 1,
    maximumMessageSize: t.fn.if('big', 2048, 1), // here
  });`,
);
aws('a misspelt type', 'F3006', `t.resources.jobs = {\n  type: 'AWS::SQS::Qeue', // here\n};`);
aws('a type with one colon', 'invalid-type', `t.resource('jobs', 'AWS:SQS::Queue'); // here`);
aws('a misspelt dynamic', 'compile', `t.dynamic('sqs_qeue', 'jobs'); // here`);
aws(
  'a misspelt parameter',
  'compile',
  `t.parameters.stage = {};\n${queue}\nqueue.properties.queueName = t.ref('stgae'); // here`,
);
aws('a hand-written Ref to nothing', 'F1020', `${queue}\nqueue.properties.queueName = { Ref: 'Nothing' }; // here`);
aws(
  'an unknown attribute',
  'F6101',
  `${queue}\nt.outputs.a = {\n  description: 'x',\n  value: t.attr(queue, 'arnn'), // here\n};`,
);
aws(
  'a dependency on nothing',
  'compile',
  `t.resources.jobs = {\n  type: 'AWS::SQS::Queue',\n  dependsOn: ['gone'], // here\n};`,
);
aws(
  'a cycle',
  'dependency-cycle',
  `t.dynamic('sns_topic', 'a', { topicName: t.ref('bSnsTopic') });\nt.dynamic('sns_topic', 'b', { topicName: t.ref('aSnsTopic') }); // here`,
);
aws('an unknown deletion policy', 'F3016', `${queue}\nqueue.deletionPolicy = 'Keep'; // here`);
aws('a property beside `properties`', 'E3001', `${queue}\nqueue.delaySeconds = 5; // here`);
aws('an unknown parameter type', 'F2002', `${queue}\nt.parameters.size = {\n  type: 'Strng', // here\n};`);
aws(
  'a default that is not allowed',
  'F2012',
  `${queue}\nt.parameters.stage = {\n  allowedValues: ['dev'],\n  default: 'prod', // here\n};`,
);
aws(
  'a misspelt key of an output',
  'E6001',
  `${queue}\nt.outputs.url = {\n  value: t.ref(queue),\n  descripton: 'x', // here\n};`,
);
aws('an unknown section', 'F0005', `${queue}\nt.output.url.value = t.ref(queue); // here`);
aws(
  'a missing mapping key',
  'missing-key',
  `t.mappings.sizes = { dev: { delay: 1 } };\n${queue}\nqueue.properties.delaySeconds = t.fn.findInMap('sizes', 'prod', 'delay'); // here`,
);
aws(
  'a retired runtime',
  'E2533',
  `t.dynamic('lambda_function', 'f', {
    role: 'arn:aws:iam::123456789012:role/f',
    handler: 'index.handler',
    runtime: 'nodejs8.10', // here
    code: { zipFile: 'x' },
  });`,
);
aws(
  'a bad value within a loop',
  'F3012',
  `t.resources.queues = t.fn.forEach('Queues', 'Name', ['A', 'B'], {
    'Queue\${Name}': {
      type: 'AWS::SQS::Queue',
      properties: { delaySeconds: 'soon' }, // here
    },
  });`,
);
aws('a bad value from a later layer', 'F3012', undefined, {
  'main.ts': source(
    `export default template((t) => { t.dynamic('sqs_queue', 'jobs', { delaySeconds: 1 }); }).load('slow');`,
  ),
  'components/slow.ts': source(
    `export default component((t) => {\n  t.resources.jobsSqsQueue.properties.delaySeconds = 'slow'; // here\n});`,
  ),
});
aws('a bad value in a grandchild', 'F3012', "t.nest('middle');", {
  'middle.ts': file('aws', "t.nest('child');"),
  ...awsChild("queue.properties.fifoQueue = 'perhaps'; // here"),
});
aws(
  'a parameter that the child lacks',
  'undeclared-parameter',
  `t.nest('child', {\n  parameters: {\n    sise: 1, // here\n  },\n});`,
  awsChild('t.parameters.size = { default: 1 };'),
);
aws(
  'a value that the child refuses',
  'parameter-value',
  `t.nest('child', {\n  parameters: { stage: 'qa' }, // here\n});`,
  awsChild("t.parameters.stage = { allowedValues: ['dev'] };"),
);
aws(
  'an output that the child lacks',
  'compile',
  `t.outputs.a.value = t.stackOutput(t.nest('child'), 'url'); // here`,
  awsChild(''),
);
aws(
  'the same, written by hand',
  'missing-output',
  `t.nest('child');\nt.outputs.a.value = { 'Fn::GetAtt': ['Child', 'Outputs.Url'] }; // here`,
  awsChild(''),
);
planter('aws', 'warning')(
  'a parameter that nothing fills',
  'unfilled-parameter',
  "t.nest('child'); // here",
  awsChild('t.parameters.size = {};'),
);
aws('text for a number, in YAML', 'F3012', undefined, {
  'main.yaml':
    'Resources:\n  Jobs:\n    Type: AWS::SQS::Queue\n    Properties:\n      FifoQueue: false\n      DelaySeconds: soon // here\n',
});
aws('a dependency on nothing, in YAML', 'E3005', undefined, {
  'main.yaml':
    'Resources:\n  A:\n    Type: AWS::SNS::Topic\n  B:\n    Type: AWS::SNS::Topic\n    DependsOn:\n      - A\n      - Gone // here\n',
});
aws('a reference to nothing within a function, in YAML', 'F1020', undefined, {
  'main.yaml':
    "Resources:\n  A:\n    Type: AWS::SNS::Topic\n    Properties:\n      TopicName: !Join\n        - ''\n        - - a\n          - !Ref Gone // here\n",
});
aws('a syntax error', 'compile', 'const a = ; // here');
aws(
  'a resource that needs itself',
  'dependency-cycle',
  `${queue}\nqueue.properties.queueName = t.attr(queue, 'arn'); // here`,
);
aws(
  'conditions made of each other',
  'E9106',
  `t.conditions.a = t.fn.not('b'); // here\nt.conditions.b = t.fn.not('a');\n${queue}`,
);
aws(
  'a condition on a resource',
  'unknown-reference',
  `${queue}\nt.conditions.a = t.fn.equals(t.ref(queue), 'x'); // here`,
);
aws('an output with no value', 'required-key', `${queue}\nt.outputs.a.description = 'x'; // here`);
aws(
  'two exports of one name',
  'duplicate-name',
  `${queue}\nt.outputs.a = { value: 'a', export: { name: 'x' } };\nt.outputs.b = { value: 'b', export: { name: 'x' } }; // here`,
);
aws(
  'an item past the end',
  'function-arguments',
  `${queue}\nqueue.properties.queueName = t.fn.select(2, ['a', 'b']); // here`,
);
aws(
  'a join of three arguments',
  'function-arguments',
  `${queue}\nqueue.properties.queueName = { 'Fn::Join': ['-', 'a', 'b'] }; // here`,
);
aws(
  'an impossible range of addresses',
  'invalid-value',
  `t.dynamic('ec2_vpc', 'a', {\n  cidrBlock: '10.0.0.0/33', // here\n});`,
);
aws(
  'a misspelt effect',
  'invalid-value',
  `t.dynamic('iam_role', 'a', { assumeRolePolicyDocument: { statement: [{
    effect: 'Alow', // here
    principal: { service: 'ec2.amazonaws.com' },
    action: 'sts:AssumeRole',
  }] } });`,
);
aws(
  'a misspelt key in a mapped list',
  'F3002',
  `t.dynamic('s3_bucket', 'a', { tags: ['a'].map((key) => ({\n  key,\n  vaule: key, // here\n})) });`,
);
const yaml = (what: string, rule: string, text: string) => aws(what, rule, undefined, { 'main.yaml': text });
const resource = (type: string, properties: string) =>
  `Resources:\n  A:\n    Type: AWS::${type}\n    Properties:\n      ${properties} // here\n`;
const sam = (rest: string, properties = '') =>
  `Transform: AWS::Serverless-2016-10-31\nResources:\n  Worker:\n    Type: AWS::Serverless::Function\n    Properties: { Runtime: python3.13, Handler: a.b, CodeUri: src/, ${properties} }${rest} // here\n`;
const withOutput = (value: string) => `\nOutputs:\n  A: { Value: ${value} }`;

yaml('a list for a map', 'F3012', sam('', 'Environment: { Variables: [{ Key: A }] }'));
yaml('a map for a list of tags', 'F3012', resource('S3::Bucket', 'Tags: { team: shop }'));
yaml(
  'a misspelt key in one object that stands for a list',
  'F3002',
  resource('EC2::SecurityGroup', "GroupDescription: a\n      SecurityGroupIngress: { IpProtocol: '-1', CidrIpp: a }"),
);
yaml(
  'a misspelt effect in JSON text',
  'invalid-value',
  resource('ECR::Repository', `RepositoryPolicyText: '{"Statement": [{"Effect": "Alow"}]}'`),
);
yaml(
  'a misspelt operator in a key policy',
  'invalid-value',
  resource('KMS::Key', 'KeyPolicy: { Statement: { Effect: Allow, Condition: { StringEqualz: { a: b } } } }'),
);
yaml("a misspelt name of one of SAM's roles", 'F1020', sam(withOutput('!GetAtt WorkerRoel.Arn')));
yaml('an alias of a function that has none', 'F1020', sam(withOutput('!Ref Worker.Alias')));
yaml('a misspelt alias in a Sub', 'E9004', sam(withOutput('!Sub "${Worker.Alais}"'), 'AutoPublishAlias: live'));
yaml('an implicit API that no event asks for', 'F1018', sam(withOutput('!Sub "${ServerlessRestApi}"')));
yaml('a misspelt property of a SAM function', 'F3002', sam('', 'Timout: 3'));
yaml('a misspelt global', 'F3002', sam('\nGlobals:\n  Function: { Timout: 3 }'));
yaml('a misspelt type of event', 'invalid-value', sam('', 'Events: { A: { Type: Shedule } }'));
yaml(
  'a fault beside one that SAM refuses',
  'F3002',
  sam('\n  Api: { Type: AWS::Serverless::Api }\n  Jobs: { Type: AWS::SQS::Queue, Properties: { Delay: 1 } }'),
);
yaml(
  'a name that no loop makes',
  'F1020',
  `Transform: AWS::LanguageExtensions\nResources:\n  Fn::ForEach::A: [N, [Mail], { 'Queue\${N}': { Type: AWS::SQS::Queue } }]${withOutput('!Ref QueueMial')} // here\n`,
);
yaml(
  'a fault beside an include',
  'F3002',
  `${resource('SQS::Queue', 'Delay: 1')}  Fn::Transform: { Name: AWS::Include, Parameters: { Location: s3://a/b } }\n`,
);
yaml(
  'a condition with one operand',
  'E8004',
  `Conditions:\n  A: !And [!Equals [a, b]] // here\nResources:\n  A: { Type: AWS::SQS::Queue, Condition: A }\n`,
);
yaml(
  'two buckets of one name',
  'E3019',
  `${resource('S3::Bucket', 'BucketName: logs')}  B: { Type: AWS::S3::Bucket, Properties: { BucketName: logs } }\n`,
);
aws('too many outputs', 'limit', `${queue}\nfor (let n = 0; n < 201; n++) t.outputs['o' + n].value = 'a'; // here`);
aws('too long a description', 'limit', `${queue}\nt.description = 'x'.repeat(1025); // here`);
planter('aws', 'warning')(
  'a misspelt choice',
  'W3030',
  `t.dynamic('logs_log_group', 'a', {\n  logGroupClass: 'STANDART', // here\n});`,
);
planter('aws', 'warning')(
  'a pattern left open',
  'invalid-value',
  `${queue}\nt.parameters.a = {\n  allowedPattern: '[a-z+', // here\n};`,
);

const azure = planter('azure');
const store =
  "const store = t.dynamic('storage_storage_accounts', 'assets', { name: 'assets', sku: { name: 'Standard_LRS' }, kind: 'StorageV2' });";
const identity = (name: string) => `const ${name} = t.dynamic('managed_identity_user_assigned_identities', '${name}');`;

azure(
  'a misspelt parameter',
  'compile',
  `t.parameters.stage = {};\n${store}\nstore.tags.stage = t.ref('stgae'); // here`,
);
azure(
  'a hand-written reference to no variable',
  'unknown-reference',
  `${store}\nstore.tags = {\n  a: 'b',\n  team: t.fn.expr("variables('team')"), // here\n};`,
);
azure('a dependency on nothing', 'unknown-reference', `${store}\nstore.dependsOn = ['network']; // here`);
azure(
  'a dependency on an ID of nothing',
  'unknown-reference',
  `${store}\nstore.dependsOn = [t.fn.resourceId('Microsoft.Network/virtualNetworks', 'main')]; // here`,
);
azure(
  'a cycle',
  'dependency-cycle',
  `${identity('a')}\n${identity('b')}\na.tags.other = t.ref(b);\nb.tags.other = t.ref(a); // here`,
);
azure(
  'variables made of each other',
  'dependency-cycle',
  `t.variables.a = t.fn.variables('b');\nt.variables.b = t.fn.variables('a'); // here`,
);
azure(
  'no apiVersion',
  'required-key',
  `t.resource('id', 'Microsoft.ManagedIdentity/userAssignedIdentities', { location: 'westeurope' }); // here`,
);
azure('an apiVersion that is no date', 'invalid-value', `${store}\nstore.apiVersion = 'latest'; // here`);
azure(
  'a type with no namespace',
  'invalid-type',
  `t.resources.a = {\n  apiVersion: '2023-05-01',\n  type: 'storageAccounts', // here\n};`,
);
azure('a misspelt key of a resource', 'unknown-key', `${store}\nstore.locaton = 'westeurope'; // here`);
azure('a name that the service refuses', 'invalid-name', `${store}\nstore.name = 'My-Assets'; // here`);
azure(
  'a child named without its parent',
  'invalid-name',
  `t.dynamic('network_virtual_networks_subnets', 'web', {\n  name: 'web', // here\n});`,
);
azure(
  'two resources of one name',
  'duplicate-name',
  `${identity('a')}\n${identity('b')}\na.name = 'app';\nb.name = 'app'; // here`,
);
azure('a misspelt function', 'unknown-function', `t.outputs.a.value = t.fn.expr("uniqeString('a')"); // here`);
azure('too few arguments', 'function-arguments', `t.outputs.a.value = t.fn.replace('a', 'b'); // here`);
azure('an unclosed call', 'expression-syntax', `t.outputs.a.value = t.fn.expr("concat('a'"); // here`);
azure('copyIndex outside a loop', 'misplaced-function', `${store}\nstore.tags.n = t.fn.copyIndex(); // here`);
azure('utcNow outside a default', 'misplaced-function', `${store}\nstore.tags.made = t.fn.utcNow(); // here`);
azure(
  'a default of another type',
  'parameter-default',
  `t.parameters.size = {\n  type: 'Number',\n  default: 'large', // here\n};`,
);
azure('an output of another type', 'output-type', `t.outputs.a = {\n  type: 'int',\n  value: 'many', // here\n};`);
azure('too many outputs', 'limit', 'for (let n = 0; n < 65; n++) t.outputs[`o${n}`].value = n; // here');
azure('too many copies', 'limit', `${identity('a')}\na.copy = {\n  count: 801, // here\n};`);
azure(
  'a hand-written read of no output',
  'missing-output',
  `t.nest('child');\nt.outputs.a.value = t.fn.reference('child').outputs.url.value; // here`,
  { 'child.ts': file('azure', store) },
);
azure('an unknown parameter, in JSON', 'unknown-reference', undefined, {
  'main.json': `{
    "$schema": "https://schema.management.azure.com/schemas/2019-04-01/deploymentTemplate.json#",
    "contentVersion": "1.0.0.0",
    "resources": [{
      "type": "Microsoft.ManagedIdentity/userAssignedIdentities",
      "apiVersion": "2023-01-31",
      "name": "app",
      "location": "[parameters('location')]" // here
    }]
  }`,
});
planter('azure', 'warning')(
  'a storage account with no sku',
  'required-property',
  `t.dynamic('storage_storage_accounts', 'a', { name: 'assets', kind: 'StorageV2' }); // here`,
);
const arm = (rest: string) => ({
  'main.json': `{ "$schema": "deploymentTemplate.json#", "contentVersion": "1.0.0.0", ${rest} }`,
});
const output = (value: string) => `t.outputs.a.value = ${value}; // here`;
azure('a misspelt type', 'unknown-type', `${store}\nstore.type = 'Microsoft.Storage/storageAcounts'; // here`);
azure(
  'a misspelt required property',
  'required-property',
  `t.dynamic('virtual_networks', 'a', {\n  adressSpace: {}, // here\n});`,
);
azure('text for a sku', 'invalid-value', `${store}\nstore.sku = 'Standard_LRS'; // here`);
azure('text for properties', 'invalid-value', `${store}\nstore.properties = 'none'; // here`);
azure('a list of tags', 'invalid-value', `${store}\nstore.tags = ['a']; // here`);
azure('a tag that ARM refuses', 'invalid-name', `${store}\nstore.tags = { 'a/b': 'c' }; // here`);
azure('too long a tag', 'limit', `${store}\nstore.tags.a = 'x'.repeat(257); // here`);
azure('day and month swapped', 'invalid-value', `${store}\nstore.apiVersion = '2023-31-01'; // here`);
azure(
  'a name that its hash makes too long',
  'invalid-name',
  `${store}\nstore.name = t.join('companyassets', t.fn.uniqueString('a')); // here`,
);
azure('copies of one name', 'duplicate-name', `${identity('a')}\na.copy = { count: 2 };\na.name = 'app'; // here`);
azure(
  'an unknown mode of a loop',
  'invalid-value',
  `${identity('a')}\na.copy = { count: 2,\n  mode: 'sequential' }; // here`,
);
azure(
  'the index of no loop',
  'unknown-reference',
  `${identity('a')}\na.copy = { count: 2 };\na.tags.n = t.fn.copyIndex('b'); // here`,
);
azure(
  'defaults made of each other',
  'dependency-cycle',
  `t.parameters.a.default = t.ref('b');\nt.parameters.b.default = t.ref('a'); // here`,
);
azure(
  'a misspelt member of a variable',
  'unknown-reference',
  `t.variables.a = { size: 1 };\n${output("t.fn.variables('a').sise")}`,
);
azure('a misspelt member of the group', 'unknown-reference', output('t.fn.resourceGroup().locaton'));
azure('text in a sum', 'function-arguments', `t.parameters.n = {};\n${output("t.fn.add(t.ref('n'), 1)")}`);
azure('a placeholder with no value', 'function-arguments', output("t.fn.format('{0}-{1}', 'a')"));
azure(
  "a child's ID with one name",
  'function-arguments',
  output("t.fn.resourceId('Microsoft.Sql/servers/databases', 'a')"),
);
azure(
  'bounds that nothing fits',
  'invalid-value',
  `t.parameters.n = { type: 'Number', minValue: 5,\n  maxValue: 1 }; // here`,
);
azure(
  'names that differ in case alone',
  'duplicate-name',
  undefined,
  arm('"resources": [], "variables": { "a": 1,\n"A": 2 // here\n}'),
);
azure(
  "the parent's parameter in an inline template",
  'unknown-reference',
  undefined,
  arm(`"parameters": { "a": { "type": "string" } }, "resources": [{
    "type": "Microsoft.Resources/deployments", "apiVersion": "2022-09-01", "name": "child",
    "properties": { "mode": "Incremental", "expressionEvaluationOptions": { "scope": "inner" }, "template": {
      "$schema": "deploymentTemplate.json#", "contentVersion": "1.0.0.0", "resources": [],
      "outputs": { "a": { "type": "string", "value": "[parameters('a')]" } } // here
    } } }]`),
);
planter('azure', 'warning')(
  'an expression with no closing bracket',
  'expression-syntax',
  undefined,
  arm(`"resources": [], "variables": {\n"a": "[resourceGroup().location" // here\n}`),
);

const google = planter('google');
const bucket = (name: string) => `const ${name} = t.resource('${name}', 'storage.v1.bucket');`;

google('a misspelt resource', 'compile', `${bucket('site')}\nt.outputs.a.value = t.attr('sight', 'selfLink'); // here`);
google(
  'a hand-written reference to nothing',
  'unknown-reference',
  `${bucket('site')}\nsite.properties.logging = {\n  logBucket: '$(ref.logs.name)', // here\n};`,
);
google('a dependency on nothing', 'compile', `${bucket('site')}\nsite.metadata.dependsOn = ['logs']; // here`);
google(
  'a cycle',
  'dependency-cycle',
  `${bucket('site')}\n${bucket('logs')}\nt.dependsOn(site, logs);\nlogs.properties.logging.logBucket = t.attr(site, 'name'); // here`,
);
google('no type', 'required-key', `t.resources.site.properties.location = 'EU'; // here`);
google('a type of another form', 'invalid-type', `t.resource('site', 'storage.bucket'); // here`);
google('a property beside `properties`', 'unknown-key', `${bucket('site')}\nsite.location = 'EU'; // here`);
google(
  'a name that the service refuses',
  'invalid-name',
  `t.dynamic('compute_v1_network', 'main', {\n  name: 'Main_Net', // here\n});`,
);
google(
  'an unknown parameter in Jinja',
  'unknown-reference',
  `t.outputs.a.value = t.fn.expr('properties["zone"]'); // here`,
);
google('an unknown variable of env', 'unknown-reference', `t.outputs.a.value = t.fn.expr('env["projectId"]'); // here`);
google('an unknown filter', 'unknown-function', `t.outputs.a.value = t.fn.expr('env["name"] | lowercase'); // here`);
google('Jinja that does not parse', 'expression-syntax', `t.outputs.a.value = t.fn.expr('1 +'); // here`);
google(
  'a block that is never closed',
  'expression-syntax',
  `t.resources.start = t.fn.statement('if true'); // here\n${bucket('site')}`,
);
google(
  'a default that is not allowed',
  'parameter-default',
  `t.parameters.tier = {\n  allowedValues: ['a'],\n  default: 'b', // here\n};`,
);
google(
  'a hand-written read of no output',
  'missing-output',
  `t.nest('child');\nt.outputs.a.value = '$(ref.child.url)'; // here`,
  { 'child.ts': file('google', bucket('site')) },
);
google(
  'too large a deployment',
  'limit',
  `t.resource('site', 'storage.v1.bucket', { note: 'x'.repeat(1_100_000) }); // here`,
);
google('a misspelt type', 'unknown-type', `t.resource('site', 'storage.v1.buckit'); // here`);
planter('google', 'warning')(
  'a disk with no zone',
  'required-property',
  `t.resource('data', 'compute.v1.disk', { sizeGb: 10 }); // here`,
);
google('an unknown section', 'unknown-key', `${bucket('site')}\nt.output.a.value = 'x'; // here`);
google('a misspelt key of metadata', 'unknown-key', `${bucket('site')}\nsite.metadata.dependOn = ['site']; // here`);
google('an unclosed reference', 'expression-syntax', `${bucket('site')}\n${output("'$(ref.site.name'")}`);
google('an unknown variable in Jinja', 'unknown-reference', output(`t.fn.expr('propertes["a"]')`));
google("Python's function in Jinja", 'unknown-function', output(`t.fn.expr('len("a")')`));
google('an unknown test in Jinja', 'unknown-function', output("t.fn.expr('1 is evn')"));
google(
  'one disk for a list',
  'invalid-value',
  `t.resource('vm', 'compute.v1.instance', {\n  disks: { boot: true }, // here\n});`,
);
google(
  'a refused name around an expression',
  'invalid-name',
  `${bucket('site')}\nsite.name = t.join('Site-', t.fn.env('project')); // here`,
);
google(
  'a parameter that the child lacks',
  'undeclared-parameter',
  `t.nest('child', { parameters: {\n  size: 1, // here\n} });`,
  { 'child.ts': file('google', bucket('site')) },
);
