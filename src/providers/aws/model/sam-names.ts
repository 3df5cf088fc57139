// The logical names of the resources that SAM generates, from its documentation and its translator.
import { asMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { samKind, underlyingType, withGlobals } from './serverless.js';

export interface GeneratedResource {
  /** A logical name or a reference such as `Api.Stage`. `*` stands for any text, and `?` for one character. */
  readonly name: string;
  /** Absent if the name may stand for several types. */
  readonly type?: string;
  /** The declared resource that it is generated for. */
  readonly source: string;
}

/** Types by generated name. An empty type is not known. */
type Names = [name: string, type: string][];

const ROLE = 'AWS::IAM::Role';
const PERMISSION = 'AWS::Lambda::Permission';
const QUEUE = 'AWS::SQS::Queue';
const TOPIC = 'AWS::SNS::Topic';
/** The ten digits of a digest. */
const HASH = '?'.repeat(10);

const EVENT_RESOURCES: Record<string, string> = {
  CloudWatchEvent: 'AWS::Events::Rule',
  CloudWatchLogs: 'AWS::Logs::SubscriptionFilter',
  EventBridgeRule: 'AWS::Events::Rule',
  IoTRule: 'AWS::IoT::TopicRule',
  Schedule: 'AWS::Events::Rule',
  ScheduleV2: 'AWS::Scheduler::Schedule',
  SNS: 'AWS::SNS::Subscription',
};
const POLLED_EVENTS = ['DocumentDB', 'DynamoDB', 'Kinesis', 'MQ', 'MSK', 'SelfManagedKafka', 'SQS'];
export const EVENT_TYPES: readonly string[] = [
  ...Object.keys(EVENT_RESOURCES),
  ...POLLED_EVENTS,
  ...['AlexaSkill', 'Api', 'Cognito', 'HttpApi', 'S3'],
];

/** Everything that SAM may generate for these resources of a template. */
export function samResources(template: JsonMap, resources: JsonMap): GeneratedResource[] {
  return Object.entries(resources).flatMap(([source, declaration]) => {
    const resource = asMap(declaration);
    const properties = withGlobals(template, resource);
    const names = [
      ...namesFor(source, samKind(resource.Type), properties),
      ...implicitApis(template, properties, samKind(resource.Type)),
      ...Object.keys(asMap(resource.Connectors)).flatMap((name) => connectorNames(source + name)),
    ];
    return names.map(([name, type]) => ({ name, source, ...(type && { type }) }));
  });
}

function namesFor(id: string, kind: string | undefined, properties: JsonMap): Names {
  switch (kind) {
    case undefined:
    case 'Application':
    case 'SimpleTable':
      return [];
    case 'Function':
      return [...roleNames(id, properties), ...functionNames(id, properties), ...eventNames(id, properties)];
    case 'StateMachine':
      return [
        ...roleNames(id, properties),
        ...aliasNames(id, properties, 'AWS::StepFunctions::StateMachine'),
        ...eventNames(id, properties),
      ];
    case 'Api':
      return restApiNames(id, properties);
    case 'HttpApi':
      return httpApiNames(id, properties);
    case 'LayerVersion':
      return [[id + HASH, 'AWS::Lambda::LayerVersion']];
    case 'Connector':
      return connectorNames(id);
    case 'WebSocketApi':
      return [...httpApiNames(id, properties), [`${id}*`, '']];
    default:
      // A GraphQL API, like any newer type, names all its parts after itself.
      return [[`${id}*`, '']];
  }
}

function when(condition: Json | undefined, ...names: Names): Names {
  return condition === undefined || condition === false ? [] : names;
}

/** A value as part of a logical name. */
function namePart(value: Json | undefined): string {
  return typeof value === 'string' && /^[A-Za-z\d]*$/.test(value) ? value : '*';
}

function roleNames(id: string, { Role }: JsonMap): Names {
  return when(Role === undefined || 'Fn::If' in asMap(Role), [`${id}Role`, ROLE]);
}

function aliasNames(id: string, { AutoPublishAlias }: JsonMap, prefix: string): Names {
  return when(
    AutoPublishAlias,
    [`${id}.Alias`, `${prefix}Alias`],
    [`${id}.Version`, `${prefix}Version`],
    [`${id}Alias${namePart(AutoPublishAlias)}`, `${prefix}Alias`],
    [`${id}Version*`, `${prefix}Version`],
  );
}

function functionNames(id: string, properties: JsonMap): Names {
  return [
    ...aliasNames(id, properties, 'AWS::Lambda::'),
    ...when(
      properties.FunctionUrlConfig,
      [`${id}Url`, 'AWS::Lambda::Url'],
      [`${id}UrlPublicPermissions`, PERMISSION],
      [`${id}URLInvokeAllowPublicAccess`, PERMISSION],
    ),
    ...when(
      properties.DeploymentPreference,
      [`${id}DeploymentGroup`, 'AWS::CodeDeploy::DeploymentGroup'],
      ['ServerlessDeploymentApplication', 'AWS::CodeDeploy::Application'],
      ['CodeDeployServiceRole', ROLE],
    ),
    ...when(
      properties.EventInvokeConfig,
      [`${id}EventInvokeConfig`, 'AWS::Lambda::EventInvokeConfig'],
      [`${id}EventInvokeConfigOn*Queue`, QUEUE],
      [`${id}EventInvokeConfigOn*Topic`, TOPIC],
      [`${id}.DestinationQueue`, QUEUE],
      [`${id}.DestinationTopic`, TOPIC],
    ),
  ];
}

function eventNames(id: string, { Events }: JsonMap): Names {
  return Object.entries(asMap(Events)).flatMap(([name, event]): Names => {
    if (name.startsWith('Fn::')) return [[`${id}*`, '']];
    const { Type, Properties } = asMap(event);
    const { DeadLetterConfig, SqsSubscription } = asMap(Properties);
    const prefix = id + name;
    const main = POLLED_EVENTS.includes(String(Type))
      ? 'AWS::Lambda::EventSourceMapping'
      : own(EVENT_RESOURCES, String(Type));
    return [
      ...when(main, [prefix, main as string]),
      [`${prefix}Permission*`, PERMISSION],
      [`${prefix}Role`, ROLE],
      ...when(
        DeadLetterConfig ?? SqsSubscription,
        [namePart(asMap(DeadLetterConfig).QueueLogicalId ?? `${prefix}Queue`), QUEUE],
        [namePart(asMap(SqsSubscription).QueuePolicyLogicalId ?? `${prefix}QueuePolicy`), 'AWS::SQS::QueuePolicy'],
      ),
      ...when(SqsSubscription, [`${prefix}EventSourceMapping`, 'AWS::Lambda::EventSourceMapping']),
    ];
  });
}

/** An event that names no API is served by one that SAM adds. */
function implicitApis(template: JsonMap, { Events }: JsonMap, kind: string | undefined): Names {
  const events = kind === undefined ? [] : Object.entries(asMap(Events));
  const implicit = (type: string, key: string, id: string, defaults: JsonMap): Names => {
    const isNeeded = events.some(
      ([name, event]) =>
        name.startsWith('Fn::') || (asMap(event).Type === type && !asMap(asMap(event).Properties)[key]),
    );
    const Type = `AWS::Serverless::${type}`;
    const properties = withGlobals(template, { Type, Properties: defaults });
    return isNeeded ? [[id, underlyingType(Type)], ...namesFor(id, type, properties)] : [];
  };
  return [
    ...implicit('Api', 'RestApiId', 'ServerlessRestApi', { StageName: 'Prod' }),
    ...implicit('HttpApi', 'ApiId', 'ServerlessHttpApi', {}),
  ];
}

/** A stage is named after its `StageName` only if that is plain text of letters and digits. */
function stageNames(id: string, name: Json | undefined, type: string): Names {
  const part = namePart(name);
  return [
    [`${id}.Stage`, type],
    [part === '*' ? `${id}Stage*` : `${id}${part}Stage`, type],
    // `AWS::LanguageExtensions` turns a function into text before SAM sees it.
    ...when(typeof name === 'object', [`${id}*Stage`, type]),
  ];
}

function restApiNames(id: string, { StageName, Domain, Auth }: JsonMap): Names {
  const { UsagePlan, Authorizers } = asMap(Auth);
  const owners = asMap(UsagePlan).CreateUsagePlan === 'PER_API' ? [`${id}.`, id] : [`${id}.`, id, 'Serverless'];
  return [
    ...stageNames(id, StageName, 'AWS::ApiGateway::Stage'),
    [`${id}.Deployment`, 'AWS::ApiGateway::Deployment'],
    [`${id}Deployment${HASH}`, 'AWS::ApiGateway::Deployment'],
    ...when(
      Domain,
      [`${id}.DomainName`, 'AWS::ApiGateway::DomainName'],
      [`${id}.DomainNameV2`, 'AWS::ApiGateway::DomainNameV2'],
      ['ApiGatewayDomainName*', ''],
      [`${id}*BasePathMapping`, ''],
      ['*DomainNameAccessAssociation*', 'AWS::ApiGateway::DomainNameAccessAssociation'],
      ['RecordSetGroup*', 'AWS::Route53::RecordSetGroup'],
    ),
    ...['UsagePlan', 'UsagePlanKey', 'ApiKey'].flatMap((part) =>
      owners.flatMap((owner) => when(UsagePlan, [owner + part, `AWS::ApiGateway::${part}`])),
    ),
    ...when(Authorizers, [`${id}*AuthorizerPermission`, PERMISSION]),
  ];
}

function httpApiNames(id: string, { StageName = '$default', Domain, Auth }: JsonMap): Names {
  const type = 'AWS::ApiGatewayV2::Stage';
  return [
    ...stageNames(id, StageName === '$default' ? 'ApiGatewayDefault' : StageName, type),
    ...when(
      Domain,
      [`${id}.DomainName`, 'AWS::ApiGatewayV2::DomainName'],
      ['ApiGatewayDomainNameV2*', 'AWS::ApiGatewayV2::DomainName'],
      [`${id}*ApiMapping`, 'AWS::ApiGatewayV2::ApiMapping'],
      ['RecordSetGroup*', 'AWS::Route53::RecordSetGroup'],
    ),
    ...when(Auth, [`${id}*AuthorizerPermission`, PERMISSION]),
  ];
}

function connectorNames(id: string): Names {
  return [
    [`${id}*Policy*`, ''],
    [`${id}*LambdaPermission*`, PERMISSION],
  ];
}
