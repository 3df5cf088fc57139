// The roles, policies and permissions that SAM generates.

import { asList, asMap, type Json } from '../../../../support/values.js';
import { arn, attribute, type Draft, type DraftMap, finished, hashOf, ifSet, inBranches, ref } from './drafts.js';
import type { Source } from './expansion.js';
import { policyTemplate } from './policy-templates.js';

/** The managed policies under `service-role/` that a function or a state machine is given. SAM looks the path up. */
const SERVICE_ROLE_POLICY =
  /^(AWSLambda(\w+ExecutionRole(Policy)?|ENIManagementAccess|Role)|AWSCodeDeployRole\w*|\w+PushToCloudWatchLogs|AmazonS3ObjectLambdaExecutionRolePolicy)$/;

/** What a role must allow for it to deliver to each type of destination. */
const DELIVERIES: Record<string, string> = {
  EventBridge: 'events:PutEvents on <Arn>',
  Lambda: 'lambda:InvokeFunction on <Arn>',
  S3: 's3:PutObject on <Arn>/*; s3:ListBucket on <Arn>',
  SNS: 'sns:Publish on <Arn>',
  SQS: 'sqs:SendMessage on <Arn>',
  StartExecution: 'states:StartExecution on <Arn>',
};

/**
 * Statements from text such as `s3:GetObject PutObject on s3:::<Bucket>/*; kms:Decrypt on <Key> if KEY VALUE`.
 * An action without a service has that of the one before it. Resources are as `arn` reads them.
 */
export function allowances(text: string, variables: DraftMap = {}): DraftMap[] {
  return text.split(/;\s+/).map((statement) => {
    const [actions = [], resources = [], [key, value = ''] = []] = statement
      .split(/\s+(?:on|if)\s+/)
      .map((part) => part.split(/\s+/));
    const serviceAt = (index: number): string | undefined =>
      actions.findLast((action, at) => at <= index && action.includes(':'))?.split(':')[0];
    return {
      Effect: 'Allow',
      Action: actions.map((action, index) => (action.includes(':') ? action : `${serviceAt(index)}:${action}`)),
      Resource: resources.map((resource) => arn(resource, variables)),
      Condition: key && { StringEquals: { [key]: arn(value, variables) } },
    };
  });
}

export function policyDocument(Statement: Draft[]): DraftMap {
  return { Version: '2012-10-17', Statement };
}

/** What a generated role allows. A function's events add to it before the role is written. */
export class Role {
  private readonly managed: Draft[] = [];
  private readonly inline: Draft[] = [];

  constructor(private readonly service: string) {}

  /** Attaches one of AWS's managed policies, by name. */
  attach(name: string): this {
    this.managed.push(managedPolicy(name));
    return this;
  }

  allow(PolicyName: string, statements: Draft[]): this {
    if (statements.length > 0) this.inline.push({ PolicyName, PolicyDocument: policyDocument(statements) });
    return this;
  }

  /** Allows delivery to a destination of one of SAM's types, such as `SQS`. */
  allowDelivery(prefix: string, type: Json | undefined, Arn: Draft, name: string = `${prefix}${type}Policy`): this {
    const text = Object.hasOwn(DELIVERIES, String(type)) && DELIVERIES[String(type)];
    return text && Arn ? this.allow(name, allowances(text, { Arn })) : this;
  }

  /** Adds SAM's `Policies`, each of which is a managed policy, a policy document or a policy template. */
  addPolicies(id: string, policies: Json | undefined): this {
    for (const [index, policy] of asList(policies ?? undefined).entries()) {
      const inline = (item: Json): Draft =>
        ifSet(documentOf(item), { PolicyName: `${id}Policy${index}`, PolicyDocument: documentOf(item) });
      const managed = (item: Json): Draft =>
        documentOf(item) ? undefined : typeof item === 'string' ? managedPolicy(item) : item;
      this.inline.push(inBranches(policy, inline));
      this.managed.push(inBranches(policy, managed));
    }
    return this;
  }

  /** Generates the role, and gives its ARN. */
  write(source: Source, id: string, properties: DraftMap = {}, attributes: DraftMap = {}): Json {
    const trust = {
      Effect: 'Allow',
      Action: 'sts:AssumeRole',
      Principal: { Service: `${this.service}.amazonaws.com` },
    };
    const managed = new Map(this.managed.map((policy) => [hashOf(policy), policy]));
    const allowed = {
      AssumeRolePolicyDocument: policyDocument([trust]),
      ManagedPolicyArns: ifSet([...managed.values()]),
      Policies: ifSet(this.inline),
    };
    return attribute(source.add(id, 'AWS::IAM::Role', { ...allowed, ...finished(properties) }, attributes));
  }
}

function managedPolicy(name: string): Draft {
  if (name.startsWith('arn:') || name.includes('{{')) return name;
  return arn(`iam::aws:policy/${SERVICE_ROLE_POLICY.test(name) ? 'service-role/' : ''}${name}`);
}

function documentOf(policy: Json): Draft {
  if ('Statement' in asMap(policy)) return policy;
  const [name = '', parameters] = Object.entries(asMap(policy))[0] ?? [];
  const text = policyTemplate(name);
  return text && policyDocument(allowances(text, asMap(parameters)));
}

/** Lets a service invoke a function. */
export function permit(
  source: Source,
  id: string,
  service: string,
  properties: DraftMap,
  attributes?: DraftMap,
): string {
  const permission = { Action: 'lambda:InvokeFunction', Principal: `${service}.amazonaws.com`, ...properties };
  return source.add(id, 'AWS::Lambda::Permission', permission, attributes);
}

/** Lets an API call the function that is its authorizer. */
export function permitAuthorizer(api: Source, name: string, FunctionName: Draft): void {
  const SourceArn = arn('execute-api:<Api>/authorizers/*', { Api: ref(api.id) });
  permit(api, `${api.id}${name}AuthorizerPermission`, 'apigateway', { FunctionName, SourceArn });
}

/** The policy of a queue or a topic, by which one sender may use it. */
export function senderPolicy(Action: string, Resource: Draft, Principal: Draft, sender: Draft): DraftMap {
  const Condition = { ArnEquals: { 'aws:SourceArn': sender } };
  return policyDocument([{ Effect: 'Allow', Action, Principal, Resource, Condition }]);
}
