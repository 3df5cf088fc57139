import type { Operation } from '../../providers/contract/driver.js';
import type { RecoveryChoices, RecoveryPlan } from '../../providers/contract/recovery.js';
import { refuseChoices } from '../../providers/neutral/recovery.js';
import { Journal } from './events.js';
import type { Transaction } from './operations.js';
import type { StackRecord } from './record.js';
import { token } from './rehearse.js';

/** A failed rehearsal keeps none of its changes, so recovering from one changes no resource. */
export function planRecovery(record: StackRecord, choices: RecoveryChoices): RecoveryPlan | undefined {
  const { status, stack } = record;
  if (!['ROLLBACK_COMPLETE', 'CREATE_FAILED', 'UPDATE_FAILED'].includes(status)) return undefined;
  refuseChoices(record, choices);
  const common = { status, failures: [], skipped: [], changes: [], handle: record.revision };
  if (status === 'UPDATE_FAILED' && stack.resources.length > 0) {
    const notes = ['this leaves the stack as it was before the update'];
    return {
      ...common,
      action: 'roll-back',
      meaning: 'an update failed, and was not rolled back',
      deletesStack: false,
      notes,
    };
  }
  const notes = ['this leaves no stack, so its name is free to be created again'];
  return { ...common, action: 'delete', meaning: 'its creation failed', deletesStack: true, notes };
}

export function rollBack(before: StackRecord, { writer, exportIndex }: Transaction): Operation {
  const status = 'UPDATE_ROLLBACK_COMPLETE';
  const revision = token();
  const journal = new Journal(before.name, revision, before);
  journal.ofStack('UPDATE_ROLLBACK_IN_PROGRESS');
  journal.ofStack(status);
  exportIndex.commit(writer, before, { ...before, status, revision, updated: journal.time, events: journal.history() });
  return journal.operation(status);
}
