import type { Change } from '../../providers/contract/changes.js';
import type { Operation, Outcome, StackEvent } from '../../providers/contract/driver.js';
import type { RehearsedStack } from '../../providers/contract/rehearsal.js';
import { isWithin, pathOf } from '../../providers/neutral/stack-paths.js';
import { resourcesOf } from './changes.js';
import type { StackRecord } from './record.js';
import { STACK_TYPE } from './rehearse.js';
import type { Failure } from './review.js';

export type Verb = 'CREATE' | 'IMPORT' | 'UPDATE' | 'DELETE';
type Subject = Pick<StackEvent, 'stack' | 'id' | 'type'>;

const VERBS: Record<Change['action'], Verb> = {
  add: 'CREATE',
  import: 'IMPORT',
  modify: 'UPDATE',
  replace: 'UPDATE',
  'may-replace': 'UPDATE',
  remove: 'DELETE',
};
const HISTORY_LIMIT = 1000;

/** The events of one operation. */
export class Journal {
  readonly events: StackEvent[] = [];
  readonly time: string;
  private readonly root: Subject;

  constructor(
    name: string,
    private readonly revision: string,
    private readonly before: StackRecord | undefined,
  ) {
    this.root = { stack: '', id: name, type: STACK_TYPE };
    // A clock that was set back must not put events out of order.
    this.time = new Date(Math.max(Date.now(), before ? Date.parse(before.updated) : 0)).toISOString();
  }

  ofStack(status: string, reason?: string): void {
    this.add(this.root, status, reason);
  }

  /** Goes through the changes, and stops at the one that fails. */
  ofChanges(changes: readonly Change[], before: RehearsedStack, failure?: Failure): void {
    const old = resourcesOf(before);
    const open: Change[] = [];
    const close = (keep: (path: string) => boolean): void => {
      for (let last = open.at(-1); last && !keep(pathOf(last.stack, last.id)); last = open.at(-1)) {
        this.add(last, `${VERBS[last.action]}_COMPLETE`);
        open.pop();
      }
    };
    let skipped: string | undefined;
    let failedAs: Verb = this.before ? 'UPDATE' : 'CREATE';
    for (const change of changes) {
      const path = pathOf(change.stack, change.id);
      if (skipped !== undefined && isWithin(change.stack, skipped)) continue;
      close((parent) => isWithin(change.stack, parent));
      if (change.action === 'remove' && old.get(path)?.retained && !failure) {
        this.add(change, 'DELETE_SKIPPED');
        skipped = path;
        continue;
      }
      const fails = failure?.stack === change.stack && failure.id === change.id;
      // Removals come once all else has succeeded.
      if (failure && !fails && change.action === 'remove') continue;
      const verb = VERBS[change.action];
      this.add(
        change,
        `${verb}_IN_PROGRESS`,
        change.action === 'replace' ? 'needs a new physical resource' : undefined,
      );
      if (fails) {
        failedAs = verb;
        break;
      }
      open.push(change);
    }
    close((parent) => failure !== undefined && isWithin(failure.stack, parent));
    if (!failure || (failure.type === STACK_TYPE && failure.id === this.root.id)) return;
    this.add(failure, `${failedAs}_FAILED`, failure.reason);
    for (const parent of open.reverse()) {
      this.add(parent, `${VERBS[parent.action]}_FAILED`, `${pathOf(failure.stack, failure.id)} failed`, 'cancelled');
    }
  }

  /** The stack's history with this operation at its end. Only earlier operations are ever cut short. */
  history(): StackEvent[] {
    return [...(this.before?.events ?? []), ...this.events].slice(-Math.max(HISTORY_LIMIT, this.events.length));
  }

  /** The work is already done, so watching replays it. */
  operation(status: string, failure?: Failure): Operation {
    const cause = failure && { stack: failure.stack, id: failure.id, reason: failure.reason };
    const outcome: Outcome = { ok: !failure, status, ...(cause && { cause }) };
    return {
      watch: async (onEvent, signal) => {
        for (const event of this.events) {
          signal?.throwIfAborted();
          onEvent(event);
        }
        return outcome;
      },
    };
  }

  private add({ stack, id, type }: Subject, status: string, reason?: string, phase = phaseOf(status)): void {
    const eventId = `${this.revision.slice(0, 12)}-${this.events.length}`;
    this.events.push({ eventId, time: this.time, stack, id, type, status, phase, ...(reason && { reason }) });
  }
}

function phaseOf(status: string): StackEvent['phase'] {
  if (status.endsWith('_IN_PROGRESS')) return 'working';
  return /FAILED|ROLLBACK/.test(status) ? 'failed' : 'done';
}
