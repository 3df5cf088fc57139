import type { Driver, DriverOptions } from '../../contract/driver.js';
import { templateFiles } from '../model/files.js';
import { detectDrift } from './drift.js';
import { eventsOf } from './events.js';
import { History } from './history.js';
import { applyPlan, destroyStack } from './operations.js';
import { planStack, validateStack } from './plan.js';
import { describeStack, findTemplate, listStacks, throwNoTemplate } from './read.js';
import { Session } from './session.js';

/** Runs stacks as Azure Deployment Stacks. It makes no call, and looks for no credentials, until it is asked something. */
export async function createDriver(options: DriverOptions): Promise<Driver> {
  const session = await Session.open(options);
  const history = new History(session);
  return {
    identity: async () => ({ account: session.settings.subscription, region: session.settings.region }),
    list: () => listStacks(session),
    describe: (name) => describeStack(session, name),
    async template(name) {
      const document = (await findTemplate(session, await session.require(name))) ?? throwNoTemplate(name);
      return { document, files: templateFiles(name, document) };
    },
    plan: (request) => planStack(session, request),
    apply: (plan, request) => applyPlan(session, plan, request),
    destroy: (name) => destroyStack(session, name),
    drift: (name) => detectDrift(session, name),
    async events(name) {
      const stack = await session.require(name);
      return eventsOf(session, stack, await history.read(stack.properties?.deploymentId));
    },
    validate: (request) => validateStack(session, request),
  };
}
