import type { ResourceEditor } from '../../../dsl/dialect/dialect.js';
import type { Origin } from '../../../dsl/origin.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { asList, asMap, isMap } from '../../../support/values.js';
import { DELIVERY } from '../model/connections/needs.js';
import { conditionsBeyond, type Guard } from './conditions.js';
import type { End, Scope } from './end.js';
import { isManagedByAws, type Key, keysOf } from './keys.js';
import { queuesWithSamPolicies } from './sam-policies.js';
import { call, namesIn, ref } from './values.js';

/** The policy of a key that is given none. It leaves access to IAM. */
const DEFAULT_KEY_POLICY = {
  Version: '2012-10-17',
  Statement: [
    {
      Effect: 'Allow',
      Principal: { AWS: call('Fn::Sub', 'arn:${AWS::Partition}:iam::${AWS::AccountId}:root') },
      Action: 'kms:*',
      Resource: '*',
    },
  ],
};

/** A service that delivers for one source. */
export interface Sender {
  readonly principal: string;
  /** Absent where a reference to the source would be a cycle. */
  readonly sourceArn?: Value;
  /** Absent where the source may be another account's. */
  readonly sourceAccount?: Value;
}

/** Lets services send to queues. A queue has one policy, which a second would replace, so the first is extended. */
export class QueuePolicies {
  private readonly own = new Map<string, { queue: End; statements: [ValueMap, Guard, Origin][] }>();
  private generated?: ReadonlyMap<string, string>;

  constructor(private readonly scope: Scope) {}

  /** Gives the logical names of the policies that the source must wait for. */
  allow(queue: End, { principal, sourceArn, sourceAccount }: Sender, guard: Guard): string[] {
    const { template, conditions } = this.scope;
    const { action, onKey } = DELIVERY.queue;
    const fromSource: ValueMap = sourceArn ? { ArnEquals: { 'aws:SourceArn': sourceArn } } : {};
    const fromAccount: ValueMap = sourceAccount ? { StringEquals: { 'aws:SourceAccount': sourceAccount } } : {};
    const allow = { Effect: 'Allow', Principal: { Service: principal } };

    // The key may encrypt the source too, so its policy names no source of this template. `*` is the key itself.
    const useKey = { ...allow, Action: [...onKey], Resource: '*', Condition: sourceAccount ? fromAccount : fromSource };
    for (const key of keysOf(this.scope, queue)) {
      const needs = `${principal} needs ${onKey.join(' and ')} on the key of ${queue.label}`;
      this.allowOnKey(key, useKey, [...guard, ...key.guard], needs);
    }
    if (!queue.resource) {
      template.warn(`the policy of ${queue} must allow ${principal} to ${action}`, "add that in the queue's own stack");
      return [];
    }

    this.generated ??= queuesWithSamPolicies(template);
    const samSource = this.generated.get(queue.label);
    if (samSource !== undefined) {
      const message = `${queue.label} can have one policy, and SAM makes one for ${samSource}, which cannot be extended`;
      const hint = `replace the event or connector of ${samSource} that sends to this queue with t.trigger`;
      throw new SparkleError({ message, hint });
    }

    const statement = { ...allow, Action: action, Resource: queue.arn(), Condition: { ...fromSource, ...fromAccount } };
    const existing = template.resources().filter((each) => this.isPolicyOf(each, queue));
    for (const policy of existing) {
      if (conditionsBeyond(conditions.of([policy.name]), guard).length > 0) {
        const message = `${queue.label} can have one policy, and ${policy.name} is not always there to extend`;
        throw new SparkleError({ message, hint: 'move its condition to its statements, with t.fn.if' });
      }
      this.append(policy, 'PolicyDocument', statement, guard);
    }
    if (existing.length > 0) return existing.map(({ name }) => name);

    const name = template.nameFor([queue.label], 'Policy', queue.identity);
    const { statements = [] } = this.own.get(name) ?? {};
    this.own.set(name, { queue, statements: [...statements, [statement, guard, template.origin]] });
    return [name];
  }

  /** Declares the policies of the queues that had none. A policy cannot be empty, so each exists only when needed. */
  finish(): void {
    const { template, conditions } = this.scope;
    for (const [name, { queue, statements }] of this.own) {
      const guards = statements.map(([, guard]) => conditionsBeyond(guard));
      const shared = guards.reduce((all, guard) => all.filter((each) => guard.includes(each)));
      const Properties = { Queues: [ref(queue.label)], PolicyDocument: { Version: '2012-10-17' } };
      for (const [statement, guard, origin] of statements) {
        template.onBehalfOf(origin, () => {
          const policy = template.add(name, {
            Type: 'AWS::SQS::QueuePolicy',
            Condition: conditions.anyOf(...guards),
            Properties,
          });
          this.append(policy, 'PolicyDocument', statement, conditionsBeyond(guard, shared));
        });
      }
    }
  }

  private isPolicyOf({ type = '', get }: ResourceEditor, queue: End): boolean {
    if (!/^AWS::SQS::Queue(Inline)?Policy$/.test(type)) return false;
    const named = namesIn(get(['Properties', 'Queues']) ?? get(['Properties', 'Queue']));
    return named.some((name) => this.scope.template.find(name)?.name === queue.label);
  }

  private allowOnKey(key: Key, statement: ValueMap, guard: Guard, needs: string): void {
    const resource = key.declared?.resource;
    if (resource) {
      const path = ['Properties', 'KeyPolicy'];
      if (resource.get(path) === undefined) resource.set(path, DEFAULT_KEY_POLICY);
      this.append(resource, 'KeyPolicy', statement, guard);
    } else if (isManagedByAws(key) && key.guard.length === 0) {
      const hint = 'give the queue a key of your own, or sqsManagedSseEnabled: true';
      throw new SparkleError({ message: `${needs}, which ${key.alias} cannot allow`, hint });
    } else this.scope.template.warn(`${needs}, which is not in this template`, "allow that in the key's policy");
  }

  private append(holder: ResourceEditor, property: string, statement: ValueMap, guard: Guard): void {
    const { template, conditions } = this.scope;
    const document = holder.get(['Properties', property]) ?? {};
    const old = asMap(document).Statement;
    if (!isMap(document) || !(old === undefined || isMap(old) || Array.isArray(old))) {
      const hint = 'write it as an object with a list of statements; each of those may be a t.fn.if';
      throw new SparkleError({ message: `a statement cannot be added to the ${property} of ${holder.name}`, hint });
    }
    const path = ['Properties', property, 'Statement'];
    const added = conditions.guarded(conditionsBeyond(guard, conditions.of([holder.name])), statement);
    if (isMap(old)) holder.set(path, [old]);
    if (!asList(old).some((each) => template.isSame(each, added))) holder.append(path, [added]);
  }
}
