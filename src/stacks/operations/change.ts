import type { StackDetails } from '../../providers/contract/driver.js';
import { SparkleError } from '../../support/errors.js';
import type { StackOptions } from '../options.js';
import { warnIfEdited } from '../plans/edited-template.js';
import { type Prepared, prepare } from '../plans/prepare.js';
import { discardPlan, makePlan } from '../plans/request.js';
import { checkPlanName, savePlan } from '../plans/saved-plan.js';
import { declarationOf } from '../plans/source-lines.js';
import { stackPlan } from '../plans/summary.js';
import { isStuck, recoveryHint } from '../recovery/stuck.js';
import type { StackPlan, StackResult } from '../results.js';
import { approve, carryOut } from './execute.js';
import { forUpdate, targetOf } from './find-target.js';
import { shownOutputs } from './outputs.js';
import { shownTemplate } from './queries.js';
import type { Session } from './session.js';
import { commandFor, existing, lookUp, subjectOf, type Target } from './target.js';

/** The options of `plan` and `realize`. */
export interface PlanOptions extends StackOptions {
  /** Saves the plan under this name, for `realize`. */
  readonly planName?: string;
}

export async function createStack(session: Session, name: string, options: StackOptions): Promise<StackResult> {
  const target = await targetOf(session, name, options);
  return session.run(subjectOf('create', target), async () =>
    change(session, await prepareAs('create', session, target, 'create')),
  );
}

export async function updateStack(session: Session, name: string, options: StackOptions): Promise<StackResult> {
  const target = await targetOf(session, name, options);
  return session.run(subjectOf('update', target), async () =>
    change(session, await prepareAs('update', session, target, 'update')),
  );
}

/** Plans the creation of a stack, or its update if it exists. With `mode`, the other case is an error. */
export async function planStack(
  session: Session,
  name: string,
  options: PlanOptions,
  mode?: 'create' | 'update',
): Promise<StackPlan> {
  const { planName } = options;
  if (planName !== undefined) checkPlanName(planName);
  const target = await targetOf(session, name, options);
  return session.run(subjectOf('plan', target), async () => {
    const prepared = await prepareAs(mode, session, target, 'plan');
    const driver = await target.location.driver();
    const plan = await makePlan(session, driver, prepared);
    let saved = false;
    try {
      const shown = await stackPlan(session, prepared, plan);
      if (planName !== undefined) await savePlan(session, prepared, { planName, plan, shown });
      saved = planName !== undefined;
      return shown;
    } finally {
      if (!saved) await discardPlan(session, driver, target.name, plan);
    }
  });
}

/** The template as `create` or `update` would send it. For a new stack, its own location is not asked. */
export async function templateFor(
  session: Session,
  name: string,
  options: StackOptions,
  mode: 'create' | 'update',
): Promise<unknown> {
  const target = await targetOf(session, name, options);
  const current = mode === 'update' ? await existing(target) : undefined;
  const { request } = await prepare(session, current ? forUpdate(session, target) : target, {
    command: mode,
    current,
    lenient: true,
    skipLookups: true,
  });
  return (request.bundle ?? (await shownTemplate(session, target, request.provider))).document;
}

/** Plans what was prepared, asks, and carries it out. */
export async function change(session: Session, prepared: Prepared): Promise<StackResult> {
  const { target, request, compilation, current } = prepared;
  const driver = await target.location.driver();
  const plan = await makePlan(session, driver, prepared);
  let shown: StackPlan;
  try {
    shown = await stackPlan(session, prepared, plan);
    if (!plan.empty) await approve(session, target, shown);
  } catch (error) {
    await discardPlan(session, driver, target.name, plan);
    throw error;
  }
  if (plan.empty) {
    const outputs = current ? (await shownOutputs(session, target, current, prepared)).outputs : {};
    return { name: shown.name, location: shown.location, outcome: 'unchanged', plan: shown, outputs };
  }
  return carryOut(session, target, {
    shown,
    plan,
    request,
    planned: prepared,
    locate: (stack, id) => (compilation ? declarationOf(compilation, stack, id) : {}),
  });
}

async function prepareAs(
  mode: 'create' | 'update' | undefined,
  session: Session,
  target: Target,
  command: string,
): Promise<Prepared> {
  if (mode !== 'create') {
    const current = await (mode || target.options.file === undefined ? existing(target) : lookUp(target));
    if (!current) return prepare(session, target, { command });
    refuseUnready(target, current);
    const updated = forUpdate(session, target);
    if (updated !== target) await warnIfEdited(session, target, current, command);
    return prepare(session, updated, { command, current });
  }
  // At a terminal, an existing stack is refused before any question. Otherwise values are checked before a cloud is called.
  const isWorthAsking = session.observer.askParameter !== undefined || target.location.provider === undefined;
  const early = isWorthAsking && target.options.file !== undefined;
  const prepared = early ? undefined : await prepare(session, target, { command });
  // A mistake in the template is reported ahead of a missing credential or a stack that is in the way.
  const current = await lookUp(target).catch(async (error: unknown) => {
    await prepared?.verdict;
    throw error;
  });
  if (current) await prepared?.verdict;
  if (current?.isPartlyCreated) {
    session.observer.onNotice?.(`the stack '${target.name}' was partly created, so this goes on as an update`);
    return prepare(session, target, { command, current });
  }
  refuseExisting(target, current);
  return prepared ?? prepare(session, target, { command });
}

function refuseExisting(target: Target, current: StackDetails | undefined): void {
  if (!current) return;
  const update = current.state === 'broken' ? [] : [`to change it: ${commandFor('update', target)}`];
  const hint = [...update, ...(isStuck(current) ? [recoveryHint(target, current)] : [])].join('\n');
  throw new SparkleError({ message: `the stack '${target.name}' already exists (${current.status})`, hint });
}

export function refuseUnready(target: Target, current: StackDetails): void {
  const { state, status } = current;
  if (state !== 'busy' && state !== 'broken') return;
  throw new SparkleError({
    message: `the stack '${target.name}' is ${status}, and cannot be updated`,
    hint: recoveryHint(target, current),
  });
}
