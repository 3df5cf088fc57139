import type { StackDetails } from '../../providers/contract/driver.js';
import { SparkleError } from '../../support/errors.js';
import { counted } from '../../support/text-layout.js';
import { checkAccounts, orderedSteps, type Step } from '../deploy/order.js';
import { schedule } from '../deploy/schedule.js';
import { targetOf } from '../operations/find-target.js';
import type { QueryOptions } from '../operations/queries.js';
import type { Session } from '../operations/session.js';
import { existing, lookUp, stackNameOf, subjectOf, type Target } from '../operations/target.js';
import { recoveryHint } from '../recovery/stuck.js';
import { driftDescriber } from './describe.js';
import type { DriftOptions, DriftReport, StackDrift } from './types.js';

export async function stackDrift(session: Session, name: string, options: DriftOptions): Promise<StackDrift> {
  const target = await targetOf(session, name, options);
  return session.run(subjectOf('drift', target), async () => detect(session, target, await existing(target)));
}

/** Checks the configuration's stacks, or those of the location if it lists none. One failure does not stop the others. */
export async function driftOfAll(
  session: Session,
  { concurrency, ...flags }: QueryOptions & { readonly concurrency?: number },
): Promise<DriftReport> {
  const steps = (await allTargets(session, flags)).map((target): Step => ({ target, needs: [] }));
  await checkAccounts(steps);
  const found = new Map<Step, StackDrift>();
  const { ok, stacks: results } = await schedule(session, steps, concurrency, async (step) => {
    const { target } = step;
    const stack = stackNameOf(target);
    const current = await lookUp(target);
    if (!current) return { ...stack, outcome: 'absent' };
    const drift = await session.run(subjectOf('drift', target), () => detect(session, target, current));
    found.set(step, drift);
    refuseIncomplete(drift);
    return { ...stack, outcome: 'unchanged' };
  });
  const stacks = steps.flatMap((step) => found.get(step) ?? []);
  return {
    ok,
    drifted: stacks.some(({ drifted }) => drifted),
    stacks,
    absent: results.filter(({ outcome }) => outcome === 'absent').map(({ name, location }) => ({ name, location })),
    failed: results.flatMap(({ name, location, problems }) => (problems ? { name, location, problems } : [])),
  };
}

/** A check that failed for some resource is a failure, whatever it found in the others. */
export function refuseIncomplete({ name, unchecked }: StackDrift): void {
  const failures = unchecked.filter(({ failed }) => failed);
  if (failures.length === 0) return;
  throw new SparkleError({
    message: `the drift check of the stack '${name}' failed for ${counted(failures.length, 'resource')}: ${failures[0]?.reason}`,
    hint: 'the check needs permission to read every resource',
  });
}

async function allTargets(session: Session, flags: QueryOptions): Promise<Target[]> {
  if (Object.values(session.settings.stacks ?? {}).some(Boolean)) {
    return (await orderedSteps(session, flags)).map(({ target }) => target);
  }
  const { location } = await targetOf(session, '', flags);
  const listed = await (await location.driver()).list();
  return Promise.all(listed.map(({ name }) => targetOf(session, name, { ...flags, location: location.name })));
}

async function detect(session: Session, target: Target, current: StackDetails): Promise<StackDrift> {
  const { name, location } = target;
  const { signal } = session.observer;
  const driver = await location.driver();
  if (!driver.drift) {
    throw new SparkleError({
      message: `cannot tell whether the stack '${name}' has drifted: ${current.provider} does not report what differs`,
      hint: 'sfn diff compares the deployed template with yours, but does not look at the resources',
    });
  }
  const refusal = {
    message: `the stack '${name}' is ${current.status}, and cannot be checked for drift`,
    hint: recoveryHint(target, current),
  };
  if (current.state === 'busy') throw new SparkleError(refusal);
  // A mistake in --file comes to light before the detection, which may take minutes.
  const describe = await driftDescriber(session, target, current);
  const drift = await driver.drift(name, signal).catch((error: unknown) => {
    if (current.state !== 'broken' || !(error instanceof SparkleError)) throw error;
    throw new SparkleError([...error.problems, refusal], { cause: error });
  });
  return {
    name,
    location: location.name,
    drifted: drift.resources.length > 0,
    resources: drift.resources.map(describe),
    unchecked: drift.unchecked.map((each) => ({ ...each, reason: session.secrets.redact(each.reason) })),
    notes: session.secrets.hide(drift.notes),
  };
}
