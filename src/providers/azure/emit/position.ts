import { isMap, type Path } from '../../../support/values.js';
import type { Stack } from '../../contract/templates.js';

/** The logical names that a resource or variable refers to. */
export interface Needs {
  readonly resources: Set<string>;
  readonly variables: Set<string>;
}

/** Where a value is being emitted. */
export interface Site {
  readonly at: Path;
  readonly needs?: Needs;
  /** The innermost `copy` loop: the name of a property's or variable's, or `true` for a resource's or output's. */
  readonly loop?: string | true;
  /** Within a function or another template, which have names of their own. */
  readonly foreign?: boolean;
}

export function below(site: Site, key: string | number): Site {
  return { ...site, at: [...site.at, String(key)] };
}

export function noNeeds(): Needs {
  return { resources: new Set(), variables: new Set() };
}

/** Whether a key is ARM's as it stands: read from a file or written raw. `casing: false` only concerns spelling. */
export function isVerbatim(stack: Stack, path: Path): boolean {
  if (!stack.isExact(path)) return false;
  const layer = stack.originOf(path)?.layer;
  if (layer?.kind === 'nesting') return false;
  return !layer?.exact || /\.(jsonc?|ya?ml|template)$/i.test(layer.file ?? '');
}

/** Whether the builder declares an `existing` resource, which ARM takes only in language version 2.0. */
export function hasExisting(stack: Stack): boolean {
  const { resources } = stack.body;
  return Object.entries(isMap(resources) ? resources : {}).some(
    ([id, resource]) =>
      isMap(resource) && resource.existing === true && !isVerbatim(stack, ['resources', id, 'existing']),
  );
}
