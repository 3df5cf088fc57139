import { SparkleError } from '../../support/errors.js';
import { type Origin, problemAt } from '../origin.js';

export const AWAIT_HINT = 'put `await` before the call, in an `async` body; in a loop use for…of, not forEach';

/** A promise that knows whether anyone has waited for it. */
class Watched extends Promise<unknown> {
  awaited = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  // biome-ignore lint/suspicious/noThenProperty: `await` calls this, which is how it is noticed
  override then<A, B>(
    onValue?: ((value: unknown) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.awaited = true;
    return super.then(onValue, onError);
  }
}

interface Call {
  readonly promise: Watched;
  readonly work: Promise<unknown>;
  /** What was called, or nothing for a block. */
  readonly what: string | undefined;
  readonly origin: Origin;
  done: boolean;
}

/** Tracks a template's calls of async dynamics, registry entries and blocks, to catch those that are never awaited. */
export class Pending {
  private readonly calls: Call[] = [];

  /** Gives the promise to hand to the user. Without `what`, it is a block, which need not be awaited. */
  watch(work: Promise<unknown>, origin: Origin, what?: string): Promise<unknown> {
    const promise = new Watched((resolve, reject) => work.then(resolve, reject));
    const call: Call = { promise, work, what, origin, done: false };
    const finish = (): void => {
      call.done = true;
    };
    work.then(finish, finish);
    // Handles a rejection without counting as a wait.
    Promise.prototype.then.call(promise, undefined, finish);
    this.calls.push(call);
    return promise;
  }

  /** At the end of a body: waits for its blocks, and throws for each call that was not awaited. */
  async settle(): Promise<void> {
    // Blocks may start more blocks, which the iterator then reaches too.
    for (const call of this.calls) if (call.what === undefined && !(call.promise.awaited && call.done)) await call.work;
    const lost = this.calls.splice(0).filter((call) => call.what && !(call.promise.awaited && call.done));
    if (lost.length === 0) return;
    // If they were left running, each would also fail later, when it wrote to the finished template.
    await Promise.allSettled(lost.map((call) => call.work));
    throw new SparkleError(
      lost.map((call) => problemAt(call.origin, `${call.what} is async and was never awaited`, AWAIT_HINT)),
    );
  }
}
