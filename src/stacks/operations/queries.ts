import { LIFTED_SEPARATOR } from '../../compiler/compilation.js';
import type { StackDetails, StackEvent } from '../../providers/contract/driver.js';
import type { Bundle, Values } from '../../providers/contract/templates.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { SparkleError } from '../../support/errors.js';
import { poll } from '../../support/retries.js';
import type { StackOptions } from '../options.js';
import { shownName } from '../parameters/slots.js';
import { withoutWrittenSecrets } from '../plans/written-secrets.js';
import { isStuck, recoveryHint } from '../recovery/stuck.js';
import type { StackDescription, StackExport, StackListing } from '../results.js';
import { lostTrack, stoppedWatching } from './execute.js';
import { targetOf } from './find-target.js';
import { shownOutputs } from './outputs.js';
import type { Session } from './session.js';
import { existing, lookUp, stackNameOf, subjectOf, type Target } from './target.js';

/** The options that choose where to look for a stack. */
export type QueryOptions = Pick<StackOptions, 'location' | 'provider'>;

export async function listStacks(session: Session, options: QueryOptions): Promise<StackListing[]> {
  const { location } = await targetOf(session, '', options);
  return session.run({ command: 'list', location: location.name }, async () =>
    (await (await location.driver()).list()).map((stack) => ({ ...stack, location: location.name })),
  );
}

export async function describeStack(session: Session, name: string, options: QueryOptions): Promise<StackDescription> {
  const target = await targetOf(session, name, options);
  return session.run(subjectOf('describe', target), async () => {
    const details = await existing(target);
    const { keepsSecrets: _, destroyNotes: __, exportNames: ___, ...rest } = details;
    const resources = details.resources.map(({ stack, id, type, physicalId, status }) => ({
      ...(stack && { stack }),
      id,
      type,
      physicalId,
      status,
    }));
    return {
      ...rest,
      ...(await shownOutputs(session, target, details)),
      resources,
      location: target.location.name,
      parameters: await shownParameters(session, target, details),
    };
  });
}

export async function exportStack(session: Session, name: string, options: QueryOptions): Promise<StackExport> {
  const target = await targetOf(session, name, options);
  return session.run(subjectOf('export', target), async () => {
    const details = await existing(target);
    const { document: template, files } = await shownTemplate(session, target, details.provider);
    const { provider, tags } = details;
    const parameters = await shownParameters(session, target, details);
    return { formatVersion: 1, ...stackNameOf(target), provider, parameters, tags, template, files };
  });
}

/** The deployed template, without the secrets that are written in it. */
export async function shownTemplate(session: Session, target: Target, provider: string): Promise<Bundle> {
  const deployed = await (await target.location.driver()).template(target.name);
  const { bundle, names } = await withoutWrittenSecrets(await session.provider(provider), deployed);
  if (names.length > 0) session.observer.onNotice?.(`the template's secrets are left out: ${names.join(', ')}`);
  return bundle;
}

/** A stack's parameters, with those that were lifted from children named `Child__Name` again. */
async function shownParameters(session: Session, target: Target, details: StackDetails): Promise<Values> {
  const entries = Object.entries(details.parameters);
  if (!entries.some(([name]) => name.includes(LIFTED_SEPARATOR))) return details.parameters;
  const deployed = await session.deployedOutline(target, details).catch(() => undefined);
  return Object.fromEntries(entries.map(([name, value]) => [deployed ? shownName(name, deployed) : name, value]));
}

/** With `poll`, it follows a running operation to its end, and throws if the stack is then in a failed state. */
export async function stackEvents(
  session: Session,
  name: string,
  options: QueryOptions & { readonly poll?: boolean },
): Promise<StackEvent[]> {
  const target = await targetOf(session, name, options);
  return session.run(subjectOf('events', target), async () => {
    const driver = await target.location.driver();
    const seen = new Map<string, StackEvent>();
    const read = async (): Promise<void> => {
      for (const event of await driver.events(target.name)) {
        if (seen.has(event.eventId)) continue;
        seen.set(event.eventId, event);
        session.observer.onEvent?.(event, stackNameOf(target));
      }
    };
    await read();
    if (!options.poll) return [...seen.values()];
    // A stack that has just been deleted may have no events left to ask for.
    const last = await settled(session, target, (details) => (details ? read() : read().catch(() => undefined)));
    if (last && last.state !== 'ready') throw failureIn(target, last, [...seen.values()]);
    return [...seen.values()];
  });
}

/** An error that gives the first failure of the stack's latest operation. */
function failureIn(target: Target, details: StackDetails, events: readonly StackEvent[]): SparkleError {
  const [{ name }, { status, reason }] = [target, details];
  const isOwn = ({ stack, id }: StackEvent): boolean => stack === '' && id === name;
  const start = events.slice(0, -1).findLastIndex((event) => isOwn(event) && event.phase !== 'working') + 1;
  const first = events.slice(start).find((event) => event.phase === 'failed' && event.reason && !isOwn(event));
  const why = first ? `${name}/${pathOf(first.stack, first.id)} failed: ${first.reason}` : reason;
  return new SparkleError({
    message: `the stack '${name}' is ${status}${why ? `: ${why}` : ''}`,
    hint: isStuck(details) ? recoveryHint(target, details) : undefined,
  });
}

/** Waits until no operation is running. Undefined if the stack is then gone. */
export async function settled(
  session: Session,
  target: Target,
  each?: (details: StackDetails | undefined) => Promise<void>,
): Promise<StackDetails | undefined> {
  const { signal, pollMilliseconds } = session.observer;
  let isRunning = false;
  const look = async (): Promise<{ details?: StackDetails } | undefined> => {
    const details = await lookUp(target);
    isRunning = details?.state === 'busy';
    await each?.(details);
    return isRunning ? undefined : { details };
  };
  try {
    return (await poll(look, { signal, pollMilliseconds })).details;
  } catch (error) {
    if (signal?.aborted) throw stoppedWatching(target);
    throw isRunning ? lostTrack(target, error) : error;
  }
}
