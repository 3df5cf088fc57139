// Termination protection and rollback alarms: what a request asks for, and how a plan shows it.

import type { DeployRequest, Safeguards, StackDetails } from '../../providers/contract/driver.js';
import type { Provider } from '../../providers/contract/provider.js';
import { SparkleError } from '../../support/errors.js';
import type { Session } from '../operations/session.js';
import { commandFor, type Target } from '../operations/target.js';
import type { SettingChange, StackPlan } from '../results.js';

const NAMES = { terminationProtection: 'termination_protection', rollbackAlarms: 'rollback_alarms' } as const;

/** Only the safeguards that change, so that a saved plan never sets one that it did not show. */
export function safeguardsFor(
  { observer }: Session,
  { name, options }: Target,
  provider: Provider,
  current: Safeguards = {},
): Safeguards {
  const isSupported = (key: keyof Safeguards): boolean => {
    if (provider.stackFeatures?.includes(key)) return true;
    observer.onWarning?.({
      message: `the provider ${provider.name} has no ${NAMES[key].replace('_', ' ')}, so the stack '${name}' gets none`,
      hint: `set ${NAMES[key]} only for the stacks whose provider has it`,
    });
    return false;
  };
  const { terminationProtection = current.terminationProtection ?? false } = options;
  const present = current.rollbackAlarms ?? [];
  const rollbackAlarms = [...new Set(options.rollbackAlarms ?? present)].filter(Boolean);
  const isNewProtection = terminationProtection !== (current.terminationProtection ?? false);
  const areNewAlarms =
    rollbackAlarms.length !== present.length || rollbackAlarms.some((each) => !present.includes(each));
  return {
    ...(isNewProtection && isSupported('terminationProtection') && { terminationProtection }),
    ...(areNewAlarms && isSupported('rollbackAlarms') && { rollbackAlarms }),
  };
}

export function settingChanges(
  { terminationProtection, rollbackAlarms }: Pick<DeployRequest, keyof Safeguards>,
  current: Safeguards = {},
): SettingChange[] {
  const changes: SettingChange[] = [];
  if (terminationProtection !== undefined) {
    changes.push({ name: NAMES.terminationProtection, before: !terminationProtection, after: terminationProtection });
  }
  if (rollbackAlarms) {
    changes.push({ name: NAMES.rollbackAlarms, before: current.rollbackAlarms ?? [], after: rollbackAlarms });
  }
  return changes;
}

export function refuseProtected(target: Target, { terminationProtection, state }: StackDetails): void {
  if (!terminationProtection) return;
  // A stack that cannot be updated has only this way to lose its protection.
  const command = commandFor(state === 'broken' ? 'recover' : 'update', target);
  throw new SparkleError({
    message: `the stack '${target.name}' has termination protection, and cannot be destroyed`,
    hint: `turn it off first: ${command} --no-termination-protection`,
  });
}

/** Adds the step of turning protection off to the plan for a stack that cannot be updated. */
export function withoutProtection(plan: StackPlan, current: Safeguards | undefined): StackPlan {
  return current?.terminationProtection
    ? { ...plan, settings: settingChanges({ terminationProtection: false }) }
    : plan;
}

/** Carries out what `withoutProtection` added to a plan, once that is approved. */
export async function liftProtection({ name, location }: Target, { settings = [] }: StackPlan): Promise<void> {
  if (settings.some((each) => each.name === NAMES.terminationProtection))
    await (await location.driver()).unprotect?.(name);
}
