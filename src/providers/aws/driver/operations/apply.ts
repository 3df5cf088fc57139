import { messageOf, SparkleError } from '../../../../support/errors.js';
import { asMap } from '../../../../support/values.js';
import type { DeployRequest, Operation, Outcome, Plan } from '../../../contract/driver.js';
import { ifAbsent } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { areImportsCurrent, importThenUpdate } from '../imports/apply.js';
import { removeChangeSet, removeQuietly } from '../plans/change-set.js';
import { type PlanHandle, planStack } from '../plans/index.js';
import { checkNoRollback } from '../plans/no-rollback.js';
import { describeChangeSet } from '../plans/read-change-set.js';
import { prepareSubmission } from '../plans/submission.js';
import { newestEvent, newestEventIds } from '../stacks/events.js';
import { fetchStack, lastUpdateOf, REVIEW, requireStack } from '../stacks/lookup.js';
import { type PolicyStep, setFinalPolicies, setInterimPolicies } from '../stacks/policies.js';
import { setProtection } from '../stacks/safeguards.js';
import { executeChangeSet, submitDirectly } from './start.js';
import { type StartedOperation, watch } from './watch.js';

const ALARMS_WAIT = "the rollback alarms have not changed: CloudFormation takes them with the stack's next real change";

export async function applyPlan(session: Session, plan: Plan, request: DeployRequest): Promise<Operation> {
  const { name, rollback } = request;
  const { method, changeSetId, revision, children = {}, policies, imports } = handleOf(plan);
  session.addSecrets(request);
  if (imports) return applyWithImports(session, plan, request);
  const before = await fetchStack(session, name);
  const cursors = before ? await newestEventIds(session, before.StackId) : new Map<string, string>();
  const deployed = before?.StackStatus === REVIEW ? undefined : before;
  const set = changeSetId === null ? undefined : await describeChangeSet(session, changeSetId).catch(ifAbsent);
  // CloudFormation withdraws a change set when its stack changes, but not always when a nested stack does.
  const isCurrent = changeSetId
    ? set?.ExecutionStatus === 'AVAILABLE' && set.StackId === before?.StackId
    : revision === ((deployed && cursors.get(deployed.StackId)) || null);
  if (!isCurrent || !(await areChildrenCurrent(session, children))) {
    if (changeSetId) await removeQuietly(session, changeSetId);
    throw outOfDate(name);
  }
  const { terminationProtection } = request;
  const changeProtection = async (): Promise<void> => {
    if (deployed && terminationProtection !== undefined)
      await setProtection(session, deployed.StackId, terminationProtection);
  };
  if (method === 'none') {
    await changeProtection();
    return finishWithoutUpdate(session, name, policies);
  }

  let stackId = before?.StackId;
  let hasSetPolicies = false;
  try {
    if (changeSetId || request.express) checkNoRollback(request, plan.changes);
    await changeProtection();
    hasSetPolicies = true;
    await setInterimPolicies(session, policies, 'during');
    if (changeSetId) await executeChangeSet(session, changeSetId, request);
    else stackId = await submitDirectly(session, await prepareSubmission(session, request, deployed));
  } catch (error) {
    if (hasSetPolicies) await restorePolicies(session, policies);
    if (changeSetId) await removeQuietly(session, changeSetId);
    throw error;
  }
  if (stackId === undefined) {
    session.options.notify(`CloudFormation found nothing to update in stack '${name}'`);
    if (request.rollbackAlarms) session.options.notify(ALARMS_WAIT);
    return finishWithoutUpdate(session, name, policies);
  }
  // A new stack is protected only now, so that its empty shell can be removed if it never starts.
  if (!deployed && terminationProtection) await protectNewStack(session, name, stackId);
  if (policies.some((step) => step.existing?.during !== step.after)) {
    session.options.notify('stack policies are set at the end; if sfn is not watching then, deploy again to set them');
  }
  const started: StartedOperation = { name, stackId, before, cursors, deleting: false, rollback };
  return {
    async watch(onEvent, signal): Promise<Outcome> {
      const outcome = await watch(session, started, onEvent, signal);
      await (outcome.ok ? setFinalPolicies(session, started.stackId, policies) : restorePolicies(session, policies));
      return outcome;
    },
  };
}

async function protectNewStack(session: Session, name: string, stackId: string): Promise<void> {
  await setProtection(session, stackId, true).catch((error: unknown) => {
    throw new SparkleError({
      message: `stack '${name}' is being created without termination protection: ${messageOf(error)}`,
      hint: 'once it is created, update it to turn the protection on',
    });
  });
}

async function applyWithImports(session: Session, plan: Plan, request: DeployRequest): Promise<Operation> {
  const { revision, children = {}, imports = [] } = handleOf(plan);
  checkNoRollback(request, plan.changes);
  // An import may have run already, so its stack is checked by its change set, and the others by the plan's records.
  const others = Object.entries(children).filter(([id]) => !imports.some(({ stackId }) => stackId === id));
  const root = await fetchStack(session, request.name);
  const isRootCurrent =
    root !== undefined &&
    (imports.some(({ stackId }) => stackId === root.StackId) ||
      revision === (await newestEvent(session, root.StackId))?.EventId);
  const isCurrent =
    isRootCurrent &&
    (await areImportsCurrent(session, imports)) &&
    (await areChildrenCurrent(session, Object.fromEntries(others)));
  if (!isCurrent) {
    for (const { changeSetId } of imports) await removeQuietly(session, changeSetId);
    throw outOfDate(request.name);
  }
  return importThenUpdate(session, imports, plan, request, {
    plan: (next) => planStack(session, next),
    apply: (update, next) => applyPlan(session, update, next),
    discard: (update) => discardPlan(session, update),
  });
}

function outOfDate(name: string): SparkleError {
  return new SparkleError({
    message: `stack '${name}' has changed since this plan was made, or the plan was removed`,
    hint: 'make a new plan',
  });
}

export async function discardPlan(session: Session, plan: Plan): Promise<void> {
  const { changeSetId, imports = [] } = handleOf(plan);
  for (const step of imports) await removeChangeSet(session, step.changeSetId);
  if (changeSetId) await removeChangeSet(session, changeSetId);
}

async function areChildrenCurrent(session: Session, updates: NonNullable<PlanHandle['children']>): Promise<boolean> {
  for (const [id, updated] of Object.entries(updates)) {
    if (lastUpdateOf(await fetchStack(session, id)) !== updated) return false;
  }
  return true;
}

async function finishWithoutUpdate(session: Session, name: string, policies: PolicyStep[]): Promise<Operation> {
  const { StackId, StackStatus: status, RoleARN } = await requireStack(session, name);
  const { serviceRoleArn } = session.settings;
  if (serviceRoleArn && RoleARN !== serviceRoleArn) {
    session.options.notify("the service role has not changed: CloudFormation takes it with the stack's next update");
  }
  await setFinalPolicies(session, StackId, policies);
  return { watch: async () => ({ ok: true, status }) };
}

/** A failure here is only a notice, so that it does not hide the failure that came first. */
async function restorePolicies(session: Session, policies: readonly PolicyStep[]): Promise<void> {
  await setInterimPolicies(session, policies, 'before').catch((error: unknown) =>
    session.options.notify(`the old stack policy was not put back: ${messageOf(error)}`),
  );
}

function handleOf(plan: Plan): PlanHandle {
  const { version, method } = asMap(plan.handle);
  if ((version === 1 || version === 2) && typeof method === 'string') return plan.handle as PlanHandle;
  throw new SparkleError({ message: 'this plan was not made for AWS by this version of sfn', hint: 'make a new plan' });
}
