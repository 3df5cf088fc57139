import { AWAIT_HINT } from '../../dsl/builder/pending.js';
import { runningLayer } from '../../dsl/builder/scope.js';
import type { Workspace } from '../../dsl/builder/workspace.js';
import { type Layer, problemAt } from '../../dsl/origin.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { AsyncWork, type Work, type WorkKind } from './async-work.js';

/** How long a compile that deploys nothing waits before it goes on with a warning. */
const WARN_AFTER_SECONDS = 3;
/** How long a compile for a deployment waits before it fails. It never goes on without the work. */
const FAIL_AFTER_SECONDS = 30;
/** When a compile for a deployment says that it is waiting for work that was not awaited, or for a body. */
const NOTICE_AFTER_SECONDS = { unawaited: 1, body: 10 };
const POLL_MILLISECONDS = 10;

const KINDS: Readonly<Record<WorkKind, readonly [what: string, hint: string]>> = {
  promise: ['async work', AWAIT_HINT],
  timer: ['timer', 'await it, or cancel it with clearTimeout; call unref() on the time limit of a Promise.race'],
  interval: ['repeating timer', 'cancel it with clearInterval, or call unref() on it if the template does not need it'],
  request: ['I/O request', 'use the form of the call that gives a promise, and await it'],
  process: ['child process', 'await its end, or run it with t.system'],
  connection: ['open connection', 'close it, or call unref() on it if the template does not need it'],
};

export interface WaitOptions {
  /**
   * Set when the result may be deployed. The compile then never finishes while a template's work is pending, and calls
   * this to say what it is waiting for.
   */
  readonly onWaiting?: (problem: Problem) => void;
}

/**
 * Waits for async work that a template started and did not await, as with `forEach(async …)`. What that work would
 * have written is missing from the template, and an update would delete it from the stack.
 */
export class PendingWork {
  private readonly templates = new WeakSet<Layer>();
  private readonly work = new AsyncWork(() => {
    const layer = runningLayer();
    return layer && this.owns(layer) ? layer : undefined;
  });
  private current: Layer | undefined;

  constructor(
    private readonly space: Workspace,
    /** What the top-level statements of the user's files have started. */
    private readonly moduleWork: AsyncWork<true>,
    private readonly options: WaitOptions,
  ) {}

  /** Tracks the work of a template's layer, and of all that it calls. */
  follow(layer: Layer): void {
    this.templates.add(layer);
    this.current = layer;
  }

  /** Runs a template's layers, and then waits for what they left. Gives warnings. */
  async around(runLayers: () => Promise<void>): Promise<Problem[]> {
    const warnings = await this.waitFor(() => this.pendingInModules());
    return this.work.during(async () => {
      const notice = this.noticeOfSlowBody();
      await runLayers().finally(() => clearTimeout(notice));
      const { lastUse } = this.space;
      return warnings.concat(await this.waitFor(() => this.pendingInLayers(lastUse)));
    });
  }

  /** A file may still be filling in values that the body reads. It may also keep a connection open for the body to use. */
  private pendingInModules(): Work<true>[] {
    const pending = this.moduleWork.pending();
    // With nothing behind it, a promise can only be settled by the body.
    if (pending.every(({ kind }) => kind === 'promise')) return [];
    return pending.filter(({ kind }) => kind !== 'interval' && kind !== 'connection');
  }

  private pendingInLayers(lastUse: Workspace['lastUse']): Work<Layer>[] {
    const late = this.space.lastUse;
    if (late !== lastUse) {
      const message = 'this ran after its template was finished, as it was never awaited';
      throw new SparkleError(problemAt(late, message, AWAIT_HINT));
    }
    return this.work.pending().filter(({ kind }) => this.options.onWaiting || kind !== 'interval');
  }

  private async waitFor(pending: () => readonly Work<Layer | true>[]): Promise<Problem[]> {
    const { onWaiting } = this.options;
    // Polls are counted, not timed, so that a stalled process does not give up early.
    for (let polls = 0; ; polls++) {
      const all = pending();
      const work =
        all.find(({ kind, place }) => place && kind === 'promise') ?? all.find(({ place }) => place) ?? all[0];
      if (!work) return [];
      const seconds = (polls * POLL_MILLISECONDS) / 1000;
      if (!onWaiting && seconds >= WARN_AFTER_SECONDS)
        return [problemOf(work, 'was never awaited, and the template was finished without it')];
      if (seconds >= FAIL_AFTER_SECONDS)
        throw new SparkleError(
          problemOf(work, `is still pending after ${seconds} seconds, so the template may be incomplete`),
        );
      if (seconds === NOTICE_AFTER_SECONDS.unawaited)
        onWaiting?.(problemOf(work, `was never awaited; waiting up to ${FAIL_AFTER_SECONDS} seconds for it to end`));
      await new Promise((resolve) => (polls === 0 ? setImmediate(resolve) : setTimeout(resolve, POLL_MILLISECONDS)));
    }
  }

  /** A body may await for as long as it likes, but not silently. */
  private noticeOfSlowBody(): NodeJS.Timeout | undefined {
    const { onWaiting } = this.options;
    if (!onWaiting) return undefined;
    const tell = (): void => {
      const place = this.work.pending().findLast((work) => work.place)?.place;
      onWaiting({ message: `still waiting for the template '${this.current?.name}' to finish`, place });
    };
    return setTimeout(tell, NOTICE_AFTER_SECONDS.body * 1000).unref();
  }

  private owns(layer: Layer): boolean {
    return layer.caller ? this.owns(layer.caller.layer) : this.templates.has(layer);
  }
}

function problemOf({ kind, owner, place }: Work<Layer | true>, state: string): Problem {
  const [what, hint] = KINDS[kind];
  const message = `this ${what} ${state}`;
  if (owner === true) return { message, place, hint };
  return problemAt(
    { layer: owner, place: () => place ?? (owner.file ? { file: owner.file } : undefined) },
    message,
    hint,
  );
}
