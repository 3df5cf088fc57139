import type { Difference } from '../../comparison/difference.js';
import type { Equality } from '../../providers/contract/language.js';
import { editsOf } from '../../values/edits.js';
import { readable } from '../../values/marks.js';
import type { ResolvedResources } from './resolved-stack.js';

/** How the resources that a transform generates differ. No template spells them out, so their evaluated forms are compared. */
export function generatedDifferences(before: ResolvedResources, after: ResolvedResources, how: Equality): Difference[] {
  return [...new Map([...before, ...after])].flatMap(([path, { stack, id, type, generatedBy }]) => {
    if (generatedBy === undefined) return [];
    const [old, next] = [before, after].map((resources) => resources.get(path)?.body);
    const edits = editsOf(old && readable(old), next && readable(next), how);
    return edits.map((edit): Difference => ({ stack, kind: 'resource', id, type, generatedBy, ...edit }));
  });
}
