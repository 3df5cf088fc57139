import { isSameAccount, whoseCredentials } from '../../config/account.js';
import type { Values } from '../../providers/contract/templates.js';
import { PROVIDER_NAMES } from '../../providers/index.js';
import { SparkleError } from '../../support/errors.js';
import { checkUploaded } from '../assets/upload.js';
import { readApplied } from '../parameters/applied-stacks.js';
import { appliedValues } from '../parameters/applied-values.js';
import { readGiven } from '../parameters/given.js';
import { withSavedLookups } from '../parameters/lookups/saved.js';
import { resolveParameters } from '../parameters/resolve.js';
import { keyOf, type Slot } from '../parameters/slots.js';
import { loadPlan, locationsWithPlans, type SavedPlan } from '../plans/saved-plan.js';
import type { StackPlan, StackResult } from '../results.js';
import type { PlanOptions } from './change.js';
import { approve, carryOut } from './execute.js';
import { targetOf } from './find-target.js';
import type { Session } from './session.js';
import { subjectOf, type Target } from './target.js';

/** Carries out a saved plan, exactly as it was made. */
export async function realizePlan(session: Session, name: string, options: PlanOptions): Promise<StackResult> {
  const target = await plannedTarget(session, name, options);
  return session.run(subjectOf('realize', target), async () => {
    const saved = loadPlan(session, target, options.planName);
    const { shown, plan, locate } = saved;
    if (plan.empty) {
      saved.remove();
      return { name: shown.name, location: shown.location, outcome: 'unchanged', plan: shown };
    }
    await refuseOtherAccount(session, target, shown);
    await checkUploaded(target, saved.request);
    const parameters = { ...saved.request.parameters, ...(await secretsFor(session, target, saved)) };
    await approve(session, target, shown);
    const result = await carryOut(session, target, { shown, plan, request: { ...saved.request, parameters }, locate });
    saved.remove();
    return result;
  });
}

async function refuseOtherAccount({ observer }: Session, { location }: Target, planned: StackPlan): Promise<void> {
  if (planned.account === undefined) {
    const { account } = await location.identity();
    if (account)
      observer.onWarning?.({
        message: `this plan does not say which account it was made for, and the credentials are for ${account}`,
      });
    return;
  }
  const { account } = (await (await location.driver()).identity?.()) ?? {};
  if (account !== undefined && isSameAccount(account, planned.account)) return;
  throw new SparkleError({
    message: `this plan was made for the account ${planned.account}, but ${whoseCredentials(account)}`,
    hint: 'use the credentials that made it, or make a new plan',
  });
}

/** If no location is named, uses the one provider's location that has a saved plan for the stack. */
async function plannedTarget(session: Session, name: string, options: PlanOptions): Promise<Target> {
  const target = await targetOf(session, name, options);
  const [only, ...others] = locationsWithPlans(session, target.name).filter((each) => PROVIDER_NAMES.includes(each));
  const isNamed = (target.options.location ?? target.options.provider) !== undefined;
  return isNamed || !only || others.length > 0 ? target : { ...target, location: session.locations.named(only) };
}

async function secretsFor(session: Session, target: Target, saved: SavedPlan): Promise<Values> {
  const { plan, withheld, lookups = {} } = saved;
  const slots: readonly Slot[] = plan.needsSecrets ? withheld : [];
  const typed = [
    ...Object.keys(target.flags.parameters ?? {}),
    ...(target.flags.parameterPairs ?? []).map((pair) => pair.split(/[:=]/, 1)[0] ?? ''),
  ];
  const isWithheld = (name: string): boolean => withheld.some((slot) => keyOf(slot.name) === keyOf(name));
  // Parameter files may repeat the plan's values, but a value on the command line is an attempt to change one.
  const unknown = (name: string): string | false =>
    typed.includes(name) && !isWithheld(name) && 'a saved plan takes no values but its secrets; make a new plan';
  const { offers: written } = await readGiven(session, target, slots, unknown);
  const given = await withSavedLookups(session, target, written, { slots, saved: lookups });
  if (!plan.needsSecrets && typed.length > 0)
    session.observer.onNotice?.('the plan keeps the secrets that it was made with');
  const isOpen = (slot: Slot): boolean => !given.has(slot);
  const applied = slots.some(isOpen) ? await readApplied(session, target) : [];
  // Mappings for the parameters that the plan already holds are no mistake.
  const lenient = { ...target, flags: { ...target.flags, applyStack: [] } };
  const offers = new Map([...appliedValues(session, lenient, applied, slots, isOpen), ...given]);
  return (await resolveParameters(session, { stack: target.name, slots, offers })).parameters;
}
