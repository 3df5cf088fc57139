import type { Driver, Plan, PlanProblem } from '../../providers/contract/driver.js';
import { messageOf, SparkleError } from '../../support/errors.js';
import { uploadAssets } from '../assets/upload.js';
import { swappedFunctions, withSwapped } from '../code/swapped.js';
import { cancelled, untilInterrupted } from '../operations/interruption.js';
import type { Session } from '../operations/session.js';
import type { Prepared } from './prepare.js';
import { declarationOf } from './source-lines.js';

/** How long an interrupted run waits for a plan to go, in milliseconds. */
const PATIENCE = 10_000;

/**
 * Uploads the assets, which the cloud may read while it plans, and gives the driver's plan once the template has passed
 * its checks. If it fails them, or the run is interrupted meanwhile, what the plan has left in the cloud is removed.
 */
export async function makePlan(session: Session, driver: Driver, prepared: Prepared): Promise<Plan> {
  const { target, request, compilation, verdict = Promise.resolve() } = prepared;
  const { signal } = session.observer;
  let isRefused = false;
  verdict.catch(() => {
    isRefused = true;
  });
  try {
    if (!signal?.aborted) await uploadAssets(session, target, compilation?.assets ?? []);
  } catch (error) {
    if (!signal?.aborted) await verdict;
    throw error;
  }
  if (signal?.aborted) throw cancelled(request.name);
  if (isRefused) await verdict;
  const planning = swappedFunctions(target, request).then(async (swapped) =>
    withSwapped(
      await driver.plan(request).catch((error: unknown) => Promise.reject(located(error, prepared))),
      swapped,
    ),
  );
  await untilInterrupted(Promise.allSettled([planning, verdict]), signal);
  if (!signal?.aborted && !isRefused) return planning;
  // No cloud removes a plan that it is still working on. One that fails has removed itself.
  await discardPlan(
    session,
    driver,
    request.name,
    planning.catch(() => undefined),
  );
  // The checks' errors name a line of source, so they are reported in place of the cloud's.
  if (isRefused) await verdict;
  throw cancelled(request.name);
}

/** Gives each problem that names a resource the line that declares it. */
function located(error: unknown, { compilation }: Prepared): unknown {
  const problems: readonly PlanProblem[] = error instanceof SparkleError ? error.problems : [];
  if (!compilation || !problems.some(({ resource }) => resource)) return error;
  const placed = problems.map(({ resource, ...problem }) =>
    resource ? { ...problem, place: declarationOf(compilation, resource.stack, resource.id).place } : problem,
  );
  return new SparkleError(placed, { cause: error });
}

/** Removes what a plan left in the cloud. A failure is only a warning, and an interrupted run does not wait for long. */
export async function discardPlan(
  { observer, secrets }: Session,
  driver: Driver,
  name: string,
  planned: Plan | Promise<Plan | undefined>,
): Promise<void> {
  if (!driver.discard) return;
  let isDone = false;
  const warn = (why: string): void =>
    observer.onWarning?.({
      message: `the plan for the stack '${name}' may be left in the cloud: ${why}`,
      hint: 'it changes no resource, and the next deployment of the stack clears it',
    });
  const removal = Promise.resolve(planned)
    .then((plan) => (plan && !plan.empty ? driver.discard?.(plan) : undefined))
    .catch((error: unknown) => warn(secrets.hide(messageOf(error))))
    .finally(() => {
      isDone = true;
    });
  await untilInterrupted(removal, observer.signal);
  if (isDone) return;
  observer.onNotice?.(`removing the plan for the stack '${name}' from the cloud`);
  await new Promise<void>((resolve) => {
    const timer = setTimeout(resolve, PATIENCE);
    void removal.then(() => clearTimeout(timer)).then(resolve);
  });
  if (!isDone) warn('it was not removed in time');
}
