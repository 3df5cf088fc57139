import { pathOf } from '../../../neutral/stack-paths.js';
import type { Session } from '../client/session.js';
import {
  fetchStack,
  isMasked,
  type ListedResource,
  type LiveStack,
  lastUpdateOf,
  outputsOf,
  type StackNode,
} from './lookup.js';

/** One stack of a tree as it is now, which for a nested stack need not be what its parent last made of it. */
export interface LiveState {
  readonly id: string;
  /** See `lastUpdateOf`. */
  readonly updated: string;
  /** The values that can be read. A `NoEcho` parameter is left out. */
  readonly parameters: ReadonlyMap<string, string>;
  readonly outputs: ReadonlyMap<string, string>;
  readonly resources: ReadonlyMap<string, ListedResource>;
  /** Whether it was updated directly since its parent last updated it. */
  readonly updatedDirectly: boolean;
  /** Whether its last operation stopped half way, so that its template may not describe its resources. */
  readonly failed: boolean;
}

/** The state of each stack of a tree, by path. `lastEvent` is the time of the root's newest event. */
export async function readLiveStates(
  session: Session,
  root: LiveStack,
  tree: readonly StackNode[],
  lastEvent: Date | undefined,
): Promise<Map<string, LiveState>> {
  const updatedByParent = new Map(
    tree.flatMap(({ path, resources }) => resources.map(({ id, updated }) => [pathOf(path, id), updated] as const)),
  );
  const states = new Map<string, LiveState>();
  for (const { path, id, resources } of tree) {
    const stack = path === '' ? root : await fetchStack(session, id);
    if (!stack) continue;
    const values = (stack.Parameters ?? []).map(
      (each) => [each.ParameterKey ?? '', each.ResolvedValue ?? each.ParameterValue ?? ''] as const,
    );
    const byParent = updatedByParent.get(path) ?? lastEvent ?? new Date(0);
    states.set(path, {
      id,
      updated: lastUpdateOf(stack),
      parameters: new Map(values.filter(([, value]) => !isMasked(value))),
      outputs: new Map(Object.entries(outputsOf(stack))),
      resources: new Map(resources.map((each) => [each.id, each])),
      updatedDirectly: path !== '' && stack.LastUpdatedTime !== undefined && stack.LastUpdatedTime > byParent,
      failed: stack.StackStatus.endsWith('_FAILED'),
    });
  }
  return states;
}
