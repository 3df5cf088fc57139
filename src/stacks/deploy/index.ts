import { problemsOf } from '../../config/callbacks.js';
import type { TemplateReference } from '../../packs/templates.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import { SparkleError } from '../../support/errors.js';
import { change, refuseUnready } from '../operations/change.js';
import { planRemoval, remove } from '../operations/destroy.js';
import { settled } from '../operations/queries.js';
import type { Session } from '../operations/session.js';
import { commandFor, lookUp, subjectOf, type Target } from '../operations/target.js';
import type { StackOptions } from '../options.js';
import { idOf, type Output } from '../parameters/applied-stacks.js';
import { prepare } from '../plans/prepare.js';
import { removalPlan } from '../plans/removal.js';
import { withoutProtection } from '../plans/safeguards.js';
import type { DeployResult, StackResult } from '../results.js';
import { reversed, type Step, stepsFor } from './order.js';
import { outputsAfter, preview } from './preview.js';
import { refusedRemoval } from './protected.js';
import { failureIn, schedule } from './schedule.js';

/** The options of `deploy`. They apply to every stack in the set. */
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
    | 'terminationProtection'
    | 'rollbackAlarms'
    | 'revertDrift'
    | 'validate'
    | 'strict'
    | 'protectData'
    | 'allowDataLoss'
  > {
  /** How many stacks may be at work at once. 4, if absent. */
  readonly concurrency?: number;
  /** Previews every stack, and changes none. */
  readonly planOnly?: boolean;
  /** Destroys a stack that cannot be updated and holds no resources, and creates it again. */
  readonly recreateFailed?: boolean;
}

/** Creates or updates the configuration's stacks, or the named ones and what they need. */
export async function deployStacks(
  session: Session,
  names: readonly string[],
  options: DeployOptions,
): Promise<DeployResult> {
  const { settings } = session;
  const { concurrency, planOnly = settings.planOnly, recreateFailed = settings.recreateFailed, ...flags } = options;
  const outlook = new Map<string, readonly Output[]>();
  const notYetCreated = new Set<Step>();
  /** In a preview, the resource types that each stack, or one that it needs, is going to change. */
  const typesChangedBy = new Map<Step, readonly string[]>();

  async function deployOne(step: Step): Promise<StackResult> {
    const { target } = step;
    const found = await whenIdle(session, target);
    const failedCreation = found?.state === 'broken' && hasNoResources(found) ? found : undefined;
    if (failedCreation && !recreateFailed) throw leftOver(target, failedCreation);
    const current = failedCreation ? undefined : found;
    if (current) refuseUnready(target, current);
    const command = planOnly ? 'plan' : current ? 'update' : 'create';
    return session.run(subjectOf(command, target), async () => {
      const changedTypes = new Set(step.needs.flatMap((need) => typesChangedBy.get(need) ?? []));
      const prepared = await prepare(session, target, { command, current, outlook, changedTypes });
      if (!planOnly) {
        if (failedCreation) {
          await prepared.verdict;
          await clear(session, target, failedCreation);
        }
        return change(session, prepared);
      }
      const plan = await preview(
        session,
        prepared,
        failedCreation !== undefined || step.needs.some((need) => notYetCreated.has(need)),
      );
      if (!current) notYetCreated.add(step);
      typesChangedBy.set(step, [...changedTypes, ...plan.changes.map(({ type }) => type)]);
      outlook.set(idOf(target), await outputsAfter(session, prepared, plan));
      return { name: plan.name, location: plan.location, outcome: plan.empty ? 'unchanged' : 'planned', plan };
    });
  }

  // Dependants need outputs, so every operation is waited for.
  const ordered = stepsFor(session, names, { ...flags, poll: true });
  // An error in ordering the stacks is thrown inside the run, where the `failed` callback sees it.
  await checkAccounts(await ordered.catch(() => []));
  return session.run(
    { command: 'deploy' },
    async () => {
      const steps = await ordered;
      await checkTemplatesExist(session, steps);
      return schedule(session, steps, concurrency, deployOne);
    },
    failureIn,
  );
}

/** Destroys the configuration's stacks, each before those that it needs. */
export async function destroyAll(
  session: Session,
  options: Pick<DeployOptions, 'location' | 'concurrency' | 'protectData' | 'allowDataLoss'>,
): Promise<DeployResult> {
  const { concurrency, location, protectData, allowDataLoss } = options;
  const steps = reversed(await stepsFor(session, [], { location, protectData, allowDataLoss, poll: true }));
  await checkAccounts(steps);
  const refusal = await refusedRemoval(session, steps, concurrency);
  if (refusal) return refusal;
  return schedule(session, steps, concurrency, async ({ target }) => {
    const plan = await planRemoval(session, target);
    if (!plan) return { name: target.name, location: target.location.name, outcome: 'absent' };
    return session.run(subjectOf('destroy', target), () => remove(session, target, plan));
  });
}

/** Wrong credentials for one location stop the whole set before any stack is touched. */
async function checkAccounts(steps: readonly Step[]): Promise<void> {
  await Promise.all(steps.map(({ target }) => target.location.checkAccount()));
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

async function clear(session: Session, target: Target, failedCreation: StackDetails): Promise<void> {
  const plan = await removalPlan(session, target, { ...failedCreation, resources: [] });
  await remove(session, target, {
    ...withoutProtection(plan, failedCreation),
    notes: [`it is ${failedCreation.status}, and must go before it is created again`],
  });
}

function hasNoResources({ resources }: StackDetails): boolean {
  return resources.every(({ status }) => /^delete_?(complete|d)$/i.test(status));
}

function leftOver(target: Target, { status }: StackDetails): SparkleError {
  return new SparkleError({
    message: `the stack '${target.name}' is ${status}: it holds no resources, and cannot be updated`,
    hint: `clear it with ${commandFor('recover', target)}, or run again with --recreate-failed`,
  });
}
