import type { Driver, DriverOptions } from '../../contract/driver.js';
import { templateFiles } from '../model/files.js';
import { Session } from './client/session.js';
import { detectDrift } from './drift/detect.js';
import { applyPlan, destroyStack } from './operations/index.js';
import { planStack, validateStack } from './plans/index.js';
import { eventsOf } from './stacks/events.js';
import { History } from './stacks/history.js';
import { describeStack, findTemplate, listStacks, throwNoTemplate } from './stacks/read.js';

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
