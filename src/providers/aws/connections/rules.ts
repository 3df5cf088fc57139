// The triggers that are an EventBridge rule: a schedule, or an event pattern.

import { checkOptions, show } from '../../../dsl/definitions/options.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { isMap } from '../../../support/values.js';
import { DELIVERY, PUSHED } from '../model/connections/needs.js';
import type { Context } from './context.js';
import { allowSender, asProperties, type Trigger } from './delivery.js';
import { End } from './end.js';
import { ROLE } from './roles.js';
import { attr, namesIn, ref } from './values.js';

const RULE = 'AWS::Events::Rule';
const SCHEDULE = /^(rate\(\d+ (minute|hour|day)s?|cron\((\S+ +){5}\S+)\)$/;
const TAKEN = ['ScheduleExpression', 'EventPattern', 'EventBusName', 'Targets', 'Id', 'Arn', 'RoleArn'];
const { principal } = PUSHED.rule;

/** The properties of the rule for a schedule or a pattern. Undefined for any other source. */
export function ruleFor(context: Context, from: Value): ValueMap | undefined {
  if (isMap(from) && 'pattern' in from) {
    checkOptions('an event source', from, ['pattern', 'bus']);
    const { pattern = {}, bus } = from;
    const end = bus && (isMap(bus) || context.template.find(bus)) ? new End(context, bus) : undefined;
    if (end && end.kind !== 'bus') throw new SparkleError(`${end} is not an event bus`);
    return { EventPattern: pattern, ...(bus && { EventBusName: end?.identity ?? bus }) };
  }
  if (context.template.find(from)) return undefined;
  if (isArn(from)) {
    const hint = "give the resource itself, or for one of another stack, { type: 'sqs_queue', arn }";
    throw new SparkleError({ message: 'an ARN alone cannot be the source of a trigger', hint });
  }
  if (from instanceof Expression) {
    const isNode = from.term.kind === 'ref' && from.term.target.section === 'Resources';
    return isNode ? undefined : { ScheduleExpression: from };
  }
  if (typeof from !== 'string' || !/[( ]/.test(from)) return undefined;
  if (SCHEDULE.test(from)) return { ScheduleExpression: from };
  const hint = "write 'rate(5 minutes)', or a cron with six fields, such as 'cron(0 8 * * ? *)'";
  throw new SparkleError({ message: `${show(from)} is not a schedule`, hint });
}

/** An expression may give a schedule, so it counts as an ARN only if it is named as one. */
function isArn(value: Value): boolean {
  if (!(value instanceof Expression)) return typeof value === 'string' && value.startsWith('arn:');
  const { term } = value;
  const name = term.kind === 'attr' ? term.attribute : 'output' in term ? term.output : namesIn(value).join();
  return typeof name === 'string' && /((^|_)arn|Arn|ARN)$/.test(name);
}

export function fromRule(source: ValueMap, trigger: Trigger): void {
  const { context, target, arn, add } = trigger;
  const { properties = {}, structs } = context.catalog.spec(RULE) ?? {};
  const rule: ValueMap = { ...source };
  const entry: ValueMap = { Id: 'target', Arn: arn };
  const options = asProperties(trigger.options, { ...properties, ...structs?.Target }, TAKEN);
  for (const [key, value] of Object.entries(options)) (key in properties ? rule : entry)[key] = value;
  if (isMap(entry.Input) || Array.isArray(entry.Input)) entry.Input = JSON.stringify(entry.Input);
  if (target.isFifo()) entry.SqsParameters ??= { MessageGroupId: 'events' };
  if (target.kind === 'machine') entry.RoleArn = attr(addStarterRole(trigger), 'Arn');
  const sourceArn = attr(add('Rule', RULE, { ...rule, Targets: [entry] }), 'Arn');
  if (target.kind !== 'machine') allowSender(trigger, { principal, sourceArn, sourceAccount: ref('AWS::AccountId') });
}

/** No layer can change this role, so it copies the state machine's tags and the permissions boundary of its role. */
function addStarterRole({ context, target, arn, add }: Trigger): string {
  const policy = (rest: ValueMap): ValueMap => ({ Version: '2012-10-17', Statement: [{ Effect: 'Allow', ...rest }] });
  const tags = target.get('Tags');
  const role = context.template.find(namesIn(target.get('RoleArn'), true)[0]) ?? target.resource;
  return add('Role', ROLE, {
    AssumeRolePolicyDocument: policy({ Principal: { Service: principal }, Action: 'sts:AssumeRole' }),
    Policies: [{ PolicyName: 'start', PolicyDocument: policy({ Action: DELIVERY.machine.action, Resource: arn }) }],
    PermissionsBoundary: role?.get(['Properties', 'PermissionsBoundary']),
    Tags: isMap(tags) ? Object.entries(tags).map(([Key, Value]) => ({ Key, Value })) : tags,
  });
}
