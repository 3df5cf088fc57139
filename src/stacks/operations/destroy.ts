import type { Change, StackDetails } from '../../providers/contract/driver.js';
import type { StackOptions } from '../options.js';
import { readDeployed } from '../plans/prepare.js';
import { dataAtRisk, resourcesIn } from '../plans/summary.js';
import type { StackPlan, StackResult } from '../results.js';
import { approve, follow } from './execute.js';
import type { Session } from './session.js';
import { existing, lookUp, subjectOf, type Target, targetOf } from './target.js';

export async function destroyStack(session: Session, name: string, options: StackOptions): Promise<StackResult> {
  const target = await targetOf(session, name, options);
  return session.run(subjectOf('destroy', target), async () => {
    const plan = (await planRemoval(session, target)) ?? (await removalOf(session, target, await existing(target)));
    return remove(session, target, plan);
  });
}

/** Undefined if there is no such stack. */
export async function planRemoval(session: Session, target: Target): Promise<StackPlan | undefined> {
  let current: StackDetails | undefined;
  try {
    current = await lookUp(target);
  } catch (error) {
    // A stack that cannot be read can still be removed, if its location lists it as broken.
    if (!(await listedAsBroken(target))) throw error;
    return removalOf(session, target, undefined);
  }
  if (current) return removalOf(session, target, current);
  const status = await listedAsBroken(target);
  if (status === undefined) return undefined;
  const notes = [
    `it is ${status}: a plan made it, it holds no resources, and its saved plans can no longer be realized`,
  ];
  const { name, location } = target;
  return {
    name,
    location: location.name,
    action: 'destroy',
    empty: false,
    changes: [],
    dataAtRisk: [],
    parameters: [],
    notes,
  };
}

/** The stack's status, if its location lists it as broken. */
async function listedAsBroken(target: Target): Promise<string | undefined> {
  const listed = await (await target.location.driver()).list().catch(() => []);
  return listed.find(({ name, state }) => name === target.name && state === 'broken')?.status;
}

export async function remove(session: Session, target: Target, plan: StackPlan): Promise<StackResult> {
  await approve(session, plan);
  return follow(session, target, plan, await (await target.location.driver()).destroy(target.name));
}

export async function removalOf(
  session: Session,
  target: Target,
  current: StackDetails | undefined,
): Promise<StackPlan> {
  const deployed = current && (await readDeployed(session, target, current).catch(() => undefined));
  const nested = resourcesIn(deployed)
    .filter(({ stack }) => Object.hasOwn(current?.nestedOutputs ?? {}, stack))
    .map(({ stack, resource }) => ({ stack, ...resource }));
  const roots = (current?.resources ?? []).map((resource) => ({ stack: '', ...resource }));
  const changes = [...roots, ...nested].map(
    ({ stack, id, type }): Change => ({ stack, id, type, action: 'remove', properties: [] }),
  );
  return {
    name: target.name,
    location: target.location.name,
    action: 'destroy',
    empty: false,
    changes,
    dataAtRisk: dataAtRisk(changes, [deployed]),
    parameters: [],
    notes: deployed ? [] : ['its template cannot be read, so the resources that hold data are not marked'],
  };
}
