import type { RecoveryAction } from '../../../providers/contract/recovery.js';
import { pathOf } from '../../../providers/neutral/stack-paths.js';
import { inline, wrapped } from '../../../support/text-layout.js';
import type { StackPlan } from '../../results.js';
import { nameList, type Style } from './style.js';

const VERBS: Readonly<Record<RecoveryAction, string>> = {
  'cancel-update': 'cancel the update of',
  'roll-back': 'roll back',
  'continue-rollback': 'continue the rollback of',
  resume: 'resume',
  delete: 'delete',
};

/** What a plan does, in words that the stack's name can follow. */
export function verbOf({ action, recovery }: StackPlan): string {
  if (!recovery) return action;
  return recovery.action === 'roll-back' && action === 'destroy' ? 'roll back and delete' : VERBS[recovery.action];
}

/** The status that a stack is stuck in, and what failed. */
export function recoveryLines({ name, recovery }: StackPlan, style: Style): string[] {
  if (!recovery) return [];
  const { status, meaning, failures, skipped } = recovery;
  const sentence = (text: string, indent: string): string[] =>
    wrapped(inline(text).split(' '), ' ', indent, style.columns);
  return [
    ...sentence(`${name} is ${status}: ${meaning}`, ''),
    ...failures.flatMap(({ stack, id, type, status, reason }) =>
      sentence(`${pathOf(stack, id)} (${type}) is ${status}${reason ? `: ${reason}` : ''}`, '  ').map((line) =>
        style.paint('red', line),
      ),
    ),
    ...nameList('to be skipped:', skipped, '  ', style.columns),
  ];
}
