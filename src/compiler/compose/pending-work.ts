import { type AsyncHook, createHook } from 'node:async_hooks';
import { promiseSite } from '../../dsl/call-site.js';
import { type Layer, type Origin, problemAt } from '../../dsl/origin.js';
import { AWAIT_HINT } from '../../dsl/pending.js';
import { runningLayer } from '../../dsl/scope.js';
import type { Workspace } from '../../dsl/workspace.js';
import { type Problem, SparkleError } from '../../support/errors.js';

const PATIENCE_MILLISECONDS = 3000;
const POLL_MILLISECONDS = 10;

/**
 * Notices a template's own async work that outlives it, as with `forEach(async …)`. What that work would have
 * written is missing from the template, and an update would delete it from the stack.
 */
export class PendingWork {
  private readonly templates = new WeakSet<Layer>();
  private readonly unsettled = new Map<number, Origin>();
  private readonly hook: AsyncHook;

  constructor(private readonly space: Workspace) {
    const init = (id: number, type: string): void => {
      const layer = type === 'PROMISE' ? runningLayer() : undefined;
      if (layer && this.owns(layer)) this.unsettled.set(id, { layer, place: promiseSite(init) });
    };
    this.hook = createHook({ init, promiseResolve: (id) => this.unsettled.delete(id) }).enable();
  }

  /** Follows the work of a template's layer, and of all that it calls. */
  follow(layer: Layer): void {
    this.templates.add(layer);
  }

  /** Waits for what is left. It is an error if it uses the builder, and a warning if it does not end soon. */
  async finish(): Promise<Problem[]> {
    const { lastUse } = this.space;
    for (let waited = 0; ; waited += POLL_MILLISECONDS) {
      const late = this.space.lastUse;
      if (late !== lastUse) {
        throw new SparkleError(
          problemAt(late, 'this ran after its template was finished, as it was never awaited', AWAIT_HINT),
        );
      }
      const running = this.firstRunning();
      if (!running) return [];
      if (waited >= PATIENCE_MILLISECONDS) {
        return [
          problemAt(running, 'this async work was never awaited, and the template was finished without it', AWAIT_HINT),
        ];
      }
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    }
  }

  stop(): void {
    this.hook.disable();
  }

  private firstRunning(): Origin | undefined {
    for (const [id, origin] of this.unsettled) {
      if (origin.place()) return origin;
      this.unsettled.delete(id);
    }
    return undefined;
  }

  private owns(layer: Layer): boolean {
    return layer.caller ? this.owns(layer.caller.layer) : this.templates.has(layer);
  }
}
