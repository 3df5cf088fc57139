import type { EvaluatedChange } from '../../providers/contract/changes.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import type { ResolvedResources } from './resolved-stack.js';
import type { Versions } from './versions.js';

/** Puts the resources as a driver's engine evaluated them in place of those that were read from the templates. */
export function withEvaluated(versions: Versions, evaluated: readonly EvaluatedChange[] | undefined): Versions {
  if (!evaluated) return versions;
  const resourcesOn = (side: 'before' | 'after'): ResolvedResources =>
    new Map(
      evaluated.flatMap(({ stack, id, type, [side]: body }) => {
        if (!body) return [];
        const source = versions[side].get(pathOf(stack, id))?.source ?? { id, type, body, stateful: false };
        return [[pathOf(stack, id), { stack, id, type, body, source, index: -1 }]];
      }),
    );
  return { ...versions, before: resourcesOn('before'), after: resourcesOn('after') };
}
