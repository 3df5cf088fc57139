import { poll } from '../../../support/retries.js';
import type { Operation, Outcome, StackEvent } from '../../contract/driver.js';
import { pathOf } from '../../neutral/stack-paths.js';
import {
  type ApiStack,
  EVERY_LEVEL,
  failedOutput,
  type Linked,
  linked,
  liveResources,
  readStack,
  readStackTree,
  stateOf,
} from './read.js';
import { type Session, type StackAddress, urlOf } from './session.js';

/** How long a failed stack may take to begin its rollback, and an ended one to record its last event. */
const GRACE_MILLISECONDS = 15_000;

interface ApiEvent extends Linked {
  readonly id: string;
  readonly event_time: string;
  readonly resource_status_reason?: string;
}

export async function lastEventId(session: Session, address: StackAddress): Promise<string | undefined> {
  return (await session.call<ApiEvent[]>('GET', urlOf(address, '/events?sort_dir=desc&limit=1'), 'events'))[0]?.id;
}

/** Reads one stack's events. They name no type and no path, so it remembers those of the resources that it has seen. */
export class EventReader {
  private readonly paths = new Map<string, string>();
  private readonly types = new Map<string, string>();

  constructor(
    private readonly session: Session,
    readonly root: StackAddress,
  ) {
    this.paths.set(root.id, '');
  }

  async readResources(signal?: AbortSignal): Promise<void> {
    for (const { stack, id, type, nested } of await liveResources(this.session, this.root, signal)) {
      this.types.set(pathOf(stack, id), type);
      if (nested) this.paths.set(nested.id, pathOf(stack, id));
    }
  }

  /** Those after the event `marker`, oldest first. A child's own events repeat those of its resource, and are left out. */
  async read(marker?: string, signal?: AbortSignal): Promise<StackEvent[]> {
    const list = (query: string): Promise<ApiEvent[]> =>
      this.session.call(
        'GET',
        urlOf(this.root, `/events?sort_dir=asc${marker ? `&marker=${marker}` : ''}${query}`),
        'events',
        { signal },
      );
    // Heat finds the stacks of a tree through their resources, so it finds none once the root has no resources.
    const nested = await list(`&${EVERY_LEVEL}`);
    const events = (nested.length > 0 ? nested : await list('')).flatMap((event) => {
      const owner = linked(event, 'stack');
      const isOwn = event.physical_resource_id === owner?.id;
      return isOwn && owner?.id !== this.root.id ? [] : [{ event, owner: owner?.id ?? '', isOwn }];
    });
    const typeOf = ({ event, owner, isOwn }: (typeof events)[number]): string | undefined =>
      isOwn ? 'OS::Heat::Stack' : this.types.get(pathOf(this.paths.get(owner) ?? owner, event.resource_name));
    if (!events.every(typeOf)) await this.readResources(signal);
    return events.flatMap((entry) => {
      const { id: eventId, event_time: time, resource_name: id, resource_status: status } = entry.event;
      const stack = this.paths.get(entry.owner);
      const text = this.session.secrets.redact(entry.event.resource_status_reason ?? '');
      const failed = /aborted|cancelled/i.test(text) ? 'cancelled' : 'failed';
      const phase = status.endsWith('_FAILED') ? failed : status.endsWith('_COMPLETE') ? 'done' : 'working';
      const reason = /^(state changed|Stack \w+ (started|completed successfully)|)$/.test(text) ? undefined : text;
      return stack === undefined
        ? []
        : [{ eventId, time, stack, id, type: typeOf(entry) ?? '', status, phase, reason }];
    });
  }
}

/** Sends a write to a stack, and gives the operation that it begins. `send` gets the ID of the last event before it. */
export async function startOperation(
  session: Session,
  address: StackAddress,
  send: (marker: string | undefined) => Promise<unknown>,
): Promise<Operation> {
  const reader = new EventReader(session, address);
  const [marker] = await Promise.all([lastEventId(session, address), reader.readResources()]);
  await send(marker);
  return operationOf(session, reader, marker);
}

/** Whether an event is about the root stack itself. */
export function isOwnEvent({ stack, id, type }: StackEvent, root: StackAddress): boolean {
  return stack === '' && id === root.name && type === 'OS::Heat::Stack';
}

/** Follows the operation that began after the event `marker`. */
export function operationOf(session: Session, reader: EventReader, marker: string | undefined): Operation {
  const { root } = reader;
  return {
    async watch(onEvent, signal): Promise<Outcome> {
      const seen = new Map<string, StackEvent>();
      let lastBusy = Date.now();
      async function look(): Promise<ApiStack | undefined> {
        const stack = await readStack(session, root, signal);
        for (const event of await reader.read(marker, signal)) {
          if (!seen.has(event.eventId)) onEvent(event);
          seen.set(event.eventId, event);
        }
        const { stack_status: status } = stack;
        if (stateOf(status) === 'busy') lastBusy = Date.now();
        const willRollBack = /^(CREATE|UPDATE)_FAILED$/.test(status) && !stack.disable_rollback;
        const last = [...seen.values()].findLast((event) => isOwnEvent(event, root));
        const hasEnded = stateOf(status) !== 'busy' && last?.status === status;
        return (hasEnded && !willRollBack) || Date.now() - lastBusy > GRACE_MILLISECONDS ? stack : undefined;
      }
      const { stack_status: status, stack_status_reason: said } = await poll(look, { ...session.options, signal });
      if (status === 'DELETE_COMPLETE') return { ok: true, status };
      if (stateOf(status) !== 'ready') {
        const first = [...seen.values()].find(({ phase }) => phase === 'failed');
        return {
          ok: false,
          status,
          cause: causeOf(first ?? { stack: '', id: root.name, reason: session.secrets.redact(said ?? '') }),
        };
      }
      const reason = failedOutput(session, await readStackTree(session, root, await liveResources(session, root)));
      return reason ? { ok: false, status, cause: { stack: '', id: root.name, reason } } : { ok: true, status };
    },
  };
}

/** A rollback takes the events of a deleted child with it, but its parent's reason spells out the path. */
function causeOf({ stack, id, reason = 'failed' }: Pick<StackEvent, 'stack' | 'id' | 'reason'>): Outcome['cause'] {
  const [, before = '', trail = '', after = ''] = /^(.*?)resources\.(\S+): (.*)$/s.exec(reason) ?? [];
  const names = trail.split(/\.resources[.[]/).map((name) => name.replace(/\]$/, ''));
  if (!names.includes(id)) return { stack, id, reason };
  const path = names.slice(names.lastIndexOf(id));
  return { stack: path.slice(0, -1).reduce(pathOf, stack), id: path.at(-1) as string, reason: before + after };
}
