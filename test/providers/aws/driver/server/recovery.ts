// Recovery, termination protection and rollback triggers, with the limits that the API's reference states.
import type { Cloud } from './cloud.js';
import { invalid } from './wire.js';

const UPDATABLE = /^((CREATE|UPDATE|IMPORT|UPDATE_ROLLBACK|IMPORT_ROLLBACK)_COMPLETE|(CREATE|UPDATE)_FAILED)$/;
const TRIGGER_TYPES = ['AWS::CloudWatch::Alarm', 'AWS::CloudWatch::CompositeAlarm'];

const rootOf = (stack) => (stack.parent ? rootOf(stack.parent) : stack);
const family = (stack) => [
  stack,
  ...[...stack.resources.values()].flatMap(({ child }) => (child ? family(child) : [])),
];

/** Only a stack that has stopped half way lists a resource as failed. */
export function statusOf(stack, id: string) {
  const last = stack.status.endsWith('_FAILED') && stack.events.find((event) => event.LogicalResourceId === id);
  return {
    ResourceStatus: last?.ResourceStatus ?? 'CREATE_COMPLETE',
    ResourceStatusReason: last?.ResourceStatusReason,
  };
}

export function checkUpdatable(stack) {
  if (!UPDATABLE.test(stack.status))
    throw invalid(`Stack:${stack.id} is in ${stack.status} state and can not be updated.`);
}

/** Leaving the configuration out keeps the stack's triggers. */
export function triggersOf({ RollbackConfiguration: given }, stack) {
  if (!given) return stack?.triggers;
  const { RollbackTriggers = stack?.triggers?.RollbackTriggers ?? [] } = given;
  if (RollbackTriggers.length > 5) throw invalid('RollbackTriggers must have length less than or equal to 5');
  if (RollbackTriggers.some(({ Arn, Type }) => !Arn?.startsWith('arn:') || !TRIGGER_TYPES.includes(Type)))
    throw invalid('A rollback trigger needs the ARN and the type of an alarm');
  return { ...given, RollbackTriggers };
}

export function checkDeletable(stack, { RetainResources = [] }) {
  if (rootOf(stack).isProtected)
    throw invalid(`Stack [${stack.name}] cannot be deleted while TerminationProtection is enabled`);
  if (RetainResources.length > 0 && stack.status !== 'DELETE_FAILED')
    throw invalid(
      'When you delete a stack, specify which resources to retain only when it is in the DELETE_FAILED state.',
    );
  const unknown = RetainResources.filter((id) => !stack.resources.has(id));
  if (unknown.length > 0) throw invalid(`The specified resources to retain must be in a valid state: [${unknown}]`);
}

export function recoveryActions(cloud: Cloud) {
  const rootIn = (statuses: string[], action: string, name: string) => {
    const stack = cloud.find(name);
    if (stack.parent) throw invalid(`${action} cannot be invoked on child stacks`);
    if (!statuses.includes(stack.status)) throw invalid(`${action} cannot be called from current stack status`);
    return stack;
  };
  return {
    CancelUpdateStack({ StackName }) {
      rootIn(['UPDATE_IN_PROGRESS'], 'CancelUpdateStack', StackName).isCancelled = true;
    },
    RollbackStack({ StackName }) {
      const stack = rootIn(['CREATE_FAILED', 'UPDATE_FAILED'], 'RollbackStack', StackName);
      cloud.start(cloud.rollBack(stack, 'User Initiated'));
    },
    ContinueUpdateRollback({ StackName, ResourcesToSkip = [] }) {
      const root = rootIn(['UPDATE_ROLLBACK_FAILED'], 'ContinueUpdateRollback', StackName);
      const skipped = ResourcesToSkip.map((name) => {
        const [id, owner = root.name] = name.split('.').reverse();
        const stack = family(root).find((each) => each.name === owner);
        const resource = stack?.resources.get(id);
        if (!resource) throw invalid(`The specified resource to skip, ${name}, does not belong to the stack`);
        const { ResourceStatus, ResourceStatusReason = '' } = statusOf(stack, id);
        if (ResourceStatus !== 'UPDATE_FAILED' || ResourceStatusReason.includes('cancelled'))
          throw invalid(`The rollback of ${name} has not failed, so it cannot be skipped`);
        if (resource.child && !resource.child.status.startsWith('DELETE_'))
          throw invalid('Nested stacks could not be skipped');
        return `${stack.prefix ?? ''}${id}`;
      });
      cloud.start(cloud.rollBack(root, 'User Initiated', skipped));
    },
    UpdateTerminationProtection({ StackName, EnableTerminationProtection }) {
      const stack = cloud.find(StackName);
      if (stack.parent) throw invalid('Termination protection cannot be updated on a nested stack');
      if (/^DELETE_(IN_PROGRESS|COMPLETE)$/.test(stack.status))
        throw invalid(`Termination protection cannot be updated in ${stack.status}`);
      stack.isProtected = EnableTerminationProtection === 'true';
    },
  };
}
