import { SparkleError } from '../../../../support/errors.js';
import type { Orphan, Outcome, StackEvent } from '../../../contract/driver.js';
import { pathOf } from '../../../neutral/stack-paths.js';
import { saysCausedByOthers } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { type EventEntry, EventReader, isShown, sortEvents } from '../stacks/events.js';
import { fetchStack, type LiveStack, REVIEW, stateOf } from '../stacks/lookup.js';

/** An operation that has been started. */
export interface StartedOperation {
  readonly name: string;
  readonly stackId: string;
  /** The stack just before. For a moment after the start, CloudFormation may still describe it so. */
  readonly before?: LiveStack;
  readonly cursors: ReadonlyMap<string, string>;
  readonly deleting: boolean;
  readonly rollback: boolean;
  /** The statuses that count as a success, for a rollback that was asked for. */
  readonly goals?: readonly string[];
}

/** After this many polls without events, the stack's status alone ends the watch, or the operation counts as stalled. */
const QUIET_POLLS = 6;
const STALLED_POLLS = 60;

export async function watch(
  session: Session,
  started: StartedOperation,
  onEvent: (event: StackEvent) => void,
  signal?: AbortSignal,
): Promise<Outcome> {
  const reader = new EventReader(session, started.stackId, started.cursors);
  const reported: EventEntry[] = [];
  let held: EventEntry[] = [];
  let quiet = 0;
  const report = (count: number): void => {
    for (const entry of held.splice(0, count)) {
      reported.push(entry);
      if (isShown(entry)) onEvent(entry.event);
    }
  };

  const status = await session.poll(async () => {
    // Stacks are read one after another, so new events wait one round in case another stack has older ones.
    const horizon = held.at(-1)?.event.time ?? '';
    const fresh = await reader.read(false, signal);
    held = sortEvents([...held, ...fresh]);
    const last = held.find((entry) => isEnd(entry, started));
    if (last) {
      if (reader.isNested) held = sortEvents([...held, ...(await reader.read(true, signal))]);
      report(held.indexOf(last) + 1);
      return last.event.status;
    }
    report(reader.isNested ? held.findLastIndex((entry) => entry.event.time <= horizon) + 1 : held.length);
    const idle = fresh.length > 0 ? undefined : await idleStatus(session, started, signal);
    quiet = idle ? quiet + 1 : 0;
    if (idle?.moved && quiet >= QUIET_POLLS) {
      report(held.length);
      return idle.status;
    }
    if (quiet < STALLED_POLLS) return undefined;
    throw new SparkleError({
      message: `CloudFormation took the request, but stack '${started.name}' is still ${idle?.status}`,
      hint: `look again with 'sfn events ${started.name}'`,
    });
  }, signal);

  const ok =
    started.goals?.includes(status) ?? (started.deleting ? status === 'DELETE_COMPLETE' : stateOf(status) === 'ready');
  const orphans = orphansIn(reported);
  if (ok) return { ok, status, ...(orphans.length > 0 && !started.deleting && { orphans }) };
  // A rollback that was asked for begins with the reason "User Initiated", which is not why it failed.
  const suspects = reported.filter(({ event }) => !started.goals || event.phase !== 'working');
  const cause = causeIn(suspects) ?? (await statedCause(session, started));
  return { ok, status, ...(cause && { cause }) };
}

function isEnd({ event, ofStack }: EventEntry, { rollback, deleting, before }: StartedOperation): boolean {
  if (!ofStack || event.stack !== '' || event.status.startsWith('HOOK_') || stateOf(event.status) === 'busy')
    return false;
  // An operation that was running when the deletion began ends first. A deletion that is called off ends in the old status.
  if (deleting && stateOf(before?.StackStatus ?? '') === 'busy') return event.status.startsWith('DELETE_');
  return !(rollback && /^(CREATE|UPDATE)_FAILED$/.test(event.status));
}

/** The stack's status if no operation is running, and whether the stack has changed since the start. */
async function idleStatus(
  session: Session,
  { stackId, before }: StartedOperation,
  signal: AbortSignal | undefined,
): Promise<{ status: string; moved: boolean } | undefined> {
  const stack = await fetchStack(session, stackId, signal);
  const status = stack?.StackStatus ?? 'DELETE_COMPLETE';
  const moved =
    status !== before?.StackStatus || stack?.LastUpdatedTime?.getTime() !== before.LastUpdatedTime?.getTime();
  if (status === REVIEW) return { status, moved: false };
  return stateOf(status) === 'busy' ? undefined : { status, moved };
}

/** The resources whose deletion failed in the end. CloudFormation tries each several times, and then completes. */
function orphansIn(entries: readonly EventEntry[]): Orphan[] {
  const orphans = new Map<string, Orphan>();
  for (const { event, physicalId } of entries.filter((entry) => !entry.ofStack)) {
    const { stack, id, type, status, reason } = event;
    const key = pathOf(stack, id);
    if (status === 'DELETE_COMPLETE') orphans.delete(key);
    if (status !== 'DELETE_FAILED') continue;
    orphans.set(key, { stack, id, type, ...(physicalId && { physicalId }), ...(reason && { reason }) });
  }
  return [...orphans.values()];
}

/** The first failure that is neither a cancellation nor a parent's echo of its child's. */
function causeIn(entries: readonly EventEntry[]): Outcome['cause'] {
  const failures = entries.filter(
    ({ event, ofStack }) =>
      event.reason && (event.phase === 'failed' || (ofStack && /ROLLBACK|_COMPLETE$/.test(event.status))),
  );
  const first = failures.find(({ event }) => !saysCausedByOthers(event.reason)) ?? failures[0];
  if (!first) return undefined;
  const { stack, id, reason = '' } = first.event;
  if (isShown(first)) return { stack, id, reason };
  const path = stack.split('/');
  return { id: path.pop() ?? '', stack: path.join('/'), reason };
}

async function statedCause(session: Session, { stackId, name }: StartedOperation): Promise<Outcome['cause']> {
  const reason = (await fetchStack(session, stackId))?.StackStatusReason;
  return reason ? { stack: '', id: name, reason: session.secrets.redact(reason) } : undefined;
}
