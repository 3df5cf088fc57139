import { randomUUID } from 'node:crypto';
import { messageOf, SparkleError } from '../../../support/errors.js';
import { asMap } from '../../../support/values.js';
import type { DeployRequest, Operation, Outcome, Plan } from '../../contract/driver.js';
import { describeChangeSet, removeChangeSet } from './change-set.js';
import { ifAbsent } from './errors.js';
import { markTree } from './feed.js';
import { fetchStack, type LiveStack, noSuchStack, REVIEW } from './lookup.js';
import { submitDirectly } from './moto.js';
import type { Handle } from './plan.js';
import { holdTo, type PolicyStep, settlePolicies } from './policies.js';
import type { Session } from './session.js';
import { prepare } from './submission.js';
import { type Started, watch } from './watch.js';

export async function applyPlan(session: Session, plan: Plan, request: DeployRequest): Promise<Operation> {
  const { name, rollback } = request;
  const { method, changeSetId, revision, policies } = handleOf(plan);
  session.conceal(request);
  const before = await fetchStack(session, name);
  const marks = before ? await markTree(session, before.StackId) : new Map<string, string>();
  const deployed = before?.StackStatus === REVIEW ? undefined : before;
  const set = changeSetId === null ? undefined : await describeChangeSet(session, changeSetId).catch(ifAbsent);
  // CloudFormation itself withdraws a change set when its stack changes.
  const current = changeSetId
    ? set?.ExecutionStatus === 'AVAILABLE' && set.StackId === before?.StackId
    : revision === ((deployed && marks.get(deployed.StackId)) || null);
  if (!current) {
    throw new SparkleError({
      message: `stack '${name}' has changed since this plan was made, or the plan was removed`,
      hint: 'make a new plan',
    });
  }
  if (method === 'none') {
    const { StackId, StackStatus: status } = deployed ?? noSuchStack(session, name);
    await settlePolicies(session, StackId, policies);
    return { watch: async () => ({ ok: true, status }) };
  }

  let stackId = before?.StackId ?? '';
  try {
    await holdTo(session, policies, 'during');
    if (changeSetId) await execute(session, changeSetId, request, stackId);
    else stackId = await submitDirectly(session, await prepare(session, request, deployed));
  } catch (error) {
    await restore(session, policies);
    throw error;
  }
  if (policies.some((step) => step.existing?.during !== step.after)) {
    session.options.notify('stack policies are set at the end; if sfn is not watching then, deploy again to set them');
  }
  const started: Started = { name, stackId, before, marks, deleting: false, rollback };
  return {
    async watch(onEvent, signal): Promise<Outcome> {
      const outcome = await watch(session, started, onEvent, signal);
      await (outcome.ok ? settlePolicies(session, stackId, policies) : restore(session, policies));
      return outcome;
    },
  };
}

export async function discardPlan(session: Session, plan: Plan): Promise<void> {
  const { changeSetId } = handleOf(plan);
  if (changeSetId) await removeChangeSet(session, changeSetId);
}

export async function destroyStack(session: Session, name: string): Promise<Operation> {
  const before: LiveStack = (await fetchStack(session, name)) ?? noSuchStack(session, name);
  const { StackId: stackId } = before;
  const marks = await markTree(session, stackId);
  const input = { StackName: stackId, RoleARN: session.settings.serviceRoleArn, ClientRequestToken: newToken() };
  await session.call(`delete stack '${name}'`, (attempt) =>
    session.api.deleteStack(input).catch((error: unknown) => {
      if (attempt === 1 || !isRepeat(error)) throw error;
    }),
  );
  const started: Started = { name, stackId, before, marks, deleting: true, rollback: false };
  return { watch: (onEvent, signal) => watch(session, started, onEvent, signal) };
}

async function execute(session: Session, id: string, request: DeployRequest, stackId: string): Promise<void> {
  const input = { ChangeSetName: id, DisableRollback: !request.rollback, ClientRequestToken: newToken() };
  await session.call(`deploy stack '${request.name}'`, async (attempt) => {
    try {
      await session.api.executeChangeSet(input);
    } catch (error) {
      // If only the reply to an earlier try was lost, the change set is running and must not be called a failure.
      if (attempt === 1 || !(isRepeat(error) || (await hasRun(session, id, stackId)))) throw error;
    }
  });
}

async function hasRun(session: Session, id: string, stackId: string): Promise<boolean> {
  const set = await describeChangeSet(session, id).catch(ifAbsent);
  return set?.ExecutionStatus?.startsWith('EXECUTE_') ?? (await fetchStack(session, stackId))?.ChangeSetId === id;
}

function isRepeat(error: unknown): boolean {
  return error instanceof Error && error.name.startsWith('TokenAlreadyExists');
}

function newToken(): string {
  return `sfn-${randomUUID()}`;
}

/** A failure here must not hide the one that called for it. */
async function restore(session: Session, policies: readonly PolicyStep[]): Promise<void> {
  await holdTo(session, policies, 'before').catch((error: unknown) =>
    session.options.notify(`the old stack policy was not put back: ${messageOf(error)}`),
  );
}

function handleOf(plan: Plan): Handle {
  if (asMap(plan.handle).version === 1 && typeof asMap(plan.handle).method === 'string') return plan.handle as Handle;
  throw new SparkleError({ message: 'this plan was not made for AWS by this version of sfn', hint: 'make a new plan' });
}
