import { SparkleError } from '../../support/errors.js';
import { groupBy } from '../../support/groups.js';
import type { Change } from '../contract/changes.js';
import type { DriverOptions, StackEvent } from '../contract/driver.js';
import type { RecoveryChoices } from '../contract/recovery.js';
import { pathOf } from './stack-paths.js';

export interface PhysicalEvent extends Pick<StackEvent, 'stack' | 'id' | 'type' | 'status'> {
  readonly physicalId?: string;
}

/** A command line for a stack, to put in a driver's hint. */
export function commandLine(command: string, name: string, { locationFlags }: DriverOptions): string {
  return ['sfn', command, name, locationFlags].filter(Boolean).join(' ');
}

/** What a rollback has to undo, given the events of the resources since the stack was last stable, oldest first. */
export function changesToUndo(events: readonly PhysicalEvent[]): Change[] {
  return groupBy(events, ({ stack, id }) => pathOf(stack, id)).flatMap((history): Change[] => {
    const [{ stack, id, type, status: first }] = history;
    const has = (status: string): boolean => history.some((event) => event.status === status);
    const copies = new Set(history.flatMap(({ physicalId }) => physicalId || []));
    const last = history.at(-1)?.status;
    const change = { stack, id, type, properties: [] };
    if (first.startsWith('CREATE_')) {
      const wasNeverMade = last === 'CREATE_FAILED' && !has('CREATE_COMPLETE') && copies.size === 0;
      return wasNeverMade || last === 'DELETE_COMPLETE' ? [] : [{ ...change, action: 'remove' }];
    }
    // The update replaced it. The old copy comes back, and the new one is deleted with whatever it holds by now.
    if (copies.size > 1 || has('CREATE_IN_PROGRESS')) return [{ ...change, action: 'replace' }];
    return [{ ...change, action: last === 'DELETE_COMPLETE' ? 'add' : 'modify' }];
  });
}

/** Refuses `--skip` or `--retain`, unless it is the one that `allowed` names. */
export function refuseChoices(
  stack: { readonly name: string; readonly status: string },
  choices: RecoveryChoices,
  allowed?: keyof RecoveryChoices,
): void {
  const purposes = { skip: 'a rollback that has failed', retain: 'a deletion that has failed' } as const;
  for (const flag of ['skip', 'retain'] as const) {
    if (flag === allowed || !choices[flag]?.length) continue;
    throw new SparkleError({
      message: `--${flag} cannot be used: the stack '${stack.name}' is ${stack.status}`,
      hint: `leave it out; it is only for ${purposes[flag]}, on a cloud that supports it`,
    });
  }
}

export function changedSincePlanned(name: string, status: string): SparkleError {
  return new SparkleError({
    message: `the stack '${name}' has changed since its recovery was planned, and is now ${status}`,
    hint: 'nothing was done; run the same command again',
  });
}
