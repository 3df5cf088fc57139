// The cloud does not know that `sfn dev` has swapped a function's code, so it would neither show that nor undo it.

import type { Change } from '../../providers/contract/changes.js';
import type { LiveResource } from '../../providers/contract/code.js';
import type { DeployRequest, Plan } from '../../providers/contract/driver.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import type { Session } from '../operations/session.js';
import { existing, type Target } from '../operations/target.js';
import { evaluateLive, runningCodeOf, withBodies } from './live.js';

const RESTORED = { path: 'Properties.Code', before: 'swapped', after: "the stack's", replaces: 'no' } as const;

export async function swappedFunctions(target: Target, { mode }: DeployRequest): Promise<LiveResource[]> {
  const code = mode === 'update' && target.location.isDevelopment ? await runningCodeOf(target) : undefined;
  return code ? code.swapped(await code.resources(target.name)) : [];
}

export function withSwapped<T extends Pick<Plan, 'changes' | 'empty' | 'notes'>>(
  plan: T,
  swapped: readonly LiveResource[],
): T {
  if (swapped.length === 0) return plan;
  const changes = new Map(plan.changes.map((change) => [pathOf(change.stack, change.id), change]));
  for (const { path, stack = '', id, type } of swapped) {
    const change: Change = changes.get(path) ?? { stack, id, type, action: 'modify', properties: [], values: [] };
    if (change.action !== 'modify' || change.properties.includes('Code')) continue;
    const values = change.values && [...change.values, RESTORED];
    changes.set(path, { ...change, properties: [...change.properties, 'Code'], values });
  }
  const note = `sfn dev has swapped the code of ${swapped.map(({ path }) => path).join(', ')}, and the update gives it the stack's`;
  return { ...plan, empty: false, changes: [...changes.values()], notes: [...plan.notes, note] };
}

/** It comes before the update, so that the cloud starts from what it believes, and a rollback ends there too. */
export async function restoreCode(session: Session, target: Target, request: DeployRequest): Promise<void> {
  const swapped = await swappedFunctions(target, request);
  if (swapped.length === 0) return;
  for (const resource of withBodies(swapped, await evaluateLive(session, target, await existing(target)))) {
    await (await runningCodeOf(target))?.setCode(resource, false, session.observer.signal);
  }
}
