import { SparkleError } from '../../../../support/errors.js';
import { asMap, own } from '../../../../support/values.js';
import type { Change } from '../../../contract/changes.js';
import type { RecoveryAction, RecoveryChoices, RecoveryPlan } from '../../../contract/recovery.js';
import { changesToUndo, commandLine, refuseChoices } from '../../../neutral/recovery.js';
import { isWithin, pathOf } from '../../../neutral/stack-paths.js';
import { templatesIn } from '../../model/templates.js';
import type { Session } from '../client/session.js';
import { fetchStack, type LiveStack, lastUpdateOf, REVIEW, type StackNode } from '../stacks/lookup.js';
import { readDeployed } from '../stacks/read.js';
import { readHistory } from './history.js';
import { notesFor } from './notes.js';
import { existingResources, failuresAmong, namedResources, qualifiedName, type StuckResource } from './resources.js';

export type RecoveryHandle = {
  readonly stackId: string;
  /** See `lastUpdateOf`. */
  readonly updated: string;
  readonly skip: string[];
  /** The logical names to retain, for each stack that has some. A child comes before its parent. */
  readonly retain: { readonly path: string; readonly stackId: string; readonly ids: string[] }[];
};

/** For each status that a stack can be stuck in, the way out and what the status means. */
const WAYS_OUT: Readonly<Record<string, readonly [RecoveryAction, string]>> = {
  UPDATE_IN_PROGRESS: ['cancel-update', 'an update is running'],
  UPDATE_FAILED: ['roll-back', 'an update failed, and was not rolled back'],
  CREATE_FAILED: ['roll-back', 'its creation failed, and was not rolled back'],
  UPDATE_ROLLBACK_FAILED: ['continue-rollback', 'an update failed, and so did its rollback'],
  ROLLBACK_COMPLETE: ['delete', 'its creation was rolled back, and it cannot be updated'],
  ROLLBACK_FAILED: ['delete', 'its creation failed, and so did the rollback'],
  DELETE_FAILED: ['delete', 'its deletion stopped half way'],
  IMPORT_ROLLBACK_FAILED: ['delete', 'the import that was to create it failed, and so did the rollback'],
  [REVIEW]: ['delete', 'a plan made it, and it was never deployed'],
};

/** Undefined if there is no such stack, or if its status is not one that a call can get it out of. */
export async function planRecovery(
  session: Session,
  name: string,
  choices: RecoveryChoices,
): Promise<RecoveryPlan | undefined> {
  const stack = await fetchStack(session, name);
  const way = stack && own(WAYS_OUT, stack.StackStatus);
  if (!stack || !way) return undefined;
  const { StackId: stackId, StackStatus: status } = stack;
  const [action, meaning] = way;
  await refuseNested(session, stack);
  if (status === 'UPDATE_FAILED' && stack.DeploymentConfig?.Mode === 'EXPRESS') {
    throw new SparkleError({
      message: `the update of '${name}' failed in express mode, and CloudFormation cannot roll that back`,
      hint: `deploy the last good template: ${commandLine('update', name, session.options)} --express --no-rollback --file TEMPLATE`,
    });
  }
  const allowed = action === 'continue-rollback' ? 'skip' : status === 'DELETE_FAILED' ? 'retain' : undefined;
  refuseChoices({ name, status }, choices, allowed);

  const deployed = status === REVIEW ? undefined : await readDeployed(session, stackId, { lenient: true });
  const tree: readonly StackNode[] = deployed?.tree ?? [];
  const resources = await existingResources(session, stack, tree);
  const skipped = namedResources('skip', choices.skip ?? [], resources);
  const named = namedResources('retain', choices.retain ?? [], resources);
  // A nested stack that is retained keeps all that is in it.
  const retained = named.filter(({ stack: holder }) => !named.some(({ path }) => isWithin(holder, path)));
  const history = status === 'DELETE_FAILED' ? undefined : await readHistory(session, tree);
  if (status === 'IMPORT_ROLLBACK_FAILED' && history?.wasStable) throw noWayOut(session, name);
  const deletesStack = action === 'delete' || (action === 'roll-back' && !history?.wasStable);

  const templates = templatesIn(deployed?.document ?? {});
  const disposalOf = ({ stack: path, id }: Change): Change['disposal'] => {
    if (retained.some((each) => each.path === pathOf(path, id))) return 'retain';
    const { DeletionPolicy } = asMap(own(asMap(templates.get(path)?.Resources), id));
    // This policy does not keep a resource when the operation that created it is rolled back.
    return status !== 'DELETE_FAILED' && DeletionPolicy === 'RetainExceptOnCreate' ? 'delete' : undefined;
  };
  const changes = (deletesStack ? resources.map(removal) : changesToUndo(history?.events ?? []))
    .filter(
      ({ stack: path, id, action }) => action !== 'modify' || !skipped.some((each) => each.path === pathOf(path, id)),
    )
    .map((change) => (change.action === 'remove' ? { ...change, disposal: disposalOf(change) } : change));
  const failures = failuresAmong(resources);
  const handle: RecoveryHandle = {
    stackId,
    updated: lastUpdateOf(stack),
    skip: skipped.map(qualifiedName),
    retain: byOwner(retained),
  };
  return {
    action,
    status,
    meaning,
    failures: failures.map(({ path: _, owner: __, child: ___, ...failure }) => failure),
    skipped: skipped.map(({ path }) => path),
    deletesStack,
    changes,
    notes: notesFor({ name, status, action, deletesStack, failures, skipped, retained }, session.options),
    handle,
  };
}

function removal({ stack, id, type }: StuckResource): Change {
  return { stack, id, type, action: 'remove', properties: [] };
}

function byOwner(resources: readonly StuckResource[]): RecoveryHandle['retain'] {
  const owners = new Map(resources.map(({ stack, owner }) => [stack, owner.StackId]));
  return [...owners]
    .sort(([a], [b]) => b.length - a.length)
    .map(([path, stackId]) => ({
      path,
      stackId,
      ids: resources.flatMap(({ stack, id }) => (stack === path ? id : [])),
    }));
}

/** A child that an update's clean-up failed to delete is the exception: its parent no longer knows of it. */
async function refuseNested(session: Session, { StackName, StackStatus, RootId, ParentId }: LiveStack): Promise<void> {
  if (!ParentId || StackStatus === 'DELETE_FAILED') return;
  const root = (await fetchStack(session, RootId ?? ParentId))?.StackName ?? ParentId;
  throw new SparkleError({
    message: `'${StackName}' is a nested stack, which CloudFormation recovers only through its root`,
    hint: `run ${commandLine('recover', root, session.options)}`,
  });
}

function noWayOut({ options }: Session, name: string): SparkleError {
  return new SparkleError({
    message: `the stack '${name}' is IMPORT_ROLLBACK_FAILED, and CloudFormation has no call that continues such a rollback`,
    hint: [
      `its resources keep running; see what failed: ${commandLine('events', name, options)}`,
      'ask AWS Support to return the stack to a stable status',
      'the only other way out is to destroy the stack, which deletes every resource that it does not retain',
    ].join('\n'),
  });
}
