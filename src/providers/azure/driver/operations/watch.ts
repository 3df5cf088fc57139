import type { DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import { SparkleError } from '../../../../support/errors.js';
import { poll } from '../../../../support/retries.js';
import type { Operation, Outcome, StackEvent } from '../../../contract/driver.js';
import { EventReporter } from '../../../shared/event-reporter.js';
import { sameText } from '../../model/keys.js';
import { hintFor } from '../client/errors.js';
import type { Session } from '../client/session.js';
import { eventsOf, outcomeOf } from '../stacks/events.js';
import { History, isFinal } from '../stacks/history.js';
import { revisionOf, statusOf } from '../stacks/read.js';
import type { CheckEnd } from './start.js';

const MAX_STALE_READS = 12;

/** Polls a stack until the operation that was started on it ends. `whenGone` says what its disappearance means. */
export function follow(
  session: Session,
  name: string,
  before: DeploymentStack | undefined,
  checkEnd: CheckEnd,
  whenGone: () => { events: StackEvent[]; outcome: Outcome },
  isDeletion = false,
): Operation {
  return {
    watch(onEvent, signal): Promise<Outcome> {
      const history = new History(session);
      const reporter = new EventReporter(onEvent);
      let staleReads = 0;
      let hasBegun = false;

      const read = async (): Promise<Outcome | undefined> => {
        const stack = await session.find(name);
        // Just after a write, a read may still give the stack as it was. That must never pass for success.
        const isStale = stack
          ? before && isFinal(statusOf(stack)) && revisionOf(stack) === revisionOf(before) && !hasBegun
          : !before && reporter.reported.size === 0;
        if (isStale || (isDeletion && stack && sameText(statusOf(stack), 'succeeded'))) {
          const end = await checkEnd();
          if (!end) return undefined;
          // If the write itself gave no new revision, the first read after the operation's end counts as fresh.
          if (stack && !isDeletion && revisionOf(stack) === end.revision && !end.failure) hasBegun = true;
          if (hasBegun && !isDeletion) return undefined;
          if (++staleReads < MAX_STALE_READS && (!end.failure || staleReads < 2)) return undefined;
          if (end.failure) {
            const cause = { stack: '', id: name, reason: end.failure };
            const hint = hintFor(end.failure);
            return { ok: false, status: 'failed', cause, ...(hint && { hint }) };
          }
          throw new SparkleError({
            message: `Azure took the request, but the stack '${name}' shows no sign of it`,
            hint: `see how it stands with sfn describe ${name}`,
          });
        }
        if (!stack) {
          const { events, outcome } = whenGone();
          reporter.report(events);
          return outcome;
        }
        hasBegun ||= !isFinal(statusOf(stack)) && revisionOf(stack) === (before && revisionOf(before));
        const deployment = stack.properties?.deploymentId;
        const events = eventsOf(
          session,
          stack,
          deployment === before?.properties?.deploymentId ? [] : await history.read(deployment),
        );
        reporter.report(events);
        return isFinal(statusOf(stack)) ? outcomeOf(stack, events) : undefined;
      };
      return poll(read, { pollMilliseconds: session.options.pollMilliseconds, signal });
    },
  };
}
