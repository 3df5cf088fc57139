import { SparkleError } from '../../../support/errors.js';
import type { Outcome, StackEvent } from '../../contract/driver.js';
import { saysKnockOn } from './errors.js';
import { type Entry, Feed, inOrder, isShown } from './feed.js';
import { fetchStack, type LiveStack, REVIEW, stateOf } from './lookup.js';
import type { Session } from './session.js';

/** An operation that has been started. */
export interface Started {
  readonly name: string;
  readonly stackId: string;
  /** The stack just before. For a moment after the start, CloudFormation may still describe it so. */
  readonly before?: LiveStack;
  readonly marks: ReadonlyMap<string, string>;
  readonly deleting: boolean;
  readonly rollback: boolean;
}

/** How many polls without events it takes to believe the stack's status alone, and to give up on a start. */
const QUIET_POLLS = 6;
const STALLED_POLLS = 60;

export async function watch(
  session: Session,
  started: Started,
  onEvent: (event: StackEvent) => void,
  signal?: AbortSignal,
): Promise<Outcome> {
  const feed = new Feed(session, started.stackId, started.marks);
  const reported: Entry[] = [];
  let held: Entry[] = [];
  let quiet = 0;
  const report = (count: number): void => {
    for (const entry of held.splice(0, count)) {
      reported.push(entry);
      if (isShown(entry)) onEvent(entry.event);
    }
  };

  const status = await session.poll(async () => {
    // Stacks are read one after another, so only what was known before this round is sure to have nothing older to come.
    const horizon = held.at(-1)?.event.time ?? '';
    const fresh = await feed.read(false, signal);
    held = inOrder([...held, ...fresh]);
    const last = held.find((entry) => isEnd(entry, started));
    if (last) {
      if (feed.isNested) held = inOrder([...held, ...(await feed.read(true, signal))]);
      report(held.indexOf(last) + 1);
      return last.event.status;
    }
    report(feed.isNested ? held.findLastIndex((entry) => entry.event.time <= horizon) + 1 : held.length);
    const resting = fresh.length > 0 ? undefined : await restingStatus(session, started, signal);
    quiet = resting ? quiet + 1 : 0;
    if (resting?.moved && quiet >= QUIET_POLLS) {
      report(held.length);
      return resting.status;
    }
    if (quiet < STALLED_POLLS) return undefined;
    throw new SparkleError({
      message: `CloudFormation took the request, but stack '${started.name}' is still ${resting?.status}`,
      hint: `look again with 'sfn events ${started.name}'`,
    });
  }, signal);

  const ok = started.deleting ? status === 'DELETE_COMPLETE' : stateOf(status) === 'ready';
  if (ok) return { ok, status };
  const cause = causeIn(reported) ?? (await statedCause(session, started));
  return { ok, status, ...(cause && { cause }) };
}

function isEnd({ event, ofStack }: Entry, { rollback, deleting, before }: Started): boolean {
  if (!ofStack || event.stack !== '' || event.status.startsWith('HOOK_') || stateOf(event.status) === 'busy')
    return false;
  // An operation that was running when the deletion began ends first. A deletion that is called off ends in the old status.
  if (deleting && stateOf(before?.StackStatus ?? '') === 'busy') return event.status.startsWith('DELETE_');
  return !(rollback && /^(CREATE|UPDATE)_FAILED$/.test(event.status));
}

/** The stack's status unless it is at work, and whether that is news since the start. */
async function restingStatus(
  session: Session,
  { stackId, before }: Started,
  signal: AbortSignal | undefined,
): Promise<{ status: string; moved: boolean } | undefined> {
  const stack = await fetchStack(session, stackId, signal);
  const status = stack?.StackStatus ?? 'DELETE_COMPLETE';
  const moved =
    status !== before?.StackStatus || stack?.LastUpdatedTime?.getTime() !== before.LastUpdatedTime?.getTime();
  if (status === REVIEW) return { status, moved: false };
  return stateOf(status) === 'busy' ? undefined : { status, moved };
}

/** The first failure that is neither a cancellation nor a parent's echo of its child's. */
function causeIn(entries: readonly Entry[]): Outcome['cause'] {
  const failures = entries.filter(
    ({ event, ofStack }) =>
      event.reason && (event.phase === 'failed' || (ofStack && /ROLLBACK|_COMPLETE$/.test(event.status))),
  );
  const first = failures.find(({ event }) => !saysKnockOn(event.reason)) ?? failures[0];
  if (!first) return undefined;
  const { stack, id, reason = '' } = first.event;
  if (isShown(first)) return { stack, id, reason };
  const path = stack.split('/');
  return { id: path.pop() ?? '', stack: path.join('/'), reason };
}

async function statedCause(session: Session, { stackId, name }: Started): Promise<Outcome['cause']> {
  const reason = (await fetchStack(session, stackId))?.StackStatusReason;
  return reason ? { stack: '', id: name, reason: session.secrets.redact(reason) } : undefined;
}
