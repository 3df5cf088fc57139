import { isDeepStrictEqual } from 'node:util';
import type { Adoption } from '../../providers/contract/adoption.js';
import type { Change } from '../../providers/contract/changes.js';
import type { Rehearsal, RehearsedResource, RehearsedStack } from '../../providers/contract/rehearsal.js';
import type { Bundle } from '../../providers/contract/templates.js';
import { alreadyHeld } from '../../providers/neutral/adoption.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import { resourcesOf } from './changes.js';
import type { ExportIndex } from './exports.js';

export interface Importing {
  readonly name: string;
  readonly adoptions: readonly Adoption[];
  readonly before: RehearsedStack;
  readonly after: RehearsedStack;
  readonly bundle: Bundle;
  readonly rehearsal: Rehearsal;
  readonly exportIndex: ExportIndex;
}

/** The identifiers that a stack's resources were imported by, by path. */
export function adoptedIn(stack: RehearsedStack): Map<string, Adoption['identifier']> {
  return new Map([...resourcesOf(stack)].flatMap(([path, { adopted }]) => (adopted ? [[path, adopted] as const] : [])));
}

/** Throws for an import that a cloud would refuse, as far as the local stacks can tell. It gives the plan's notes. */
export function checkImports(changes: readonly Change[], importing: Importing): string[] {
  const { name, before, after, bundle, rehearsal, exportIndex } = importing;
  const isImported = ({ stack, id }: Adoption): boolean =>
    changes.some((change) => change.action === 'import' && change.stack === stack && change.id === id);
  const imports = importing.adoptions.filter(isImported);
  if (imports.length === 0) return [];
  const [held, next] = [resourcesOf(before), resourcesOf(after)];
  rehearsal.checkImports?.(imports, bundle, (path) => held.has(path));

  const others = exportIndex.otherStacks().map((record) => [record.name, resourcesOf(record.stack)] as const);
  for (const adoption of imports) {
    const own = pathOf(adoption.stack, adoption.id);
    const wanted = next.get(own);
    const isIt = ({ type, physicalId, adopted }: RehearsedResource): boolean =>
      type === adoption.type &&
      (adopted ? isDeepStrictEqual(adopted, adoption.identifier) : physicalId === wanted?.physicalId);
    const twice = [...next].filter(([, { adopted }]) => adopted);
    for (const [stack, resources] of [[name, [...held, ...twice]] as const, ...others]) {
      const [path] = [...resources].find(([path, each]) => isIt(each) && (stack !== name || path !== own)) ?? [];
      if (path === undefined) continue;
      const parents = path.split('/').slice(0, -1);
      throw alreadyHeld(
        adoption,
        [stack, ...parents].join('/'),
        stack === name && parents.join('/') === adoption.stack,
      );
    }
  }
  return ['the local location cannot check that an adopted resource exists: a cloud does so when it plans'];
}
