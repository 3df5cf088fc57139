import { type AsyncHook, createHook } from 'node:async_hooks';
import { promiseSite, resourceSite } from '../../dsl/call-site.js';
import type { Place } from '../../support/errors.js';

/** `interval` and `connection` may stay open for ever. The other kinds end by themselves. */
export type WorkKind = 'promise' | 'timer' | 'interval' | 'request' | 'process' | 'connection';

export interface Work<Owner> {
  readonly kind: WorkKind;
  readonly owner: Owner;
  /** The user's line that started it, if that is known. */
  readonly place: Place | undefined;
}

/** What is read of the object that Node keeps for a timer, a request or a handle. */
interface Resource {
  hasRef?(): boolean | undefined;
  readonly fd?: number;
  /** Set on a crypto job that runs in the background. */
  readonly ondone?: unknown;
  /** Set on a zlib stream while it works on a chunk. */
  readonly buffer?: unknown;
}

interface Tracked<Owner> {
  readonly type: string;
  readonly owner: Owner;
  readonly resource: Resource;
  readonly site: () => { place: Place | undefined; isInterval?: boolean };
}

/** The types of resource that call back once. */
const ONE_SHOT = /REQ|(QUERY|CONNECT|WRITE|SEND|SHUTDOWN)WRAP$|^(TickObject|Microtask|Immediate)$/;
const CRYPTO_JOB = /^(?!HTTP).*REQUEST$/;

/** Tracks the promises, timers, I/O and child processes that some code starts, until they end. */
export class AsyncWork<Owner> {
  private readonly tracked = new Map<number, Tracked<Owner>>();
  private readonly hook: AsyncHook;
  private users = 0;

  /** `currentOwner` says whose code is running, or gives undefined for code that is not to be tracked. */
  constructor(currentOwner: () => Owner | undefined) {
    const init = (id: number, type: string, _trigger: number, resource: Resource): void => {
      const owner = currentOwner();
      if (owner === undefined) return;
      this.tracked.set(id, {
        type,
        owner,
        resource,
        site: type === 'PROMISE' ? promiseSite(init) : resourceSite(init),
      });
    };
    const forget = (id: number): void => void this.tracked.delete(id);
    const after = (id: number): void => {
      if (ONE_SHOT.test(this.tracked.get(id)?.type ?? '')) forget(id);
    };
    this.hook = createHook({ init, after, promiseResolve: forget, destroy: forget });
  }

  /** Tracks while `work` runs. Calls may overlap. With `keepsPending`, what it leaves is tracked into the next call. */
  async during<T>(work: () => Promise<T>, { keepsPending = false } = {}): Promise<T> {
    if (this.users++ === 0) this.hook.enable();
    try {
      return await work();
    } finally {
      if (--this.users === 0 && !(keepsPending && this.pending().length > 0)) {
        this.hook.disable();
        // Node goes on watching for the end of every promise, which makes each twice as slow, until a hook is enabled.
        createHook({ init() {} })
          .enable()
          .disable();
        this.tracked.clear();
      }
    }
  }

  /** What has not ended yet, oldest first. */
  pending(): Work<Owner>[] {
    const pending: Work<Owner>[] = [];
    for (const [id, { type, owner, resource, site }] of this.tracked) {
      const kind = type === 'PROMISE' ? 'promise' : activeKind(type, resource);
      if (kind === undefined) continue;
      const { place, isInterval } = site();
      // A library's own promise may never settle. The timers and I/O behind it are tracked in their own right.
      if (kind === 'promise' && !place) this.tracked.delete(id);
      else pending.push({ kind: kind === 'timer' && isInterval ? 'interval' : kind, owner, place });
    }
    return pending;
  }
}

/** Undefined for what would not keep Node running either: an idle keep-alive socket, or anything after `unref()`. */
function activeKind(type: string, resource: Resource): WorkKind | undefined {
  if (type === 'ZLIB') return resource.buffer ? 'request' : undefined;
  if (CRYPTO_JOB.test(type)) return resource.ondone ? 'request' : undefined;
  if (!resource.hasRef) return ONE_SHOT.test(type) ? 'request' : undefined;
  // The standard streams are opened by whoever logs first.
  if (!resource.hasRef() || [0, 1, 2].includes(resource.fd ?? -1) || type === 'TTYWRAP') return undefined;
  if (type === 'Timeout' || type === 'Immediate') return 'timer';
  return type === 'PROCESSWRAP' || type === 'WORKER' ? 'process' : 'connection';
}
