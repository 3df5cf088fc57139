import type { Driver, DriverOptions, StackEvent } from '../../contract/driver.js';
import { Session } from './client/session.js';
import { detectDrift } from './drift/detect.js';
import { valueStores } from './lookups/index.js';
import { applyPlan, discardPlan } from './operations/apply.js';
import { destroyStack } from './operations/destroy.js';
import { planStack } from './plans/index.js';
import { recoverStack } from './recovery/apply.js';
import { planRecovery } from './recovery/plan.js';
import { type EventEntry, EventReader, isShown, sortEvents } from './stacks/events.js';
import { importersOf } from './stacks/exports.js';
import { findStack, noSuchStack } from './stacks/lookup.js';
import { describeStack, listStacks, readBundle } from './stacks/read.js';
import { setProtection } from './stacks/safeguards.js';
import { validateTemplates } from './validate.js';

/** Runs stacks on CloudFormation. It makes no call, and looks for no credentials, until it is asked something. */
export async function createDriver(options: DriverOptions): Promise<Driver> {
  const proxy = process.env.https_proxy || process.env.HTTPS_PROXY;
  const session = Session.open(options, proxy ? (await import('../../shared/proxy.js')).proxyAgent(proxy) : undefined);
  /** The events read so far, so that following a stack does not read its whole history on every poll. */
  const histories = new Map<string, { id: string; reader: EventReader; entries: EventEntry[] }>();

  async function events(name: string): Promise<StackEvent[]> {
    const known = histories.get(name);
    // A stack that is deleted while it is followed can still be read by its ID.
    const id = (await findStack(session, name))?.StackId ?? known?.id ?? noSuchStack(session, name);
    const { reader, entries } =
      known?.id === id ? known : { reader: new EventReader(session.forStack(name), id), entries: [] };
    // A read that fails half way has consumed events, so the next one must start again.
    histories.delete(name);
    const all = sortEvents([...entries, ...(await reader.read(false))]);
    histories.set(name, { id, reader, entries: all });
    return all.filter(isShown).map((entry) => entry.event);
  }

  return {
    identity: async () => (await session.identity()).identity,
    list: () => listStacks(session),
    describe: (name) => describeStack(session.forStack(name), name),
    template: (name) => readBundle(session.forStack(name), name),
    templateBeside: async (name, next) =>
      next.settings?.stackPolicies ? readBundle(session.forStack(name), name, next) : undefined,
    plan: (request) => planStack(session.forStack(request.name), request),
    discard: (plan) => discardPlan(session, plan),
    apply: (plan, request) => applyPlan(session.forStack(request.name), plan, request),
    destroy: (name) => destroyStack(session.forStack(name), name),
    drift: (name, signal) => detectDrift(session.forStack(name), name, signal),
    planRecovery: (name, choices) => planRecovery(session.forStack(name), name, choices),
    recover: (name, plan) => recoverStack(session.forStack(name), name, plan),
    unprotect: (name) => setProtection(session, name, false),
    assets: async (bucket) => (await import('./s3/assets.js')).openAssetStore(session, bucket),
    importers: (name) => importersOf(session, name),
    code: async (name) => (await import('./code/index.js')).runningCode(session.forStack(name)),
    events,
    stores: valueStores(session),
    validate: (request) => validateTemplates(session.forStack(request.name), request),
  };
}
