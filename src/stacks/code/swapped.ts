// The cloud does not know that `sfn dev` has swapped a function's code, so it would neither show that nor undo it.

import type { LiveResource } from '../../providers/contract/code.js';
import type { Change, DeployRequest, Plan } from '../../providers/contract/driver.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import type { Session } from '../operations/session.js';
import { existing, type Target } from '../operations/target.js';
import { evaluateLive, runningCodeOf, withBodies } from './live.js';

export async function swappedFunctions(target: Target, { mode }: DeployRequest): Promise<LiveResource[]> {
  const code = mode === 'update' && target.location.isDevelopment ? await runningCodeOf(target) : undefined;
  return code ? code.swapped(await code.resources(target.name)) : [];
}

export function withSwapped(plan: Plan, swapped: readonly LiveResource[]): Plan {
  if (swapped.length === 0) return plan;
  const planned = new Set(plan.changes.map(({ stack, id }) => pathOf(stack, id)));
  const added = swapped
    .filter(({ path }) => !planned.has(path))
    .map(({ stack = '', id, type }): Change => ({ stack, id, type, action: 'modify', properties: ['Code'] }));
  const note = `sfn dev has swapped the code of ${swapped.map(({ path }) => path).join(', ')}: the update gives it the stack's`;
  return { ...plan, empty: false, changes: [...plan.changes, ...added], notes: [...plan.notes, note] };
}

/** It comes before the update, so that the cloud starts from what it believes, and a rollback ends there too. */
export async function restoreCode(session: Session, target: Target, request: DeployRequest): Promise<void> {
  const swapped = await swappedFunctions(target, request);
  if (swapped.length === 0) return;
  for (const resource of withBodies(swapped, await evaluateLive(session, target, await existing(target)))) {
    await (await runningCodeOf(target))?.setCode(resource, false, session.observer.signal);
  }
}
