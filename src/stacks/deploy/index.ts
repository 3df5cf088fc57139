import { problemsOf } from '../../config/callbacks.js';
import type { TemplateReference } from '../../packs/templates.js';
import type { StackDetails } from '../../providers/contract/driver.js';
import { type Problem, SparkleError, UsageError } from '../../support/errors.js';
import { change, refuseUnready } from '../operations/change.js';
import { planRemoval, remove } from '../operations/destroy.js';
import { settled } from '../operations/queries.js';
import type { Session } from '../operations/session.js';
import { commandFor, lookUp, stackNameOf, subjectOf, type Target } from '../operations/target.js';
import type { StackOptions } from '../options.js';
import { prepare } from '../plans/prepare.js';
import { removalPlan } from '../plans/removal.js';
import { withoutProtection } from '../plans/safeguards.js';
import type { DeployResult, StackPlan, StackResult } from '../results.js';
import { ImportOrder } from './import-order.js';
import { checkAccounts, chosenFrom, listedSteps, orderedSteps, reversed, type Step } from './order.js';
import { Preview } from './preview.js';
import { refusedRemoval } from './protected.js';
import { failureIn, schedule } from './schedule.js';
import { warnOfSharedStacks } from './shared-stacks.js';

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
    | 'express'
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
  /** Takes only the stacks that are named, and not those that they need. */
  readonly exclusively?: boolean;
}

/** Creates or updates the configuration's stacks, or the named ones and what they need. */
export async function deployStacks(
  session: Session,
  names: readonly string[],
  options: DeployOptions,
): Promise<DeployResult> {
  const { settings } = session;
  const {
    concurrency,
    planOnly = settings.planOnly,
    recreateFailed = settings.recreateFailed,
    exclusively,
    ...flags
  } = options;
  if (exclusively && names.length === 0) {
    throw new UsageError({
      message: '--exclusively needs the names of stacks',
      hint: 'write sfn deploy STACK --exclusively',
    });
  }

  async function deployOne(step: Step, preview: Preview | undefined): Promise<StackResult> {
    const { target } = step;
    const found = await whenIdle(session, target);
    const failedCreation = found?.state === 'broken' && hasNoResources(found) ? found : undefined;
    if (failedCreation && !recreateFailed) throw leftOver(target, failedCreation);
    const current = failedCreation ? undefined : found;
    if (current) refuseUnready(target, current);
    const command = planOnly ? 'plan' : current ? 'update' : 'create';
    return session.run(subjectOf(command, target), async () => {
      const changedTypes = preview?.typesChangedBefore(step);
      const prepared = await prepare(session, target, { command, current, outlook: preview?.outlook, changedTypes });
      if (!preview) {
        if (failedCreation) {
          await prepared.verdict;
          await clear(session, target, failedCreation);
        }
        return change(session, prepared);
      }
      const plan = await preview.plan(step, prepared, failedCreation !== undefined);
      const problems = plan.failure === undefined ? undefined : [foreseenFailure(plan)];
      const outcome = plan.empty ? 'unchanged' : 'planned';
      return { name: plan.name, location: plan.location, outcome, plan, ...(problems && { problems }) };
    });
  }

  // Dependants need outputs, so every operation is waited for.
  const listed = listedSteps(session, { ...flags, poll: true });
  const ordered = listed.then((steps) => chosenFrom(steps, names, exclusively));
  // An error in ordering the stacks is thrown inside the run, where the `failed` callback sees it.
  await checkAccounts(await ordered.catch(() => []));
  return session.run(
    { command: 'deploy' },
    async () => {
      const chosen = await ordered;
      await checkTemplatesExist(session, chosen);
      const others = exclusively ? [] : (await listed).filter((step) => !chosen.includes(step));
      const order = new ImportOrder(session, concurrency);
      const steps = await order.forDeploying(chosen, others);
      await checkAccounts(steps);
      const preview = planOnly ? new Preview(session, order.relations) : undefined;
      return schedule(session, preview ? steps : order.withReleasesFirst(steps), concurrency, (step) =>
        deployOne(step, preview),
      );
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
  const listed = await orderedSteps(session, { location, protectData, allowDataLoss, poll: true });
  await checkAccounts(listed);
  warnOfSharedStacks(session, listed);
  const steps = reversed(await new ImportOrder(session, concurrency).forDestroying(listed));
  const refusal = await refusedRemoval(session, steps, concurrency);
  if (refusal) return refusal;
  return schedule(session, steps, concurrency, async ({ target }) => {
    const plan = await planRemoval(session, target);
    if (!plan) return { ...stackNameOf(target), outcome: 'absent' };
    return session.run(subjectOf('destroy', target), () => remove(session, target, plan));
  });
}

function foreseenFailure({ failure, outputs = [] }: StackPlan): Problem {
  const message = `this would fail: ${failure}`;
  const inUse = outputs.find(({ importedBy }) => importedBy?.some((importer) => failure?.includes(`'${importer}'`)));
  if (!inUse) return { message };
  const hint =
    inUse.action === 'remove'
      ? 'remove its imports too, and deploy their stacks in the same run'
      : 'keep that export as it is while you add a new one and move the importers, and remove it in a later run';
  return { message, hint };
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
