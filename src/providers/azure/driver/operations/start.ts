import type { DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import { parseJsonOrUndefined } from '../../../../support/json.js';
import { isMap } from '../../../../support/values.js';
import { reasonOf } from '../client/errors.js';
import { AzureError, type CallOptions, type Session } from '../client/session.js';
import { revisionOf } from '../stacks/read.js';

interface Poller {
  poll(): Promise<unknown>;
  isDone(): boolean;
}

/** Asks Azure how an operation ended. It gives undefined while it runs, then its failure or the stack's revision. */
export type CheckEnd = () => Promise<{ readonly failure?: string; readonly revision?: string } | undefined>;

/** A PUT or DELETE of a stack. */
export interface Write {
  readonly name: string;
  /** For messages: `deploy the stack 'app'`. */
  readonly doing: string;
  begin(options: CallOptions): Promise<Poller>;
  /** Whether the stack, as it is now, shows that this write has started. */
  hasStarted(stack: DeploymentStack | undefined): boolean;
}

/**
 * Starts a write. An attempt that got a gateway error or no answer may have started all the same, and its repeat
 * is then refused as a conflict. In that case the first attempt is the operation to follow.
 */
export async function start(session: Session, write: Write): Promise<CheckEnd> {
  const { unconfirmedWrites } = session.transport;
  const key = write.name.toLowerCase();
  unconfirmedWrites.delete(key);
  try {
    return await send(session, write);
  } catch (error) {
    if (!(error instanceof AzureError) || !unconfirmedWrites.has(key)) throw error;
    const stack = await session.find(write.name).catch(() => {
      throw new AzureError(
        write.doing,
        error.reason,
        error.status,
        `it may have started all the same: see sfn describe ${write.name}`,
      );
    });
    if (!write.hasStarted(stack)) throw error;
    return async () => ({ revision: stack && revisionOf(stack) });
  }
}

/** The libraries poll once at the start, and throw if the operation has failed by then. The watcher reports that. */
async function send(session: Session, { doing, begin }: Write): Promise<CheckEnd> {
  let accepted = false;
  let last: unknown;
  let revision = '';
  const endedBy = (error: unknown): { failure?: string; revision?: string } =>
    // Failing to read the operation's status does not mean that the operation failed.
    isMap(last) && /^(failed|canceled)$/i.test(String(last.status))
      ? { failure: session.secrets.redact(reasonOf(error, last)) }
      : { revision };
  let earlyError: unknown;
  const poller = await session.call(doing, (options) =>
    begin({
      ...options,
      onResponse(response): void {
        last = parseJsonOrUndefined(response.bodyAsText);
        if (!accepted && isMap(last)) revision = revisionOf(last);
        accepted ||= response.status < 300;
        options.onResponse(response);
      },
    }).catch((error: unknown) => {
      if (!accepted) throw error;
      earlyError = error;
      return undefined;
    }),
  );
  return async () =>
    poller ? poller.poll().then(() => (poller.isDone() ? { revision } : undefined), endedBy) : endedBy(earlyError);
}
