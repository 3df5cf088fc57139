import type { Connection } from '../../../dsl/builder/workspace.js';
import { stepsTo } from '../../../dsl/tree/tree.js';
import type { Value } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { type JsonMap, own } from '../../../support/values.js';
import { type Access, POLLED, PUSHED } from '../model/connections/needs.js';
import { withGlobals } from '../model/sam/written.js';
import { conditionsBeyond } from './conditions.js';
import type { Context } from './context.js';
import { allowSender, asProperties, type Trigger } from './delivery.js';
import { End } from './end.js';
import { allow } from './grant.js';
import { fromBucket } from './notifications.js';
import { fromRule, ruleFor } from './rules.js';
import { attr, namesIn, ref, splitAndSelect } from './values.js';

const PAIRS = `a queue, a Kinesis stream or a table triggers a function
a topic or a bucket triggers a function or a queue; a FIFO queue needs a FIFO topic, which feeds only queues
a schedule, such as 'rate(1 hour)', or { pattern } triggers a function, a queue or a state machine`;

export function trigger(context: Context, { from, to, name, options }: Connection): void {
  const { template, conditions } = context;
  const rule = ruleFor(context, from);
  const source = rule ? undefined : new End(context, from);
  const target = new End(context, to);
  const kind = source ? (source.kind ?? '') : 'rule';
  const polled = own<Access>(POLLED, kind);
  const targets = polled ? ['function'] : own<{ to: readonly unknown[] }>(PUSHED, kind)?.to;
  if (!targets?.includes(target.kind) || (source && !polled && mixesFifo(source, target))) {
    throw new SparkleError({ message: `${source ?? 'a rule'} cannot trigger ${target}`, hint: PAIRS });
  }

  const guard = [...(source?.guard ?? conditions.of(namesIn(rule, true))), ...target.guard];
  const words = [source?.label ?? (rule?.EventPattern ? 'Events' : 'Schedule'), target.label];
  const identity = name === undefined ? [source?.identity ?? rule ?? null, target.identity] : undefined;
  const add: Trigger['add'] = (suffix, Type, Properties) => {
    const id = template.nameFor(name === undefined ? words : [name], suffix, identity);
    return template.add(id, { Type, Condition: conditions.anyOf(guard), Properties }).name;
  };
  const made = { context, target, arn: arnToCall(context, target), guard, options, add };
  if (!source) fromRule(rule ?? {}, made);
  else if (polled) fromPolled(source, polled, made);
  else if (source.kind === 'topic') fromTopic(source, made);
  else fromBucket(source, made);
}

/** Whether AWS certainly refuses the pair because only one of them is FIFO. */
function mixesFifo(source: End, target: End): boolean {
  const mayBeFifo = source.kind === 'topic' && (!source.resource || source.get('FifoTopic'));
  return target.isFifo() ? !mayBeFifo : source.isFifo() && target.kind === 'function';
}

/** As with SAM's own events, a function that publishes an alias is called through it. */
function arnToCall({ template }: Context, target: End): Value {
  const Globals = template.tree.read(stepsTo(['Globals']));
  const { AutoPublishAlias } = withGlobals({ Globals } as JsonMap, (target.resource?.get([]) ?? {}) as JsonMap);
  return AutoPublishAlias && target.kind === 'function' ? ref(`${target.label}.Alias`) : target.arn();
}

function fromPolled(source: End, access: Access, { context, target, arn, guard, options, add }: Trigger): void {
  const type = 'AWS::Lambda::EventSourceMapping';
  const ends = { EventSourceArn: source.kind === 'table' ? streamOf(source) : source.arn(), FunctionName: arn };
  const given = asProperties(options, context.catalog.spec(type)?.properties, Object.keys(ends));
  const StartingPosition = source.kind === 'queue' ? undefined : 'TRIM_HORIZON';
  const mapping = add('Mapping', type, { ...ends, StartingPosition, ...given });
  // Lambda tries the role as it makes the mapping.
  const policies = allow(context, { grantee: target, target: source, accesses: [access], arn: ends.EventSourceArn });
  for (const each of policies) context.ordering.wait(mapping, each.policy, conditionsBeyond(each.guard, guard));
}

/** The ARN of a table's stream, which is turned on if it is off. */
function streamOf(table: End): Value {
  const { resource, outside, type } = table;
  if (outside.streamArn) return outside.streamArn;
  if (!resource || type === 'AWS::Serverless::SimpleTable') {
    const hint = resource ? 'declare it as a dynamodb_table' : "give its stream's ARN as streamArn";
    throw new SparkleError({ message: `${table} has no stream that can be turned on here`, hint });
  }
  const path = ['Properties', 'StreamSpecification'];
  if (resource.get(path) === undefined) resource.set(path, { StreamViewType: 'NEW_AND_OLD_IMAGES' });
  return attr(table.label, 'StreamArn');
}

function fromTopic(topic: End, made: Trigger): void {
  const { context, target, arn, options, add } = made;
  const type = 'AWS::SNS::Subscription';
  const ends = { TopicArn: topic.arn(), Protocol: target.kind === 'queue' ? 'sqs' : 'lambda', Endpoint: arn };
  const given = asProperties(options, context.catalog.spec(type)?.properties, Object.keys(ends));
  // A subscription is made in its topic's region, which CloudFormation does not read from the ARN.
  const Region = topic.resource ? undefined : splitAndSelect(ends.TopicArn, ':', 3);
  const subscription = add('Subscription', type, { ...ends, Region, ...given });
  const sourceAccount = topic.resource && ref('AWS::AccountId');
  const policies = allowSender(made, { principal: PUSHED.topic.principal, sourceArn: ends.TopicArn, sourceAccount });
  for (const policy of policies) context.ordering.wait(subscription, policy);
}
