import type { Value } from '../../dsl/values/value.js';
import type { Stack } from '../../providers/contract/templates.js';
import { asList, asMap, dig, type Path } from '../../support/values.js';
import { isSameKey } from '../trace/paths.js';

/** The rules that `metadata.sfn.suppress` names around a path: on its resource, its template and the stacks above. */
export function suppressedAt(root: Stack, resources: string, stackPath: Path, path: Path): string[] {
  const [next, ...rest] = stackPath;
  const holder = next === undefined ? path.slice(0, 2) : [resources, next];
  const child = next === undefined ? undefined : root.children.get(next);
  return [
    ...listedIn(root.body),
    ...(holder.length === 2 ? listedIn(dig(root.body, holder)) : []),
    ...(child ? suppressedAt(child, resources, rest, path) : []),
  ];
}

function listedIn(owner: Value | undefined): string[] {
  const listed = ['metadata', 'sfn', 'suppress'].reduce(
    (held, wanted) => Object.entries(asMap(held)).find(([key]) => isSameKey(key, wanted))?.[1],
    owner,
  );
  return asList<Value>(listed).filter((rule) => typeof rule === 'string');
}
