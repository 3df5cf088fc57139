import type { Driver, DriverOptions } from '../../contract/driver.js';
import { EventReader, startOperation } from './events.js';
import { applyPlan, planStack, validateTemplate } from './plan.js';
import { describeStack, listStacks, readBundle } from './read.js';
import { planRecovery, recoverStack } from './recovery.js';
import { Session } from './session.js';
import { readSettings } from './settings.js';

/** Runs stacks on Heat. It signs in when it is first asked something. */
export async function createDriver(options: DriverOptions): Promise<Driver> {
  const session = new Session(options, await readSettings(options));
  /** A stack that is deleted while it is followed can no longer be found by name, but still tells its last events. */
  const readers = new Map<string, EventReader>();
  return {
    async identity() {
      const { account, region } = await session.access();
      return { account, region };
    },
    list: () => listStacks(session),
    async describe(name) {
      const address = await session.find(name);
      return address && describeStack(session, address);
    },
    template: async (name) => readBundle(session, await session.require(name)),
    plan: (request) => planStack(session, request),
    apply: (plan, request) => applyPlan(session, plan, request),
    async destroy(name) {
      const address = await session.require(name);
      return startOperation(session, address, () => session.delete(address));
    },
    planRecovery: (name, choices) => planRecovery(session, name, choices),
    recover: (name, plan) => recoverStack(session, name, plan),
    async events(name) {
      const known = readers.get(name);
      const address = (await session.find(name)) ?? known?.root ?? (await session.require(name));
      const reader = address.id === known?.root.id ? known : new EventReader(session, address);
      readers.set(name, reader);
      return reader.read();
    },
    validate: (request) => validateTemplate(session, request),
  };
}
