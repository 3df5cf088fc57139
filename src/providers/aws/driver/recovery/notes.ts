import type { DriverOptions } from '../../../contract/driver.js';
import type { RecoveryAction } from '../../../contract/recovery.js';
import { commandLine } from '../../../neutral/recovery.js';
import { REVIEW } from '../stacks/lookup.js';
import { obstacleToRetaining, obstacleToSkipping, type StuckResource } from './resources.js';

interface Situation {
  readonly name: string;
  readonly status: string;
  readonly action: RecoveryAction;
  readonly deletesStack: boolean;
  readonly failures: readonly StuckResource[];
  readonly skipped: readonly StuckResource[];
  readonly retained: readonly StuckResource[];
}

const RESTORED = 'this leaves the stack as it was before the update, in UPDATE_ROLLBACK_COMPLETE and ready for another';
const GONE = 'this leaves no stack, so its name is free to be created again';
const SKIPPED =
  'a skipped resource stays as it is and no longer matches the template: mend that before the next update';
const RETAINED = 'a retained resource goes on existing, and costing money, outside any stack';

/** What a way out leaves behind, and then the other choices, each with what it would leave. */
export function notesFor(situation: Situation, options: DriverOptions): string[] {
  const { name, status, action, deletesStack, failures, skipped, retained } = situation;
  const command = (verb: string): string => commandLine(verb, name, options);
  const flags = (flag: string, resources: readonly StuckResource[]): string =>
    [...new Set(resources)].map(({ path }) => `--${flag} ${path}`).join(' ');
  const notes = [deletesStack ? GONE : RESTORED];
  if (status === REVIEW) {
    notes.push(`its saved plans can then no longer be realized; to deploy one instead: ${command('realize')}`);
  } else if (action === 'cancel-update') {
    notes.push(
      'the update goes on until it is cancelled, and whatever it creates meanwhile is deleted too',
      `to let it finish instead: ${command('events')} --poll`,
    );
  } else if (action === 'roll-back') {
    notes.push(`to keep what has succeeded instead, fix the cause and run: ${command('update')} --no-rollback`);
  } else if (action === 'continue-rollback') {
    const more = failures.filter((each) => !obstacleToSkipping(each) && !skipped.includes(each));
    if (more.length > 0) {
      notes.push(
        `if the cause cannot be fixed, skip what failed: ${command('recover')} ${flags('skip', [...skipped, ...more])}`,
      );
    }
    if (more.length + skipped.length > 0) notes.push(SKIPPED);
  } else if (status === 'DELETE_FAILED') {
    const more = failures.filter((each) => !obstacleToRetaining(each) && !retained.includes(each));
    if (more.length > 0) {
      notes.push(
        `if the cause cannot be fixed, keep what failed: ${command('recover')} ${flags('retain', [...retained, ...more])}`,
      );
    }
    if (more.length + retained.length > 0) notes.push(RETAINED);
  } else if (failures.some((each) => each.status === 'DELETE_FAILED')) {
    notes.push('if the deletion fails too, the stack is DELETE_FAILED, and --retain can then keep what failed');
  }
  return notes;
}
