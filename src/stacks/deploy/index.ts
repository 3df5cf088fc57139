import { problemsOf } from '../../config/callbacks.js';
import type { TemplateReference } from '../../packs/templates.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import { SparkleError } from '../../support/errors.js';
import { change, refuseUnready } from '../operations/change.js';
import { planRemoval, removalOf, remove } from '../operations/destroy.js';
import { settled } from '../operations/queries.js';
import type { Session } from '../operations/session.js';
import { commandFor, lookUp, subjectOf, type Target } from '../operations/target.js';
import type { StackOptions } from '../options.js';
import { idOf, type Output } from '../parameters/applied-stacks.js';
import { prepare } from '../plans/prepare.js';
import type { DeployResult, StackResult } from '../results.js';
import { reversed, type Step, stepsFor } from './order.js';
import { outputsAfter, preview } from './preview.js';
import { failureIn, schedule } from './schedule.js';

export interface DeployOptions
  extends Pick<
    StackOptions,
    | 'location'
    | 'tags'
    | 'nestingBucket'
    | 'nestingPrefix'
    | 'nestedChangeSets'
    | 'notificationTopics'
    | 'rollback'
    | 'validate'
    | 'strict'
  > {
  /** How many stacks may be at work at once. 4, if absent. */
  readonly concurrency?: number;
  /** Previews every stack, and changes none. */
  readonly planOnly?: boolean;
  /** Destroys a stack that cannot be updated and holds no resources, and creates it again. */
  readonly recreateFailed?: boolean;
}

/** Creates or updates the configuration's stacks, or the named ones and what they need. */
export function deployStacks(
  session: Session,
  names: readonly string[],
  options: DeployOptions,
): Promise<DeployResult> {
  const { settings } = session;
  const { concurrency, planOnly = settings.planOnly, recreateFailed = settings.recreateFailed, ...flags } = options;
  const outlook = new Map<string, readonly Output[]>();
  const unborn = new Set<Step>();

  async function deployOne(step: Step): Promise<StackResult> {
    const { target } = step;
    const found = await whenIdle(session, target);
    const remains = found?.state === 'broken' && isHollow(found) ? found : undefined;
    if (remains && !recreateFailed) throw leftOver(target, remains);
    const current = remains ? undefined : found;
    if (current) refuseUnready(target, current);
    const command = planOnly ? 'plan' : current ? 'update' : 'create';
    return session.run(subjectOf(command, target), async () => {
      const prepared = await prepare(session, target, { command, current, outlook });
      if (!planOnly) {
        if (remains) await clear(session, target, remains);
        return change(session, prepared);
      }
      const plan = await preview(
        session,
        prepared,
        remains !== undefined || step.needs.some((need) => unborn.has(need)),
      );
      if (!current) unborn.add(step);
      outlook.set(idOf(target), outputsAfter(prepared, plan));
      return { name: plan.name, location: plan.location, outcome: plan.empty ? 'unchanged' : 'planned', plan };
    });
  }

  return session.run(
    { command: 'deploy' },
    async () => {
      // Dependants need outputs, so every operation is waited for.
      const steps = await stepsFor(session, names, { ...flags, poll: true });
      await checkTemplatesExist(session, steps);
      return schedule(session, steps, concurrency, deployOne);
    },
    failureIn,
  );
}

/** Destroys the configuration's stacks, each before those that it needs. */
export async function destroyAll(
  session: Session,
  options: Pick<DeployOptions, 'location' | 'concurrency'>,
): Promise<DeployResult> {
  const steps = reversed(await stepsFor(session, [], { location: options.location, poll: true }));
  return schedule(session, steps, options.concurrency, async ({ target }) => {
    const plan = await planRemoval(session, target);
    if (!plan) return { name: target.name, location: target.location.name, outcome: 'absent' };
    return session.run(subjectOf('destroy', target), () => remove(session, target, plan));
  });
}

/** A misspelt template should not come to light when half of the set is deployed. */
async function checkTemplatesExist(session: Session, steps: readonly Step[]): Promise<void> {
  const problems = [];
  for (const { target } of steps) {
    try {
      await session.project.templates.find(
        target.options.file as TemplateReference,
        target.location.provider ?? target.options.provider,
      );
    } catch (error) {
      problems.push(...problemsOf(error).map((problem) => ({ context: `for the stack '${target.key}'`, ...problem })));
    }
  }
  if (problems.length > 0) throw new SparkleError(problems);
}

/** A run that was interrupted has left its operations going, and the next one picks them up. */
async function whenIdle(session: Session, target: Target): Promise<StackDetails | undefined> {
  const details = await lookUp(target);
  if (details?.state !== 'busy') return details;
  session.observer.onNotice?.(`waiting for the stack '${target.name}', which is ${details.status}`);
  return settled(session, target);
}

async function clear(session: Session, target: Target, remains: StackDetails): Promise<void> {
  const plan = await removalOf(session, target, { ...remains, resources: [] });
  await remove(session, target, {
    ...plan,
    notes: [`it is ${remains.status}, and must go before it is created again`],
  });
}

function isHollow({ resources }: StackDetails): boolean {
  return resources.every(({ status }) => /^delete_?(complete|d)$/i.test(status));
}

function leftOver(target: Target, { status }: StackDetails): SparkleError {
  return new SparkleError({
    message: `the stack '${target.name}' is ${status}: it holds no resources, and cannot be updated`,
    hint: `run again with --recreate-failed, or remove it: ${commandFor('destroy', target)}`,
  });
}
