import type { Value } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { own } from '../../../support/values.js';
import { ROLE_PATHS } from '../model/connections/needs.js';
import { samKind } from '../model/sam/written.js';
import type { Guard } from './conditions.js';
import { End, type Scope } from './end.js';
import { namesIn, ref, splitAndSelect } from './values.js';

export const ROLE = 'AWS::IAM::Role';

/** A role that a grantee runs as while a guard holds. */
export interface Role {
  /** The words and the value that its policies' logical names are made from. They are the same for every grantee. */
  readonly label: string;
  readonly identity: Value;
  /** Its name in IAM. */
  readonly name: Value;
  readonly guard: Guard;
  /** Its own inline policies. Absent for a role of another stack. */
  readonly policies?: Value;
}

export function rolesOf(scope: Scope, grantee: End): Role[] {
  const { label, identity, guard, resource, outside, type } = grantee;
  const policies = grantee.get('Policies') ?? [];
  if (type === ROLE && resource) return [{ label, identity, name: identity, guard, policies }];
  if (type === ROLE) return [outsideRole(outside.name ?? identity, outside.name ?? nameInArn(identity), guard)];
  const path = own<string>(ROLE_PATHS, type);
  if (path === undefined || !resource) {
    const hint = 'name a role, or a function, task definition, state machine or instance profile of this template';
    throw new SparkleError({ message: `${grantee} has no role that can be given access`, hint });
  }
  const roles = grantee.alternatives(path).flatMap((alternative): Role | [] => {
    const { value } = alternative;
    const when = [...guard, ...scope.conditions.ofBranch(alternative)];
    if (value === undefined) {
      // SAM generates the role, and names it after the grantee.
      return samKind(type) ? { label, identity, name: ref(`${label}Role`), guard: when, policies } : [];
    }
    const declared = namesIn(value, true).find((name) => scope.template.find(name)?.type === ROLE);
    const [role] = declared === undefined ? [] : rolesOf(scope, new End(scope, declared));
    if (role) return { ...role, guard: [...when, ...role.guard] };
    return outsideRole(value, type === 'AWS::IAM::InstanceProfile' ? value : nameInArn(value), when);
  });
  if (roles.length > 0) return roles;
  throw new SparkleError({ message: `${grantee} has no role`, hint: `set its ${path.replace('.*', '')}` });
}

function outsideRole(identity: Value, name: Value, guard: Guard): Role {
  return { label: 'OutsideRole', identity, name, guard };
}

/** CloudFormation cannot take the last piece of a text, so an ARN that is an expression must have no path. */
function nameInArn(arn: Value): Value {
  return typeof arn === 'string' ? arn.slice(arn.lastIndexOf('/') + 1) : splitAndSelect(arn, '/', 1);
}
