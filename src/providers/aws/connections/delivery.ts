// What every kind of trigger shares.

import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { fold, suggest } from '../../../support/names.js';
import { DELIVERY, PUSHED } from '../model/connections/needs.js';
import type { Guard } from './conditions.js';
import type { Context } from './context.js';
import type { End } from './end.js';
import type { Sender } from './queue-policies.js';

/** One call of `t.trigger`. */
export interface Trigger {
  readonly context: Context;
  readonly target: End;
  /** What is invoked or sent to. */
  readonly arn: Value;
  readonly guard: Guard;
  readonly options: ValueMap;
  /** Declares one of its resources, and gives the logical name. */
  add(suffix: string, type: string, properties: Readonly<Record<string, Value | undefined>>): string;
}

/** Lets a service reach a function or a queue. Gives the logical names of the permission or policies. */
export function allowSender({ context, target, arn, guard, add }: Trigger, sender: Sender): string[] {
  if (target.kind === 'queue') return context.queuePolicies.allow(target, sender, guard);
  const permission = add('Permission', 'AWS::Lambda::Permission', {
    Action: DELIVERY.function.action,
    FunctionName: arn,
    Principal: sender.principal,
    SourceArn: sender.sourceArn,
    // Only a bucket's ARN has no account in it.
    SourceAccount: sender.principal === PUSHED.bucket.principal ? sender.sourceAccount : undefined,
  });
  return [permission];
}

/** The options, as properties in their final spelling. `taken` are the properties that the two ends decide. */
export function asProperties(options: ValueMap, properties: object = {}, taken: readonly string[]): ValueMap {
  const known = Object.keys(properties).filter((key) => !taken.includes(key));
  const spelled = Object.entries(options).map(([typed, value]) => {
    const key = known.find((each) => fold(each) === fold(typed));
    if (key !== undefined) return [key, value];
    const offered = known.map((each) => each.replace(/^./, (first) => first.toLowerCase()));
    throw new SparkleError({ message: `this trigger has no option '${typed}'`, hint: suggest(typed, offered) });
  });
  return Object.fromEntries(spelled);
}
