// The triggers that are a bucket's notifications.

import { checkOptions, show } from '../../../dsl/definitions/options.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { asList, asMap, dig } from '../../../support/values.js';
import { PUSHED } from '../model/connections/needs.js';
import { conditionsBeyond } from './conditions.js';
import { allowSender, type Trigger } from './delivery.js';
import type { End } from './end.js';
import { ref } from './values.js';

const NOTIFICATIONS = ['Properties', 'NotificationConfiguration'];

export function fromBucket(bucket: End, trigger: Trigger): void {
  const { context, target, arn, options } = trigger;
  const { template, conditions, ordering } = context;
  const { resource } = bucket;
  if (!resource) {
    const hint = "trigger from the bucket's own stack, or turn on its EventBridge events and use { pattern }";
    throw new SparkleError({ message: "a bucket's notifications cannot be set from another stack", hint });
  }
  checkOptions('t.trigger from a bucket', options, ['events', 'prefix', 'suffix', 'name']);
  const { events = 's3:ObjectCreated:*' } = options;
  const Rules = ['prefix', 'suffix'].flatMap((Name) => (options[Name] ? { Name, Value: options[Name] } : []));
  const [list, key] = target.kind === 'queue' ? ['QueueConfigurations', 'Queue'] : ['LambdaConfigurations', 'Function'];
  const guard = conditionsBeyond(target.guard, bucket.guard);

  for (const Event of asList(events).length > 0 ? asList(events) : ['']) {
    if (typeof Event === 'string' && !/^s3:[A-Z]\w+(:[\w*]+)?$/.test(Event)) {
      const hint = "use S3's names, such as 's3:ObjectCreated:*' and 's3:ObjectRemoved:*'";
      throw new SparkleError({ message: `a bucket has no event ${show(Event)}`, hint });
    }
    const entry = conditions.guarded(guard, {
      Event,
      [key]: arn,
      ...(Rules.length > 0 && { Filter: { S3Key: { Rules } } }),
    });
    const others = Object.values(asMap(resource.get(NOTIFICATIONS))).flatMap((each) => asList(each));
    if (others.some((other) => template.isSame(other, entry))) continue;
    if (others.some((other) => overlap(asMap(other), asMap(entry)))) {
      const message = `${bucket.label} already sends ${Event} for these objects, and S3 refuses a second target`;
      throw new SparkleError({ message, hint: 'give each its own prefix or suffix, or use { pattern } for both' });
    }
    resource.append([...NOTIFICATIONS, list], [entry]);
  }
  // S3 tries each target as it makes the bucket, so the permission comes first and cannot refer to the bucket.
  const sender = { ...PUSHED.bucket, sourceArn: bucket.fixedName()?.arn, sourceAccount: ref('AWS::AccountId') };
  for (const policy of allowSender(trigger, sender)) ordering.wait(bucket.label, policy, guard);
}

/** Whether one event on one object certainly matches both notifications. */
function overlap(first: ValueMap, second: ValueMap): boolean {
  const others = prefixesOf(second);
  return prefixesOf(first).every((a, index) => {
    const b = others[index];
    return typeof a === 'string' && typeof b === 'string' && (a.startsWith(b) || b.startsWith(a));
  });
}

/** A notification's event, key prefix and reversed key suffix, so that all three can be compared as prefixes. */
function prefixesOf({ Event, Filter }: ValueMap): unknown[] {
  const rules = asList(dig<Value>(Filter, ['S3Key', 'Rules']) ?? Filter).map(asMap<Value>);
  if (typeof Event !== 'string' || rules.some(({ Name }) => typeof Name !== 'string')) return [undefined];
  const [prefix, suffix] = [/prefix/i, /suffix/i].map(
    (name) => rules.find(({ Name }) => name.test(String(Name)))?.Value ?? '',
  );
  return [`${Event};`.replace('*;', ''), prefix, typeof suffix === 'string' && [...suffix].reverse().join('')];
}
