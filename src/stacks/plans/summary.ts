import type { Change, Plan } from '../../providers/contract/driver.js';
import type { Outline, OutlineResource } from '../../providers/contract/provider.js';
import { nestedIn, pathOf } from '../../providers/shared/stack-paths.js';
import type { Json } from '../../support/values.js';
import type { Session } from '../operations/session.js';
import type { StackPlan } from '../results.js';
import type { Prepared } from './prepare.js';

/** A driver's plan with what only the templates and the parameters can add. It holds no secret. */
export function stackPlan(
  session: Session,
  prepared: Prepared,
  plan: Pick<Plan, 'changes' | 'empty' | 'notes'>,
): StackPlan {
  const { target, request, resolved, outline, deployed, current } = prepared;
  const pending = resolved.changes.filter((change) => change.pending);
  return {
    name: target.name,
    location: target.location.name,
    action: request.mode,
    empty: plan.empty && pending.length === 0,
    changes: plan.changes,
    dataAtRisk: dataAtRisk(plan.changes, [deployed, outline]),
    parameters: (plan.empty ? pending : resolved.changes).map((change) => withoutSecrets(session, change)),
    notes: session.secrets.hide([...resolved.notes, ...tagNotes(current?.tags ?? {}, request.tags), ...plan.notes]),
  };
}

/** Only its values are masked: a name that happens to be like a secret must stay a name. */
export function withoutSecrets<T extends { before?: Json; after?: Json }>({ secrets }: Session, change: T): T {
  const { before, after } = change;
  return {
    ...change,
    ...secrets.hide({ ...(before !== undefined && { before }), ...(after !== undefined && { after }) }),
  };
}

export function dataAtRisk(changes: readonly Change[], outlines: readonly (Outline | undefined)[]): string[] {
  const resources = outlines.flatMap(resourcesIn);
  const stateful = resources.filter(({ resource }) => resource.stateful);
  const paths = new Set(stateful.map(({ stack, resource }) => pathOf(stack, resource.id)));
  // A loop or a computed name gives IDs that no template shows.
  const types = new Set(stateful.filter(({ resource }) => !resource.child).map(({ resource }) => resource.type));
  return changes
    .filter(({ action }) => action !== 'add' && action !== 'modify')
    .filter(({ stack, id, type }) => paths.has(pathOf(stack, id)) || types.has(type))
    .map(({ stack, id }) => pathOf(stack, id));
}

export function resourcesIn(outline: Outline | undefined): { stack: string; resource: OutlineResource }[] {
  return [...nestedIn(outline)].flatMap(([stack, { resources }]) => resources.map((resource) => ({ stack, resource })));
}

function tagNotes(before: Readonly<Record<string, string>>, after: Readonly<Record<string, string>>): string[] {
  const set = Object.entries(after).filter(([key, value]) => before[key] !== value);
  const removed = Object.keys(before).filter((key) => !Object.hasOwn(after, key));
  return [
    ...(set.length > 0 ? [`tags set: ${set.map(([key, value]) => `${key}=${value}`).join(', ')}`] : []),
    ...(removed.length > 0 ? [`tags removed: ${removed.join(', ')}`] : []),
  ];
}
