import type { Driver, DriverOptions, StackEvent } from '../../contract/driver.js';
import { applyPlan, destroyStack, discardPlan } from './apply.js';
import { type Entry, Feed, inOrder, isShown } from './feed.js';
import { findStack, noSuchStack } from './lookup.js';
import { planStack } from './plan.js';
import { describeStack, listStacks, readBundle } from './read.js';
import { Session } from './session.js';
import { validateTemplates } from './validate.js';

/** Runs stacks on CloudFormation. It makes no call, and looks for no credentials, until it is asked something. */
export async function createDriver(options: DriverOptions): Promise<Driver> {
  const proxy = process.env.https_proxy || process.env.HTTPS_PROXY;
  const session = new Session(options, proxy ? (await import('./proxy.js')).proxyAgent(proxy) : undefined);
  /** Following a stack asks for its events again and again, and should not read its whole past each time. */
  const histories = new Map<string, { id: string; feed: Feed; entries: Entry[] }>();

  async function events(name: string): Promise<StackEvent[]> {
    const known = histories.get(name);
    // A stack that is deleted while it is followed still has its last events to tell.
    const id = (await findStack(session, name))?.StackId ?? known?.id ?? noSuchStack(session, name);
    const { feed, entries } = known?.id === id ? known : { feed: new Feed(session, id), entries: [] };
    // A read that fails half way has used up events, so it must start afresh.
    histories.delete(name);
    const all = inOrder([...entries, ...(await feed.read(false))]);
    histories.set(name, { id, feed, entries: all });
    return all.filter(isShown).map((entry) => entry.event);
  }

  return {
    list: () => listStacks(session),
    describe: (name) => describeStack(session, name),
    template: (name) => readBundle(session, name),
    plan: (request) => planStack(session, request),
    discard: (plan) => discardPlan(session, plan),
    apply: (plan, request) => applyPlan(session, plan, request),
    destroy: (name) => destroyStack(session, name),
    events,
    validate: (request) => validateTemplates(session, request),
  };
}
