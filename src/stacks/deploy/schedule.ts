import { problemsOf } from '../../config/callbacks.js';
import { SparkleError, UsageError } from '../../support/errors.js';
import type { Session } from '../operations/session.js';
import { stackNameOf, type Target } from '../operations/target.js';
import type { DeployResult, StackResult } from '../results.js';
import type { Step } from './order.js';

const DEFAULT_CONCURRENCY = 4;

/** Starts each step once those that it needs have ended, with a limit on how many run at once. `work` gets their results. */
export function inDependencyOrder<T>(
  session: Session,
  steps: readonly Step[],
  concurrency: number | undefined,
  work: (step: Step, needs: readonly T[]) => Promise<T>,
): Promise<T[]> {
  const inTurn = limiter(concurrency ?? session.settings.concurrency ?? DEFAULT_CONCURRENCY);
  const results = new Map<Step, Promise<T>>();
  for (const step of steps) {
    const needs = Promise.all(step.needs.flatMap((need) => results.get(need) ?? []));
    const result = needs.then((ended) => inTurn(() => work(step, ended)));
    results.set(step, result);
  }
  return Promise.all(results.values());
}

/** Runs each step once those that it needs have succeeded. A failure skips only its dependants. */
export async function schedule(
  session: Session,
  steps: readonly Step[],
  concurrency: number | undefined,
  work: (step: Step) => Promise<StackResult>,
): Promise<DeployResult> {
  async function run(step: Step, needs: readonly StackResult[]): Promise<StackResult> {
    const stack = stackNameOf(step.target);
    const skipped = (message: string): StackResult => ({ ...stack, outcome: 'skipped', problems: [{ message }] });
    const blocker = needs.find(isFailure);
    const how = blocker?.outcome === 'failed' ? 'failed' : 'was skipped';
    if (blocker) return skipped(`it waits for '${blocker.name}', which ${how}`);
    if (session.observer.signal?.aborted) return skipped('the run was interrupted');
    return work(step).catch((error: unknown) => ({
      ...stack,
      outcome: 'failed',
      problems: problemsOf(session.secrets.hideIn(error)),
    }));
  }
  const results = await inDependencyOrder<StackResult>(session, steps, concurrency, async (step, needs) => {
    const result = await run(step, needs);
    session.observer.onResult?.(result);
    return result;
  });
  // A stack that has two turns is reported once: by the one that failed, or else by the one that changed it.
  const byStack = new Map<Target, StackResult>();
  for (const [at, { target }] of steps.entries()) {
    const [first, result] = [byStack.get(target), results[at] as StackResult];
    const keepsFirst = first && (isFailure(first) || result.outcome === 'unchanged' || result.outcome === 'skipped');
    byStack.set(target, keepsFirst ? first : result);
  }
  return { ok: !results.some(({ problems }) => problems !== undefined), stacks: [...byStack.values()] };
}

/** What a `failed` callback is given for a set that did not all succeed. */
export function failureIn({ ok, stacks }: DeployResult): SparkleError | undefined {
  return ok ? undefined : new SparkleError(stacks.flatMap(({ problems = [] }) => problems));
}

function isFailure({ outcome }: StackResult): boolean {
  return outcome === 'failed' || outcome === 'skipped';
}

function limiter(limit: number): <T>(work: () => Promise<T>) => Promise<T> {
  if (!Number.isInteger(limit) || limit < 1) {
    throw new UsageError({ message: `the concurrency cannot be ${limit}`, hint: 'give a whole number from 1' });
  }
  const waiting: (() => void)[] = [];
  let free = limit;
  return async (work) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free++;
    }
  };
}
