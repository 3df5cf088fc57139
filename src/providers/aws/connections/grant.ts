import type { Connection } from '../../../dsl/builder/workspace.js';
import { checkOptions, show } from '../../../dsl/definitions/options.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { asList, asMap, own } from '../../../support/values.js';
import { type Access, INDEXES } from '../model/connections/needs.js';
import { conditionsBeyond, type Guard } from './conditions.js';
import type { Context } from './context.js';
import { End } from './end.js';
import { isManagedByAws, keysOf } from './keys.js';
import type { Permission } from './role-policies.js';
import { rolesOf } from './roles.js';
import { join, namesIn, ref, splitAndSelect } from './values.js';

export function grant(context: Context, { from, to, access, name, options }: Connection): void {
  checkOptions('t.grant', options, ['env', 'name']);
  const [given, target] = [new End(context, from), new End(context, to)];
  // A container service has the role and the environment of its task definition.
  const task = given.type === 'AWS::ECS::Service' && context.template.find(namesIn(given.get('TaskDefinition'))[0]);
  const grantee = task ? new End(context, task.name) : given;
  const accesses = access.map((each) => accessTo(context, target, each));
  const policies = allow(context, { grantee, target, accesses, arn: target.arn(), name });
  if (grantee.resource && grantee.type !== 'AWS::IAM::Role') {
    for (const { policy } of policies) context.ordering.preferToWait(grantee, policy);
  }
  if (options.env !== undefined) setVariable(context, grantee, options.env, target);
}

function accessTo({ template }: Context, target: End, typed: string): Access {
  const known = target.needs?.access ?? {};
  const access = own(known, typed);
  if (access) return access;
  const [, service] = /^([a-z\d-]+):[\w*?]+$/i.exec(typed) ?? [];
  const names = Object.keys(known);
  const [ownService] = Object.values(known)[0]?.actions[0]?.split(':') ?? [];
  if (service === undefined) {
    const choices = [...names.map(show), `an action such as '${ownService ?? 'service'}:Action'`].join(', or ');
    throw new SparkleError({ message: `${target} has no access ${show(typed)}`, hint: `it takes ${choices}` });
  }
  if (ownService && service.toLowerCase() !== ownService) {
    template.warn(`${typed} is unlikely to apply to ${target}`, `its actions start with '${ownService}:'`);
  }
  return { actions: [typed], on: ['', ...Object.values(known).flatMap(({ on = [] }) => on)] };
}

interface Allowance {
  readonly grantee: End;
  readonly target: End;
  readonly accesses: readonly Access[];
  readonly arn: Value;
  readonly name?: string;
}

/** Lets a grantee use a resource and its key. Gives the policies that allow it, each with its conditions. */
export function allow(
  context: Context,
  { grantee, target, accesses, arn, name }: Allowance,
): { policy: string; guard: Guard }[] {
  const union = (lists: readonly (readonly string[])[]): string[] => [...new Set(lists.flat())].sort();
  const hasIndexes = !target.resource || (target.get('GlobalSecondaryIndexes') ?? target.get('LocalSecondaryIndexes'));
  const permissions: Permission[] = union(accesses.map(({ on = [''] }) => on))
    .filter((suffix) => suffix !== INDEXES || hasIndexes)
    .map((suffix) => ({
      statement: {
        Action: union(accesses.filter(({ on = [''] }) => on.includes(suffix)).map(({ actions }) => actions)),
      },
      resource: suffix ? join(arn, suffix) : arn,
      guard: target.guard,
    }));

  const statement: ValueMap = { Action: union(accesses.map(({ onKey = [] }) => onKey)) };
  if (target.kind === 'secret') {
    const region = target.resource ? ref('AWS::Region') : splitAndSelect(arn, ':', 3);
    statement.Condition = { StringEquals: { 'kms:ViaService': join('secretsmanager.', region, '.amazonaws.com') } };
  }
  for (const key of accesses.some(({ onKey }) => onKey) ? keysOf(context, target) : []) {
    if (key.arn) permissions.push({ statement, resource: key.arn, guard: [...target.guard, ...key.guard] });
    else if (!isManagedByAws(key)) {
      const message = `the key of ${target.label} is not granted, since a policy cannot name it by ${key.alias}`;
      context.template.warn(message, "give the resource the key's ARN instead");
    }
  }
  return rolesOf(context, grantee).flatMap((role) =>
    permissions.map((each) => ({
      policy: context.rolePolicies.allow(role, each, name),
      guard: [...role.guard, ...each.guard],
    })),
  );
}

/** Sets the variable of `env`: in a function, or in each container of a task definition. */
function setVariable({ template, conditions, ordering }: Context, grantee: End, variable: Value, target: End): void {
  if (typeof variable !== 'string' || !/^[A-Za-z]\w+$/.test(variable)) {
    const hint = 'use two or more letters, digits and underscores, starting with a letter';
    throw new SparkleError({ message: `env cannot be ${show(variable)}`, hint });
  }
  const containers = asList(grantee.get('ContainerDefinitions'));
  if (grantee.kind !== 'function' && containers.length === 0) {
    const hint = 'env is for a function, or a task definition that has containers';
    throw new SparkleError({ message: `${grantee} has no environment to set ${variable} in`, hint });
  }
  const guard = conditionsBeyond(target.guard, grantee.guard);
  ordering.refer(grantee, target, (address) => {
    const value = conditions.guarded(guard, address);
    const item = conditions.guarded(guard, { Name: variable, Value: address });
    const isNew = (old: Value | undefined, wanted: Value): boolean => {
      if (old === undefined || template.isSame(old, wanted)) return old === undefined;
      const hint = 'give env another name, or leave it out';
      throw new SparkleError({ message: `${grantee.label} already has a variable ${variable}`, hint });
    };
    const resource = template.require(grantee.label, '');
    const path = ['Properties', 'Environment', 'Variables', variable];
    if (grantee.kind === 'function' && isNew(resource.get(path), value)) resource.set(path, value);
    for (const index of containers.keys()) {
      const list = ['Properties', 'ContainerDefinitions', String(index), 'Environment'];
      const isIt = (each: Value): boolean => asMap(each).Name === variable || template.isSame(each, item);
      if (isNew(asList(resource.get(list)).find(isIt), item)) resource.append(list, [item]);
    }
  });
}
