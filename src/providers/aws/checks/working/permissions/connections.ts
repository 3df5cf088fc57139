import { warning } from '../../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../../support/errors.js';
import { own } from '../../../../../support/values.js';
import { readableText } from '../../../../../values/marks.js';
import { type Access, KINDS, kindOf, POLLED, type ResourceKind } from '../../../model/connections/needs.js';
import type { Resource } from '../../../model/evaluator/environment.js';
import { type CheckedStack, textsAt } from '../stack.js';
import { kindOfArn } from './arns.js';
import { type Link, linksOf } from './links.js';
import type { Permissions, Target } from './permissions.js';

/** Of the actions of an access, those that deliver something. Any one of them will do. */
const DELIVERS = /:(Send|Publish|PutEvents|PutRecord|Invoke|Start)/;
/** What lets a service reach each kind. It reaches the others only through a role. */
const RESOURCE_POLICIES: Readonly<Record<string, string>> = {
  function: 'an AWS::Lambda::Permission',
  key: 'a statement in its KeyPolicy',
  queue: 'an AWS::SQS::QueuePolicy',
  topic: 'an AWS::SNS::TopicPolicy',
};

type Gap = readonly [message: string, hint: string];
/** A list for each thing that is needed, of which one action is enough. */
type Needs = readonly (readonly string[])[];

/** Finds each connection between two resources that lacks its statement or its resource policy. */
export function checkConnections(stack: CheckedStack, permissions: Permissions): Diagnostic[] {
  function check(user: Resource, link: Link): [Gap?, Resource?] {
    const { id } = user;
    const { service, to: arn } = link;
    const principal = `${service}.amazonaws.com`;
    const [sender] = link.sender === undefined ? [user] : stack.namedIn(link.sender);
    const role = permissions.roleOf(stack.namedIn(link.role ?? '')[0]);

    function gapOfAccess(needs: Needs, target: Target): Gap | undefined {
      const isAdmitted = (action: string): boolean => permissions.mayAdmit(service, action, target, sender);
      const isAllowed = (action: string): boolean => {
        if (link.role === undefined) return isAdmitted(action);
        // EventBridge may pass over a rule's role where the target has a policy of its own.
        return (
          !role ||
          permissions.mayAllow(role, action, target) ||
          (service === 'events' && !!target.resource && isAdmitted(action))
        );
      };
      const actions = needs.flatMap((each) => (each.some(isAllowed) ? [] : each.slice(0, 1))).join(', ');
      if (actions === '') return undefined;
      const what = `${actions} on ${target.resource?.id ?? target.arn}, which ${id} needs`;
      if (role)
        return [`the role ${role.id} does not allow ${what}`, 'add a statement to it, as t.grant and t.trigger do'];
      const remedy = own(RESOURCE_POLICIES, kindOf(target.resource?.type ?? '') ?? '') ?? 'a RoleArn';
      return [`no policy allows ${principal} ${what}`, `add ${remedy} for that service, as t.trigger does`];
    }

    /** Whoever uses an encrypted resource needs its key too. */
    function gapOfKey({ onKey = [] }: Access, { keyPaths = [] }: ResourceKind, target: Resource): Gap | undefined {
      const [written = ''] = keyPaths.flatMap((path) => textsAt(target.body.Properties, path.replaceAll('.*', '')));
      if (link.role === undefined && written.includes('alias/aws/')) {
        const message = `${target.id} is encrypted with ${written}, which ${principal} may not use for ${id}`;
        return [message, 'use a key of your own that allows that service, or for a queue SqsManagedSseEnabled'];
      }
      const key = stack.namedIn(written).find(({ type }) => kindOf(type) === 'key');
      const needs = onKey.map((action) => [action]);
      return key && gapOfAccess(needs, { arn: stack.markOf(key, 'Arn'), resource: key });
    }

    const kind = kindOfArn(stack.patternOf(arn));
    if (!kind || (link.polls && !Object.hasOwn(POLLED, kind))) return [];
    const resource = stack.namedIn(arn).find(({ type }) => kindOf(type) === kind);
    const { send, invoke, write }: ResourceKind['access'] = KINDS[kind].access;
    const polled = link.polls ? own<Access & { required: readonly string[] }>(POLLED, kind) : undefined;
    const access = polled ?? send ?? invoke ?? write ?? { actions: [] };
    const needs = polled?.required.map((action) => [action]) ?? [access.actions.filter((each) => DELIVERS.test(each))];
    // Whether a stream's reader needs the table's key depends on grants that DynamoDB makes itself.
    const isKeyed = resource && kind !== 'table';
    const gap = gapOfAccess(needs, { arn, resource });
    return [gap ?? (isKeyed ? gapOfKey(access, KINDS[kind], resource) : undefined), resource];
  }

  // Several links of one resource may lack the same thing.
  const found = new Map<string, Diagnostic>();
  for (const user of stack.resources) {
    for (const link of linksOf(user)) {
      const [[message, hint] = [], target] = check(user, link);
      if (message === undefined || found.has(message)) continue;
      const path = stack.pathOfReference(user, link.key, target);
      found.set(message, warning('missing-permission', path, readableText(message), hint));
    }
  }
  return [...found.values()];
}
