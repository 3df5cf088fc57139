import type {
  Builder,
  LooseResource,
  PolicyDocument,
  PolicyStatement,
  ResourceNode,
  TargetOrResult,
} from 'sparkleformation';

export function policy(statement: readonly PolicyStatement[]): PolicyDocument {
  return { version: '2012-10-17', statement };
}

/** A role that one service assumes, with only these permissions. */
export function serviceRole(
  t: Builder,
  name: string,
  service: string,
  statements: readonly PolicyStatement[],
): ResourceNode<'AWS::IAM::Role'> {
  return t.dynamic('iam_role', name, {
    assumeRolePolicyDocument: policy([{ effect: 'Allow', principal: { service }, action: 'sts:AssumeRole' }]),
    policies: statements.length > 0 ? [{ policyName: 'permissions', policyDocument: policy(statements) }] : undefined,
  });
}

export function mayWriteLogs(t: Builder, logGroup: ResourceNode<'AWS::Logs::LogGroup'>): PolicyStatement {
  return { effect: 'Allow', action: ['logs:CreateLogStream', 'logs:PutLogEvents'], resource: t.attr(logGroup, 'arn') };
}

export function denyWithoutTls(action: string, resource: PolicyStatement['resource']): PolicyDocument {
  return policy([
    { effect: 'Deny', principal: '*', action, resource, condition: { Bool: { 'aws:SecureTransport': 'false' } } },
  ]);
}

/** A dynamic that is inserted by name has no types, so its config is checked as it runs. */
export function checkConfig<Config extends object>(
  config: Config,
  required: readonly (keyof Config & string)[],
  optional: readonly (keyof Config & string)[],
  what = 'the config',
): void {
  const known: readonly string[] = [...required, ...optional];
  const stray = Object.keys(config).find((key) => !known.includes(key));
  if (stray !== undefined) throw new Error(`${what} has no key '${stray}'; it takes ${known.join(', ')}`);
  const missing = required.filter((key) => config[key] === undefined);
  if (missing.length > 0) throw new Error(`${what} needs ${missing.join(' and ')}`);
}

/** The node of a resource that a config gives as a node, a name or a dynamic's result. */
export function resourceOf(t: Builder, key: string, given: TargetOrResult): LooseResource {
  const named = typeof given === 'string' ? t.resources[given] : given;
  const node = typeof named === 'function' ? named : named?.main;
  if (typeof node === 'function' && t.has(node.type)) return node;
  throw new Error(`${key} takes a resource that is declared already: its node, its name, or a dynamic's result`);
}

/** Makes resources exist only when another does, whichever layer gives that one a condition. */
export function followCondition(t: Builder, leader: LooseResource, ...followers: LooseResource[]): void {
  t.defer(() => {
    if (!t.has(leader.condition)) return;
    for (const each of followers) if (t.has(each) && !t.has(each.condition)) each.condition = leader.condition;
  });
}

// The pack is type-checked in its users' projects, which may not have Node's types.
declare const process: {
  getBuiltinModule(name: 'node:crypto'): {
    createHash(algorithm: string): { update(text: string): { digest(encoding: 'hex'): string } };
  };
};

/** Eight characters that keep names apart which are made from any text. Logical names hold them, so they never change. */
export function digest(text: string): string {
  return process
    .getBuiltinModule('node:crypto')
    .createHash('sha256')
    .update(text)
    .digest('hex')
    .slice(0, 8)
    .toUpperCase();
}

export interface Made {
  /** The logical names of all the resources that the dynamic made, for a layer above that treats them alike. */
  resources: string[];
}

/** Wraps a dynamic's body so that its result lists what it made. */
export function listing<Config, Result>(
  body: (t: Builder, name: string, config: Config) => Result,
): (t: Builder, name: string, config: Config) => Result & Made {
  return (t, name, config) => {
    const before = new Set(Object.keys(t.resources));
    const result = body(t, name, config);
    return { ...result, resources: Object.keys(t.resources).filter((id) => !before.has(id)) };
  };
}
