import { warning } from '../../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../../support/errors.js';
import { own } from '../../../../../support/values.js';
import { readableText } from '../../../../../values/marks.js';
import { type CheckedStack, textsAt, valuesAt } from '../stack.js';
import { mayBeService } from './permissions.js';

/** The service that assumes a resource's roles, and the properties that name them. */
const ASSUMED_BY: Readonly<Record<string, readonly [service: string, ...keys: string[]]>> = {
  'AWS::ECS::TaskDefinition': ['ecs-tasks', 'TaskRoleArn', 'ExecutionRoleArn'],
  'AWS::Events::Rule': ['events', 'Targets.RoleArn'],
  'AWS::Lambda::Function': ['lambda', 'Role'],
  'AWS::Pipes::Pipe': ['pipes', 'RoleArn'],
  'AWS::Scheduler::Schedule': ['scheduler', 'Target.RoleArn'],
  'AWS::StepFunctions::StateMachine': ['states', 'RoleArn'],
};

/** Finds a role that trusts only other services than the one that has to assume it. */
export function checkTrust(stack: CheckedStack): Diagnostic[] {
  return stack.resources.flatMap((user) => {
    const described = own(ASSUMED_BY, user.type);
    if (!described) return [];
    const [service, ...keys] = described;
    return keys.flatMap((key) => {
      const roles = new Set(textsAt(user.body.Properties, key).flatMap((text) => stack.namedIn(text)));
      return [...roles].flatMap((role) => {
        const statements = valuesAt(role.body, 'Properties.AssumeRolePolicyDocument.Statement');
        const trusted = statements.map((statement) => textsAt(statement, 'Principal.Service'));
        // A statement that names no service may be about anyone.
        const mayTrust = (names: string[]): boolean =>
          names.length === 0 || names.some((name) => mayBeService(name, service));
        if (trusted.length === 0 || trusted.some(mayTrust)) return [];
        const message = `the role ${role.id} does not trust ${service}.amazonaws.com, which assumes it for ${user.id}`;
        const path = stack.pathOfReference(user, key.replace(/\..*/, ''), role);
        const hint = `its AssumeRolePolicyDocument names only ${trusted.flat().join(', ')}`;
        return warning('missing-permission', path, readableText(message), readableText(hint));
      });
    });
  });
}
