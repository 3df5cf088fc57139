// The events of functions and state machines.

import { asList, asMap, isMap, type Json, type JsonMap, own, put } from '../../../../support/values.js';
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
import { allow, type SamEvent, startingRole, type Target } from './event-target.js';
import type { Source } from './expansion.js';
import { Role, senderPolicy } from './policies.js';
import { expandPolled, POLLED_EVENTS } from './polled-events.js';
import { httpRoute, IMPLICIT_APIS, restRoute } from './route-events.js';
import { overlaid } from './written.js';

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

function addQueuePolicy(source: Source, id: Json, Principal: Draft, sender: Draft, queue: JsonMap): void {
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
    addQueuePolicy(source, `${id}QueuePolicy`, { Service: 'events.amazonaws.com' }, attribute(id), queue);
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
  addQueuePolicy(source, queue.QueuePolicyLogicalId ?? `${id}QueuePolicy`, '*', Topic, queue);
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
