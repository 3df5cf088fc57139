import type { Driver, DriverOptions, StackEvent } from '../../contract/driver.js';
import { applyPlan, destroyStack, discardPlan } from './apply.js';
import { history } from './events.js';
import { type Found, findDeployment, refuseMissing, requireStack } from './lookup.js';
import { deployedManifest } from './manifest.js';
import { planStack } from './plan.js';
import { describeStack, listStacks } from './read.js';
import { Session } from './session.js';
import { validateTemplate } from './validate.js';

/** Runs stacks on Deployment Manager. It makes no call, and looks for no credentials, until it is asked something. */
export async function createDriver(options: DriverOptions): Promise<Driver> {
  const session = new Session(options);
  const followed = new Map<string, Found>();

  async function events(name: string): Promise<StackEvent[]> {
    const found = await findDeployment(session, name);
    if (found && !found.isPreviewOnly) {
      followed.set(name, found);
      return history(session, found);
    }
    // A stack that is deleted while it is followed still has its last events to report, though no manifest.
    const known = followed.get(name) ?? (await refuseMissing(session, name));
    return history(session, { ...known, deployment: { ...known.deployment, manifest: undefined, update: undefined } });
  }

  return {
    identity: async () => ({ account: await session.project() }),
    list: () => listStacks(session),
    describe: (name) => describeStack(session, name),
    template: async (name) =>
      (await deployedManifest(session, (await requireStack(session, name)).deployment)).bundle(),
    plan: (request) => planStack(session, request),
    discard: (plan) => discardPlan(session, plan),
    apply: (plan, request) => applyPlan(session, plan, request),
    destroy: (name) => destroyStack(session, name),
    events,
    validate: (request) => validateTemplate(session, request),
  };
}
