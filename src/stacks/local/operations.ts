import type { DeployRequest, Operation } from '../../providers/contract/driver.js';
import { SparkleError } from '../../support/errors.js';
import { changesBetween, NO_STACK } from './changes.js';
import { Journal } from './events.js';
import type { ExportIndex } from './exports.js';
import type { Writer } from './lock.js';
import { FORMAT_VERSION, type StackRecord, type Status } from './record.js';
import { type Rehearsed, STACK_TYPE, token } from './rehearse.js';
import { maskText } from './secrets.js';

/** What is needed to replace one stack's file while the lock is held. */
export interface Transaction {
  readonly writer: Writer;
  readonly exportIndex: ExportIndex;
  readonly before: StackRecord | undefined;
}

/** Stores what was rehearsed. A failure keeps none of the changes, with or without a rollback. */
export function carryOut(request: DeployRequest, rehearsed: Rehearsed, transaction: Transaction): Operation {
  const { before } = transaction;
  const { result, failure } = rehearsed;
  const verb = before ? 'UPDATE' : 'CREATE';
  const rollback = before ? 'UPDATE_ROLLBACK' : 'ROLLBACK';
  const failed: Status = request.rollback ? `${rollback}_COMPLETE` : `${verb}_FAILED`;
  const status: Status = failure ? failed : `${verb}_COMPLETE`;

  const revision = token();
  const journal = new Journal(request.name, revision, before);
  journal.ofStack(`${verb}_IN_PROGRESS`);
  journal.ofChanges(rehearsed.changes, before?.stack ?? NO_STACK, failure);
  if (failure && request.rollback) journal.ofStack(`${rollback}_IN_PROGRESS`, failure.reason);
  journal.ofStack(status, request.rollback ? undefined : failure?.reason);

  const emptyStack = { ...result, imports: [], seeds: {}, stack: { ...NO_STACK, parameters: result.stack.parameters } };
  const { secrets, tags, notificationTopics, imports, seeds, stack, bundle } = failure
    ? (before ?? emptyStack)
    : result;
  const touched = failure
    ? []
    : rehearsed.changes.filter((change) => change.stack === '' && !['add', 'import'].includes(change.action));
  const modified = new Set([...(before?.modified ?? []), ...touched.map((change) => change.id)]);
  transaction.exportIndex.commit(transaction.writer, before, {
    formatVersion: FORMAT_VERSION,
    name: request.name,
    provider: request.provider,
    status,
    ...(failure && { reason: failure.reason }),
    updated: journal.time,
    revision,
    salt: rehearsed.handle.salt,
    secrets,
    tags,
    notificationTopics,
    // As in CloudFormation, protection is set apart from the deployment, and a failure does not undo it.
    terminationProtection: request.terminationProtection ?? before?.terminationProtection,
    rollbackAlarms: (failure ? undefined : request.rollbackAlarms) ?? before?.rollbackAlarms,
    imports,
    seeds,
    modified: stack.resources.map(({ id }) => id).filter((id) => modified.has(id)),
    stack,
    bundle,
    events: journal.history(),
  });
  return journal.operation(status, failure);
}

/** Removes a stack, unless another imports from it. Without `before`, it clears a damaged file. */
export function tearDown(name: string, { writer, exportIndex, before }: Transaction): Operation {
  if (before?.terminationProtection) throw new SparkleError(`the local stack '${name}' has termination protection`);
  const journal = new Journal(name, token(), before);
  const stack = before?.stack ?? NO_STACK;
  const conflict = exportIndex.conflict(stack, undefined);
  journal.ofStack('DELETE_IN_PROGRESS');
  if (before && conflict) {
    // As in CloudFormation, the stack goes back to the status that it had.
    const reason = maskText(conflict);
    journal.ofStack('DELETE_FAILED', reason);
    journal.ofStack(before.status, 'the deletion was cancelled');
    exportIndex.commit(writer, before, { ...before, updated: journal.time, events: journal.history() });
    return journal.operation('DELETE_FAILED', { stack: '', id: name, type: STACK_TYPE, reason });
  }
  journal.ofChanges(
    changesBetween(stack, NO_STACK, () => undefined),
    stack,
  );
  journal.ofStack('DELETE_COMPLETE');
  exportIndex.commit(writer, before, undefined);
  return journal.operation('DELETE_COMPLETE');
}
