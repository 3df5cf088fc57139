import { SparkleError } from '../../../../support/errors.js';
import { asMap } from '../../../../support/values.js';
import type { DeployRequest, Plan } from '../../../contract/driver.js';
import { commandLine } from '../../../neutral/recovery.js';
import { checkStackName } from '../../model/stack-name.js';
import type { Session } from '../client/session.js';
import { previewRevert } from '../drift/revert.js';
import type { ImportStep } from '../imports/change-set.js';
import { previewWithImports } from '../imports/plan.js';
import { newestEvent } from '../stacks/events.js';
import { endedWithImport, findStack, type LiveStack, noSuchStack, stateOf } from '../stacks/lookup.js';
import { type PolicyStep, planPolicies } from '../stacks/policies.js';
import { checkProtectable } from '../stacks/safeguards.js';
import type { PlanMethod } from './methods.js';
import { noRollbackNotes } from './no-rollback.js';
import { prepareSubmission } from './submission.js';

/** What `apply` needs from a plan. Saved plans hold it, so it has a version. */
export type PlanHandle = {
  /** It is 2 if there are imports or termination protection changes, so that a release that would skip them refuses the plan. */
  readonly version: 1 | 2;
  /** With `none`, at most the stack policies and termination protection change. */
  readonly method: PlanMethod;
  readonly changeSetId: string | null;
  /** The ID of the stack's newest event when it was planned. Null if there was no stack. */
  readonly revision: string | null;
  /** When each nested stack was last updated, by its ID. Plans saved by older releases lack it. */
  readonly children?: Record<string, string>;
  readonly policies: PolicyStep[];
  /** These run first. The update is then planned again, and held to this plan. */
  readonly imports?: ImportStep[];
};

const UNFINISHED = 'the last deployment ended with its import; if it had more to do, give its template with --file';

export async function planStack(session: Session, request: DeployRequest): Promise<Plan> {
  session.addSecrets(request);
  const stack = await findStack(session, request.name);
  checkTarget(session, request, stack);
  checkProtectable(request, stack);
  const last = stack && (await newestEvent(session, stack.StackId));
  const submission = await prepareSubmission(session, request, stack, last?.Timestamp);
  const wanted = asMap(request.bundle?.settings?.stackPolicies);
  const policies = request.bundle
    ? await planPolicies(session, submission.document, wanted, submission.deployed?.nodes ?? [])
    : { steps: [], notes: [] };
  const preview = request.revertDrift ? previewRevert : previewWithImports;
  const { method, changeSetId, changes, notes, imports } = await preview(session, submission);
  const changesProtection = request.terminationProtection !== undefined;
  const hasImports = imports.length > 0;
  const revision = last?.EventId ?? null;
  const children = Object.fromEntries(
    [...submission.live].flatMap(([path, { id, updated }]) => (path ? [[id, updated]] : [])),
  );
  const handle: PlanHandle = {
    version: hasImports || changesProtection ? 2 : 1,
    method,
    changeSetId,
    revision,
    children,
    policies: policies.steps,
    ...(hasImports && { imports }),
  };
  const nested = stack?.ParentId ? ["this is a nested stack: its parent's next update may undo this one"] : [];
  const unfinished = stack && endedWithImport(stack) && !request.bundle ? [UNFINISHED] : [];
  return {
    changes,
    empty: method === 'none' && policies.notes.length === 0 && !changesProtection,
    notes: [
      ...noRollbackNotes(request, changes, method),
      ...notes,
      ...submission.notes,
      ...policies.notes,
      ...nested,
      ...unfinished,
    ],
    needsSecrets: method === 'direct' || hasImports,
    needsTemplate: method === 'direct' || hasImports,
    handle,
  };
}

function checkTarget(session: Session, { name, mode }: DeployRequest, stack: LiveStack | undefined): void {
  checkStackName(name);
  if (!stack && mode === 'update') noSuchStack(session, name);
  if (!stack) return;
  const status = stack.StackStatus;
  const state = stateOf(status);
  const recover = commandLine('recover', name, session.options);
  const hint = {
    busy: `wait for it with 'sfn events ${name} --poll'; if it does not end, see what can be done: ${recover}`,
    broken: `see what failed, and the way out: ${recover}`,
    ready: `change it with 'sfn update ${name}'`,
    failed: `change it with 'sfn update ${name}'`,
  }[state];
  if (mode === 'create') throw new SparkleError({ message: `stack '${name}' already exists (${status})`, hint });
  if (state === 'busy' || state === 'broken') {
    throw new SparkleError({ message: `stack '${name}' is ${status}, and cannot be updated`, hint });
  }
}
