import { problemsOf } from '../../config/callbacks.js';
import { SparkleError, UsageError } from '../../support/errors.js';
import type { Session } from '../operations/session.js';
import type { DeployResult, StackResult } from '../results.js';
import type { Step } from './order.js';

const USUAL_CONCURRENCY = 4;

/** Runs each step once those that it needs have succeeded, so many at a time. A failure skips only its dependants. */
export async function schedule(
  session: Session,
  steps: readonly Step[],
  concurrency: number | undefined,
  work: (step: Step) => Promise<StackResult>,
): Promise<DeployResult> {
  const inTurn = limiter(concurrency ?? session.settings.concurrency ?? USUAL_CONCURRENCY);
  const results = new Map<Step, Promise<StackResult>>();
  const run = async (step: Step): Promise<StackResult> => {
    const stack = { name: step.target.name, location: step.target.location.name };
    const skipped = (message: string): StackResult => ({ ...stack, outcome: 'skipped', problems: [{ message }] });
    const blocker = (await Promise.all(step.needs.map((need) => results.get(need) as Promise<StackResult>))).find(
      isFailure,
    );
    if (blocker)
      return skipped(
        `it waits for '${blocker.name}', which ${blocker.outcome === 'failed' ? 'failed' : 'was skipped'}`,
      );
    return inTurn(async () => {
      if (session.observer.signal?.aborted) return skipped('the run was interrupted');
      return work(step).catch((error: unknown) => ({
        ...stack,
        outcome: 'failed',
        problems: problemsOf(session.secrets.hideIn(error)),
      }));
    });
  };
  for (const step of steps) {
    const told = run(step).then((result) => {
      session.observer.onResult?.(result);
      return result;
    });
    results.set(step, told);
  }
  const stacks = await Promise.all(results.values());
  return { ok: !stacks.some(isFailure), stacks };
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
