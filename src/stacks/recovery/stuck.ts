import type { StackSummary } from '../../providers/contract/driver.js';
import { commandFor } from '../operations/target.js';

/** Whether a stack cannot be updated, or stands half way through an operation that failed. */
export function isStuck({ state, status }: StackSummary): boolean {
  return state === 'broken' || (state === 'failed' && status.endsWith('_FAILED'));
}

/** What to do about a stack that is busy or stuck. */
export function recoveryHint(target: Parameters<typeof commandFor>[1], { state }: StackSummary): string {
  const [events, recover] = [commandFor('events', target), commandFor('recover', target)];
  return state === 'busy'
    ? `wait for it: ${events} --poll\nif it does not end, see what can be done: ${recover}`
    : `see what failed, and the way out: ${recover}`;
}
