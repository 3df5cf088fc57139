// The events of functions and state machines.

import { asList, asMap, isMap, type Json, type JsonMap, own, put } from '../../../../support/values.js';
import { resolvedText } from '../../../../values/marks.js';
import {
  arn,
  attribute,
  type Draft,
  type DraftMap,
  finished,
  idIn,
  ifSet,
  isSet,
  omit,
  onlyIf,
  pick,
  ref,
} from './drafts.js';
import { REVISION, type Source } from './expansion.js';
import { permit, Role, senderPolicy } from './policies.js';
import { expandPolled, POLLED_EVENTS } from './polled-events.js';
import { overlaid } from './written.js';

/** What an event invokes: a function, a state machine, or the alias of either. */
export interface Target {
  readonly id: string;
  readonly arn: Json;
  /** A function's name and role. A state machine is started through a role for each event instead. */
  readonly name?: Json;
  readonly role?: Role;
}

export interface SamEvent {
  readonly source: Source;
  readonly target: Target;
  /** The source's ID and the event's name. */
  readonly id: string;
  readonly type: string;
  readonly properties: JsonMap;
}

export const IMPLICIT_APIS = { Api: 'ServerlessRestApi', HttpApi: 'ServerlessHttpApi' } as const;

const EVENTS: Record<string, (event: SamEvent) => unknown> = {
  AlexaSkill: (event) =>
    allow(event, '', { Principal: 'alexa-appkit.amazon.com', EventSourceToken: event.properties.SkillId }),
  Api: restRoute,
  CloudWatchEvent: rule,
  CloudWatchLogs: logFilter,
  Cognito: userPoolTrigger,
  EventBridgeRule: rule,
  HttpApi: httpRoute,
  IoTRule: topicRule,
  S3: bucketNotification,
  Schedule: rule,
  ScheduleV2: schedule,
  SNS: subscription,
  ...Object.fromEntries(POLLED_EVENTS.map((type) => [type, expandPolled])),
};

export const EVENT_TYPES: readonly string[] = Object.keys(EVENTS);

export function expandEvents(source: Source, target: Target): void {
  for (const [name, event] of Object.entries(asMap(source.properties.Events))) {
    const { Type: type, Properties } = asMap(event);
    const expand = typeof type === 'string' && own(EVENTS, type);
    if (expand) expand({ source, target, id: source.id + name, type, properties: asMap(Properties) });
    else {
      // An include, or a choice that is still open, may hold any events.
      const prefixes = [name.startsWith('Fn::') ? source.id : source.id + name, ...Object.values(IMPLICIT_APIS)];
      for (const prefix of prefixes) source.alsoNamed(`${prefix}*`);
    }
  }
}

function allow(
  { source, id, target }: SamEvent,
  service: string,
  limits: DraftMap,
  name: string = `${id}Permission`,
): string {
  return permit(source, name, service, { FunctionName: target.name, ...limits });
}

/** Generates the role through which a service starts a state machine, and gives its ARN. */
function startingRole({ source, id, target }: SamEvent, service: string): Json {
  const role = new Role(service).allowDelivery(`${id}Role`, 'StartExecution', target.arn);
  return role.write(source, `${id}Role`, pick(source.properties, 'PermissionsBoundary'));
}

function letSend(source: Source, id: Json, Principal: Draft, sender: Draft, queue: JsonMap): void {
  const PolicyDocument = senderPolicy('sqs:SendMessage', queue.QueueArn, Principal, sender);
  source.add(String(id), 'AWS::SQS::QueuePolicy', { PolicyDocument, Queues: [queue.QueueUrl] });
}

function addQueue(source: Source, id: Json, properties?: DraftMap): JsonMap {
  const queue = source.add(String(id), 'AWS::SQS::Queue', properties);
  return { QueueArn: attribute(queue), QueueUrl: ref(queue) };
}

/** The ARN of an event's dead-letter queue, which SAM generates if none is given. */
function deadLetterQueue({ source, id, type, properties }: SamEvent): Json | undefined {
  const { Arn, QueueLogicalId } = asMap(properties.DeadLetterConfig);
  if (Arn || !isSet(properties.DeadLetterConfig)) return Arn;
  const queue = addQueue(source, typeof QueueLogicalId === 'string' ? QueueLogicalId : `${id}Queue`);
  if (type !== 'ScheduleV2')
    letSend(source, `${id}QueuePolicy`, { Service: 'events.amazonaws.com' }, attribute(id), queue);
  return queue.QueueArn;
}

function rule(event: SamEvent): void {
  const { source, id, type, properties, target } = event;
  const { Enabled, RoleArn, State, Target } = properties;
  const suffix = target.role ? 'LambdaTarget' : 'StepFunctionsTarget';
  const delivery = {
    ...pick(properties, 'Input InputPath InputTransformer RetryPolicy'),
    Arn: target.arn,
    Id: asMap(Target).Id ?? id.slice(0, 64 - suffix.length) + suffix,
    RoleArn: target.role ? undefined : (RoleArn ?? startingRole(event, 'events')),
    DeadLetterConfig: ifSet({ Arn: deadLetterQueue(event) }),
  };
  const passed =
    type === 'Schedule'
      ? 'ScheduleExpression=Schedule Name Description'
      : 'EventPattern=Pattern Name=RuleName EventBusName';
  source.add(id, 'AWS::Events::Rule', {
    ...pick(properties, passed),
    // SAM does not evaluate `Enabled`: any expression counts as true.
    State: Enabled === undefined ? State : Enabled ? 'ENABLED' : 'DISABLED',
    Targets: [delivery],
  });
  if (target.role) allow(event, 'events', { SourceArn: attribute(id) });
}

function schedule(event: SamEvent): void {
  const { source, id, properties, target } = event;
  const queue = deadLetterQueue(event);
  const role = new Role('scheduler').allowDelivery(id, target.role ? 'Lambda' : 'StartExecution', target.arn);
  role.allowDelivery(id, 'SQS', queue);
  const RoleArn = properties.RoleArn ?? role.write(source, `${id}Role`, pick(properties, 'PermissionsBoundary'));
  source.add(id, 'AWS::Scheduler::Schedule', {
    Name: properties.OmitName ? undefined : id,
    FlexibleTimeWindow: { Mode: 'OFF' },
    ...omit(properties, 'DeadLetterConfig Input OmitName PermissionsBoundary RetryPolicy RoleArn'),
    Target: {
      ...pick(properties, 'Input RetryPolicy'),
      Arn: target.arn,
      RoleArn,
      DeadLetterConfig: ifSet({ Arn: queue }),
    },
  });
}

function subscription(event: SamEvent): void {
  const { source, id, properties, target } = event;
  const { SqsSubscription, Topic } = properties;
  const subscribe = (Protocol: string, Endpoint: Draft): string =>
    source.add(id, 'AWS::SNS::Subscription', {
      ...omit(properties, 'SqsSubscription Topic'),
      TopicArn: Topic,
      Protocol,
      Endpoint,
    });
  if (!isSet(SqsSubscription)) {
    subscribe('lambda', target.arn);
    allow(event, 'sns', { SourceArn: Topic });
    return;
  }
  const topic = asMap(asMap(own(source.expansion.resources, idIn(Topic) ?? '')).Properties);
  const FifoQueue = ifSet(source.expansion.read(topic.FifoTopic));
  const queue = isMap(SqsSubscription) ? SqsSubscription : addQueue(source, `${id}Queue`, { FifoQueue });
  subscribe('sqs', queue.QueueArn);
  letSend(source, queue.QueuePolicyLogicalId ?? `${id}QueuePolicy`, '*', Topic, queue);
  const polled = finished({ Queue: queue.QueueArn, BatchSize: queue.BatchSize ?? 10, Enabled: true });
  expandPolled({ ...event, id: `${id}EventSourceMapping`, type: 'SQS', properties: polled });
}

function logFilter(event: SamEvent): void {
  const { source, id, properties, target } = event;
  const permission = allow(event, 'logs', { SourceArn: arn('logs:log-group:<LogGroupName>:*', properties) });
  source.add(
    id,
    'AWS::Logs::SubscriptionFilter',
    { ...properties, DestinationArn: target.arn },
    { DependsOn: [permission] },
  );
}

function topicRule(event: SamEvent): void {
  const { source, id, properties, target } = event;
  const Actions = [{ Lambda: { FunctionArn: target.arn } }];
  source.add(id, 'AWS::IoT::TopicRule', { TopicRulePayload: { ...properties, RuleDisabled: false, Actions } });
  allow(event, 'iot', { SourceArn: arn('iot:rule/<Rule>', { Rule: ref(id) }), SourceAccount: ref('AWS::AccountId') });
}

/** Adds to a resource that the template declares itself. */
function amend({ expansion }: Source, reference: Json | undefined, addition: DraftMap): void {
  const id = idIn(reference) ?? '';
  const declared = own(expansion.resources, id);
  if (!isMap(declared)) return;
  const DependsOn = addition.DependsOn && asList(declared.DependsOn);
  put(
    expansion.resources,
    id,
    overlaid(finished({ ...declared, ...(DependsOn && { DependsOn }) }), finished(addition)),
  );
}

function bucketNotification(event: SamEvent): void {
  const { source, properties, target } = event;
  const { Condition } = source.inherited;
  const permission = allow(event, 's3', { SourceAccount: ref('AWS::AccountId') });
  const LambdaConfigurations = asList(properties.Events).map((Event) =>
    onlyIf(Condition, { Function: target.arn, Filter: properties.Filter, Event }),
  );
  // `DependsOn` cannot be conditional, so SAM has the bucket wait through a tag.
  const Value = { 'Fn::If': [Condition, ref(permission), 'no dependency'] };
  const Tags = Condition && [{ Key: `sam:ConditionalDependsOn:${permission}`, Value }];
  amend(source, properties.Bucket, {
    DependsOn: Condition ? undefined : [permission],
    Properties: { NotificationConfiguration: { LambdaConfigurations }, Tags },
  });
}

function userPoolTrigger(event: SamEvent): void {
  const { source, properties, target } = event;
  const pool = idIn(properties.UserPool);
  allow(event, 'cognito-idp', { SourceArn: pool && attribute(pool) }, `${target.id}CognitoPermission`);
  const triggers = asList(properties.Trigger).filter((trigger) => typeof trigger === 'string');
  const LambdaConfig = Object.fromEntries(triggers.map((trigger) => [trigger, target.arn]));
  amend(source, properties.UserPool, { Properties: { LambdaConfig } });
}

/** Records a route for its API. Gives the API's ID, and the ARN by which a permission names the route. */
function addRoute({ source, type, properties, target }: SamEvent, key: string): { api: string; SourceArn: Draft } {
  const written = properties[key] ?? ref(IMPLICIT_APIS[type as keyof typeof IMPLICIT_APIS]);
  const api = typeof written === 'string' ? written : (idIn(written) ?? '');
  const { expansion } = source;
  const text = (value: Json | undefined, absent: string): string => resolvedText(expansion.read(value) ?? absent);
  const [method, path] = [text(properties.Method, 'any').toUpperCase(), text(properties.Path, '$default')];
  const { routes } = expansion;
  const route = { source, key: `${method} ${path}`, event: omit(properties, key), target: target.arn };
  routes.set(api, [...(routes.get(api) ?? []), route]);
  const pattern = path === '$default' ? '' : path.replace(/(?<=.)\/$/, '').replace(/\{[\w.-]+\+?\}/g, '*');
  const Route = `${method === 'ANY' ? '*' : method}${pattern}`;
  return { api, SourceArn: arn('execute-api:<Api>/*/<Route>', { Api: written, Route }) };
}

function restRoute(event: SamEvent): void {
  const { source, id, target } = event;
  const { api, SourceArn } = addRoute(event, 'RestApiId');
  if (!target.role) return void startingRole(event, 'apigateway');
  const declared = own(asMap(source.expansion.template.Resources), api);
  const written = api === IMPLICIT_APIS.Api ? 'Prod' : source.expansion.propertiesOf(asMap(declared)).StageName;
  const stage = typeof written === 'string' ? written : 'Stage';
  const isPlain = /^[A-Za-z\d]+$/.test(stage);
  const name = isPlain ? `${id}Permission${stage}` : source.hashedId(`${id}Permission`, stage);
  permit(source, name, 'apigateway', { FunctionName: target.name, SourceArn }, isPlain ? {} : { [REVISION]: stage });
  if (stage !== written) source.alsoNamed(`${id}Permission*`, name);
}

function httpRoute(event: SamEvent): void {
  const { source, target } = event;
  const { api, SourceArn } = addRoute(event, 'ApiId');
  // The permission of a function's default route covers its other routes. SAM takes events in the order of their paths.
  const isDefault = (other: Json): boolean => {
    const { Path = '$default', Method = 'any', ApiId = ref(IMPLICIT_APIS.HttpApi) } = asMap(asMap(other).Properties);
    const isAny = typeof Method === 'string' && /^(any|x-amazon-apigateway-any-method)$/i.test(Method);
    return asMap(other).Type === 'HttpApi' && Path === '$default' && isAny && (idIn(ApiId) ?? ApiId) === api;
  };
  const hasDefault = target.id === source.id && Object.values(asMap(source.properties.Events)).some(isDefault);
  if (!hasDefault || (event.properties.Path ?? '$default') === '$default') allow(event, 'apigateway', { SourceArn });
}
