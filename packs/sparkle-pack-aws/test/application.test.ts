import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compile, template } from 'sparkleformation';
import { compileTemplate } from 'sparkleformation/testing';
import { describe, expect, it } from 'vitest';
import { project, templateFile } from '../../../test/helpers/project.js';
import { unzip } from '../../../test/helpers/zip.js';
import { everything, handler, issuer, options } from './everything.js';

const make = (body) => compileTemplate(template('main', body), options);
const propertiesOf = (stack, type) => stack.resources(`AWS::${type}`).map(({ properties }) => properties);
const api = (config) => (t) => t.dynamic('routed_api', 'http', { routes: { 'GET /': handler(t) }, ...config(t) });

it('the blocks validate, and keep their logical names', async () => {
  const stack = await compileTemplate(everything, options);
  expect([...stack.warnings, ...(await stack.validate())]).toEqual([]);
  const names = stack.resources().map(({ name }) => name);
  await expect(`${names.sort().join('\n')}\n`).toMatchFileSnapshot('golden/application.txt');
});

it.for([
  ['zoned_vpc', {}, 'ItEc2Vpc'],
  ['private_bucket', {}, 'ItS3Bucket'],
  ['reliable_queue', {}, 'ItSqsQueue'],
  ['logged_function', { code: { zipFile: '//' }, runtime: 'nodejs24.x' }, 'ItLambdaFunction'],
  ['managed_database', { vpcId: 'vpc', subnetIds: [] }, 'ItRdsDbInstance'],
  ['keyed_table', { key: 'id' }, 'ItDynamodbTable'],
  ['metric_alarm', { namespace: 'Shop', metric: 'Refunds' }, 'ItCloudwatchAlarm'],
  ['static_site', { source: 'fixtures/site' }, 'ItCloudfrontDistribution'],
])('%s has a main', async ([which, config, name]) => {
  const stack = await make((t) => t.outputs.it({ value: t.ref(t.dynamic(which, 'it', config)) }));
  expect(stack.template.Outputs.It.Value).toEqual({ Ref: name });
});

it('a web_service is granted access through its task', async () => {
  const stack = await make((t) => {
    const where = { vpcId: 'vpc', subnetIds: [], balancerSubnetIds: [], allowedCidr: '10.0.0.0/16' };
    const service = t.dynamic('web_service', 'web', { ...where, image: 'app:1' });
    t.grant(service, 'read', t.dynamic('private_bucket', 'files'), { env: 'FILES' });
  });
  stack.hasResource('AWS::IAM::Policy', { Roles: [{ Ref: 'WebTaskIamRole' }] });
  stack.hasResource('AWS::ECS::TaskDefinition', { ContainerDefinitions: [{ Environment: [{ Name: 'FILES' }] }] });
});

it('a keyed_table defines each key once', async () => {
  const at = { name: 'at', type: 'number' };
  const indexes = {
    byOwner: { key: 'owner', sortKey: at, attributes: ['total'] },
    byTime: { key: at, attributes: 'keys' },
  };
  const stack = await make((t) =>
    t.dynamic('keyed_table', 'orders', { key: 'id', sortKey: at, indexes, expiry: 'ends' }),
  );
  expect(propertiesOf(stack, 'DynamoDB::Table')).toMatchObject([
    {
      KeySchema: [
        { AttributeName: 'id', KeyType: 'HASH' },
        { AttributeName: 'at', KeyType: 'RANGE' },
      ],
      AttributeDefinitions: [{ AttributeType: 'S' }, { AttributeType: 'N' }, { AttributeName: 'owner' }],
      GlobalSecondaryIndexes: [
        { IndexName: 'byOwner', Projection: { ProjectionType: 'INCLUDE', NonKeyAttributes: ['total'] } },
        { IndexName: 'byTime', Projection: { ProjectionType: 'KEYS_ONLY' } },
      ],
      TimeToLiveSpecification: { AttributeName: 'ends', Enabled: true },
      PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
    },
  ]);
});

it("a path is relative to the caller's file, and hidden files are not published", async () => {
  const baseDirectory = project({
    'sparkleformation/deep/main.ts': templateFile(`
      t.dynamic('bundled_function', 'api', { entry: '../../src/api.ts', handler: 'main', timeout: 9, memory: 256 });
      t.dynamic('static_site', 'site', { source: '../../public', exclude: ['*.map'] });`),
    'src/api.ts': "import { S3 } from '@aws-sdk/client-s3'; export const main = () => new S3();",
    ...Object.fromEntries(['index.html', '.env', 'a.map', '.well-known/a.txt'].map((name) => [`public/${name}`, ''])),
  });
  const { document, assets } = await compile('main', {
    baseDirectory,
    sparklePack: fileURLToPath(new URL('..', import.meta.url)),
  });
  expect(document.Resources.ApiLambdaFunction.Properties).toMatchObject({
    Handler: 'index.main',
    Timeout: 9,
    MemorySize: 256,
  });
  const archive = join(baseDirectory, 'site.zip');
  await assets.find(({ source }) => source.endsWith('public')).write(archive);
  expect(Object.keys(unzip(readFileSync(archive))).sort()).toEqual(['.well-known/a.txt', 'index.html']);
});

describe('a routed_api', () => {
  const authorizationOf = async (config) => {
    const routes = propertiesOf(await make(api(config)), 'ApiGatewayV2::Route');
    return Object.fromEntries(routes.map(({ RouteKey, AuthorizationType }) => [RouteKey, AuthorizationType]));
  };

  it('puts every route behind a sole authorizer, unless the route says otherwise', async () => {
    const config = (t) => ({
      authorizers: { users: issuer },
      routes: {
        'GET /a-b': handler(t),
        'GET /a/b': { to: handler(t), authorizer: 'none' },
        $default: { to: 'apiLambdaFunction', authorizer: 'iam' },
      },
    });
    expect(await authorizationOf(config)).toEqual({ 'GET /a-b': 'JWT', 'GET /a/b': 'NONE', $default: 'AWS_IAM' });
  });

  it('has one integration and one permission for each function, and logs its requests', async () => {
    const stack = await make(
      api((t) => ({ routes: { 'GET /': handler(t), 'POST /': handler(t) }, cors: ['https://a.example'] })),
    );
    stack.hasResourceCount('AWS::ApiGatewayV2::Integration', 1);
    expect(JSON.stringify(propertiesOf(stack, 'Lambda::Permission'))).toMatch(
      /^\[\{[^\n]*HttpApiGatewayV2Api[^\n]*\}\]$/,
    );
    stack.hasResourceCount('AWS::Lambda::Permission', 1);
    stack.hasResource('AWS::ApiGatewayV2::Api', { CorsConfiguration: { AllowMethods: ['GET', 'POST'] } });
    stack.hasResource('AWS::ApiGatewayV2::Stage', {
      AccessLogSettings: { DestinationArn: { 'Fn::GetAtt': ['HttpAccessLogsLogGroup', 'Arn'] } },
    });
  });

  it('shares nothing with a site of the same name', async () => {
    const domain = (name) => ({ name, hostedZoneId: 'Z1' });
    const stack = await make((t) => {
      t.dynamic('static_site', 'http', { source: 'fixtures/site', domain: domain('example.com') });
      api(() => ({ domain: domain('api.example.com') }))(t);
    });
    stack.hasResourceCount('AWS::CertificateManager::Certificate', 2);
    stack.hasResourceCount('AWS::Route53::RecordSet', 3);
  });

  it('shares nothing with an API whose names run together with its own', async () => {
    const stack = await make((t) => {
      const routes = (name) => ({ 'GET /': t.dynamic('lambda_function', name) });
      t.dynamic('routed_api', 'shop', { routes: routes('admin_users') });
      t.dynamic('routed_api', 'shop_admin', { routes: routes('users') });
    });
    stack.hasResourceCount('AWS::ApiGatewayV2::Integration', 2);
    stack.hasResourceCount('AWS::Lambda::Permission', 2);
  });

  it('keeps a route when its variable is renamed', async () => {
    const nameOf = async (key) =>
      (await make(api((t) => ({ routes: { [key]: handler(t) } })))).resources('AWS::ApiGatewayV2::Route')[0].name;
    expect(await nameOf('GET /a/{orderId}')).toBe(await nameOf('GET /a/{id}'));
    expect(await nameOf('GET /a/{id+}')).not.toBe(await nameOf('GET /a/{id}'));
  });

  it('with a domain is served there alone', async () => {
    const stack = await make(api(() => ({ domain: { name: 'api.example.com', hostedZoneId: 'Z1' } })));
    stack.hasResource('AWS::ApiGatewayV2::Api', { DisableExecuteApiEndpoint: true });
    stack.hasResource('AWS::CertificateManager::Certificate', { ValidationMethod: 'DNS' });
    stack.hasResource('AWS::Route53::RecordSet', { Name: 'api.example.com', Type: 'A' });
  });
});

it("routes and alarms follow a function's condition", async () => {
  const stack = await make((t) => {
    api(() => ({}))(t);
    t.dynamic('metric_alarm', 'errors', { on: handler(t), metric: 'Errors' });
    t.conditions.isHere = t.fn.equals(t.fn.region, 'eu-west-1');
    handler(t).condition = 'isHere';
  });
  const guarded = stack.resources().filter(({ body }) => body.Condition === 'IsHere');
  expect(guarded.map(({ type }) => type.split('::').at(-1)).sort()).toEqual([
    'Alarm',
    'Function',
    'Integration',
    'Permission',
    'Route',
  ]);
});

const balancer = (type) => (t) => t.resource('front', 'AWS::ElasticLoadBalancingV2::LoadBalancer', { type });

it.for([
  [handler, { metric: 'Errors' }, { Namespace: 'AWS/Lambda', Statistic: 'Sum', TreatMissingData: 'notBreaching' }],
  [handler, { metric: 'Duration', statistic: 'p99', threshold: 900 }, { ExtendedStatistic: 'p99', Threshold: 900 }],
  [(t) => t.dynamic('rds_db_instance', 'db'), { metric: 'ReplicaLag' }, { Statistic: 'Maximum' }],
  [balancer(undefined), { metric: 'ProcessedBytes' }, { Namespace: 'AWS/ApplicationELB' }],
  [balancer('network'), { metric: 'ProcessedBytes' }, { Namespace: 'AWS/NetworkELB' }],
  [balancer('gateway'), { metric: 'ProcessedBytes' }, { Namespace: 'AWS/GatewayELB' }],
  [handler, { metric: 'Invocations', comparison: 'below' }, { TreatMissingData: 'breaching' }],
  [
    (t) => t.dynamic('reliable_queue', 'jobs'),
    { metric: 'ApproximateAgeOfOldestMessage' },
    {
      Statistic: 'Maximum',
      Dimensions: [{ Name: 'QueueName', Value: { 'Fn::GetAtt': ['JobsSqsQueue', 'QueueName'] } }],
    },
  ],
])('a metric_alarm %#', async ([on, config, expected]) => {
  const stack = await make((t) =>
    t.dynamic('metric_alarm', 'it', { on: on(t), notify: [t.dynamic('sns_topic', 'ops'), 'arn:a'], ...config }),
  );
  stack.hasResource('AWS::CloudWatch::Alarm', { ...expected, AlarmActions: [{ Ref: 'OpsSnsTopic' }, 'arn:a'] });
});

describe('a static_site', () => {
  it('has a private bucket, whose one policy lets only its distribution read', async () => {
    const stack = await make((t) => t.dynamic('static_site', 'site', { source: 'fixtures/site', singlePage: true }));
    stack.hasResource('AWS::S3::Bucket', { PublicAccessBlockConfiguration: { BlockPublicPolicy: true } });
    const [{ PolicyDocument }, second] = propertiesOf(stack, 'S3::BucketPolicy');
    expect(second).toBeUndefined();
    expect(PolicyDocument.Statement).toMatchObject([
      { Effect: 'Deny' },
      { Action: 's3:GetObject', Condition: { ArnEquals: {} } },
    ]);
    stack.hasResource('AWS::CloudFront::Distribution', {
      DistributionConfig: {
        DefaultCacheBehavior: { ViewerProtocolPolicy: 'redirect-to-https' },
        CustomErrorResponses: [{ ResponseCode: 200, ResponsePagePath: '/index.html' }],
      },
    });
  });

  it('keeps its content with its bucket', async () => {
    const stack = await make((t) =>
      t.dynamic('static_site', 'site', { source: 'fixtures/site' }).bucket({ deletionPolicy: 'Retain' }),
    );
    expect(stack.resource('SiteContent').body.DeletionPolicy).toBe('Retain');
  });
});

const block = (which, config) => (t) => t.dynamic(which, 'it', config);

it.for([
  [block('keyed_table', { key: 'id', indexes: { a: { key: { name: 'id', type: 'number' } } } }), 'two types'],
  [block('keyed_table', { key: { name: 'id', type: 'S' } }), 'string, number, binary'],
  [block('keyed_table', { key: 'id', indexes: { a: { sortkey: 'b' } } }), "the index 'a' has no key 'sortkey'"],
  [block('bundled_function', { entry: 'nowhere.ts' }), /'nowhere.ts' does not exist\s+\S*application.test.ts/],
  [block('metric_alarm', { metric: 'Errors', on: 'nothing' }), 'on takes a resource'],
  [block('metric_alarm', { metric: 'Errors' }), 'needs on, or a namespace'],
  [block('static_site', { source: '.', singlePage: true, notFound: 'a' }), 'not both'],
  [api((t) => ({ routes: { 'GET /{a}': handler(t), 'GET /{b}': handler(t) } })), 'match the same requests'],
  [api((t) => ({ routes: { 'get /': handler(t) } })), "not 'get /'"],
  [api((t) => ({ routes: { 'GET /': t.dynamic('sqs_queue', 'a') } })), 'takes a function'],
  [api(() => ({ authorizers: { a: issuer, b: issuer } })), 'one of the authorizers none, iam, a, b'],
  [api((t) => ({ routes: { 'GET /': { to: handler(t), scopes: ['a'] } } })), 'only a JWT authorizer'],
  [api(() => ({ cors: { origins: ['*'], credentials: true } })), 'list the origins'],
  [api(() => ({ domain: { name: 'a.example.com' } })), 'needs a certificateArn'],
])('refuses a wrong config: %$', async ([body, message]) => await expect(make(body)).rejects.toThrow(message));
