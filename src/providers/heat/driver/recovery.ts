import { own } from '../../../support/values.js';
import type { Operation, Outcome } from '../../contract/driver.js';
import type { RecoveryChoices, RecoveryPlan } from '../../contract/recovery.js';
import { changedSincePlanned, changesToUndo, refuseChoices } from '../../neutral/recovery.js';
import { EventReader, isOwnEvent, startOperation } from './events.js';
import { liveResources, readStack } from './read.js';
import { type Session, urlOf } from './session.js';

type WayOut = Pick<RecoveryPlan, 'action' | 'meaning' | 'notes'>;

const RESUME: WayOut = {
  action: 'resume',
  meaning: 'it was suspended, and cannot be updated',
  notes: ['this leaves every resource in place and running again'],
};

const WAYS_OUT: Readonly<Record<string, WayOut>> = {
  UPDATE_IN_PROGRESS: {
    action: 'cancel-update',
    meaning: 'an update is running',
    notes: [
      'this leaves the stack as it was before the update, in ROLLBACK_COMPLETE and ready for another',
      'the update goes on until it is cancelled, and whatever it creates meanwhile is deleted too',
    ],
  },
  SUSPEND_COMPLETE: RESUME,
  SUSPEND_FAILED: RESUME,
  DELETE_FAILED: {
    action: 'delete',
    meaning: 'its deletion stopped half way',
    notes: ['this leaves no stack; Heat cannot retain a resource now, so fix what failed first'],
  },
};

/** After any other failure, Heat takes an update. */
export async function planRecovery(
  session: Session,
  name: string,
  choices: RecoveryChoices,
): Promise<RecoveryPlan | undefined> {
  const address = await session.find(name);
  if (!address) return undefined;
  const { stack_status: status } = await readStack(session, address);
  const way = own(WAYS_OUT, status);
  if (!way) return undefined;
  refuseChoices({ name, status }, choices);
  const failures = (await liveResources(session, address))
    .filter((each) => each.status.endsWith('_FAILED'))
    .map(({ stack, id, type, status }) => ({ stack, id, type, status }));
  const plan = { ...way, status, failures, skipped: [], deletesStack: way.action === 'delete', handle: address.id };
  if (way.action !== 'cancel-update') return plan.deletesStack ? plan : { ...plan, changes: [] };
  const events = await new EventReader(session, address).read();
  const start = events.findLastIndex((event) => isOwnEvent(event, address));
  return { ...plan, changes: changesToUndo(events.slice(start + 1)) };
}

export async function recoverStack(session: Session, name: string, plan: RecoveryPlan): Promise<Operation> {
  const address = await session.require(name);
  const { stack_status: status } = await readStack(session, address);
  if (status !== plan.status || address.id !== plan.handle) throw changedSincePlanned(name, status);
  if (plan.action === 'delete') return startOperation(session, address, () => session.delete(address));
  const call = { body: { [plan.action === 'resume' ? 'resume' : 'cancel_update']: null }, writes: true };
  const operation = await startOperation(session, address, () =>
    session.call('POST', urlOf(address, '/actions'), ({ text }) => /^(null)?$/.test(text.trim()), call),
  );
  if (plan.action !== 'cancel-update') return operation;
  return {
    async watch(onEvent, signal): Promise<Outcome> {
      const { status, cause } = await operation.watch(onEvent, signal);
      return status === 'ROLLBACK_COMPLETE' ? { ok: true, status } : { ok: false, status, cause };
    },
  };
}
