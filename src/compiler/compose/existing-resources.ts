// Applies `t.adopt` and `t.keepName` to a template whose layers have all run.

import { at } from '../../dsl/builder/scope.js';
import type { ResourceRequest, Workspace } from '../../dsl/builder/workspace.js';
import { resourceEditor } from '../../dsl/helpers/resources.js';
import { problemAt } from '../../dsl/origin.js';
import { Branch } from '../../dsl/tree/branch.js';
import { stepsTo } from '../../dsl/tree/tree.js';
import type { AdoptedResource } from '../../providers/contract/adoption.js';
import type { EmitContext } from '../../providers/contract/provider.js';
import { type Problem, SparkleError } from '../../support/errors.js';
import { suggest } from '../../support/names.js';

export interface ExistingResources {
  /** The names that resources are emitted under, by the names that code uses, where the two differ. */
  readonly keptNames: ReadonlyMap<string, string>;
  /** By emitted name. */
  readonly adoptions: ReadonlyMap<string, AdoptedResource>;
}

/** Afterwards the tree and its journal hold every resource under the name that it is emitted under. */
export function applyExisting(space: Workspace, report: EmitContext): ExistingResources {
  const { tree } = space;
  const section = tree.dialect.keys.resources;
  const resources = resourcesIn(space);
  const problems: Problem[] = [];

  const renames = lastRequests('t.keepName', space.keptNames, resources, problems);
  for (const [name, { value }] of renames) if (value === name) renames.delete(name);
  problems.push(...clashes(renames, resources));
  const keptNames = new Map([...renames].map(([name, { value }]) => [name, value]));

  const adoptions = new Map<string, AdoptedResource>();
  for (const [name, { value, origin }] of lastRequests('t.adopt', space.adoptions, resources, problems)) {
    const resource = { ...resourceEditor(space, stepsTo([section, name]), origin), name: keptNames.get(name) ?? name };
    const warn = (message: string, hint?: string): void => report.warn(problemAt(origin, message, hint));
    try {
      const identifier = at(origin, () => (tree.dialect.adopt ? tree.dialect.adopt(resource, value, warn) : value));
      if (identifier !== undefined) adoptions.set(resource.name, { identifier, origin });
    } catch (error) {
      if (!(error instanceof SparkleError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new SparkleError(problems);

  if (keptNames.size > 0) {
    resources.rename(keptNames);
    tree.journal?.rename(section, keptNames);
  }
  return { keptNames, adoptions };
}

/** What `t.keepName` says of the resources that are declared so far. */
export function keptNamesIn(space: Workspace): Map<string, string> {
  const renames = lastRequests('t.keepName', space.keptNames, resourcesIn(space), []);
  return new Map([...renames].map(([name, { value }]) => [name, value]));
}

function resourcesIn({ tree }: Workspace): Branch {
  const content = tree.contentAt(stepsTo([tree.dialect.keys.resources]));
  return content instanceof Branch ? content : new Branch(tree.dialect.root, false);
}

/** The last request for each resource, by its final name. One for a resource that was deleted since is dropped. */
function lastRequests<T>(
  helper: string,
  requests: readonly ResourceRequest<T>[],
  resources: Branch,
  problems: Problem[],
): Map<string, ResourceRequest<T>> {
  const last = new Map<string, ResourceRequest<T>>();
  for (const request of requests) {
    const { key } = resources.member({ key: request.name, exact: false });
    if (resources.entries.has(key)) last.set(key, request);
    else if (!request.wasDeclared) {
      const message = `${helper} found no resource named '${request.name}'`;
      const hint = suggest(key, resources.entries.keys()) ?? 'the template declares none';
      problems.push(problemAt(request.origin, message, hint));
    }
  }
  return last;
}

function clashes(renames: ReadonlyMap<string, ResourceRequest<string>>, resources: Branch): Problem[] {
  const owners = new Map<string, string>();
  return [...renames].flatMap(([name, { value: kept, origin }]) => {
    const rival = owners.get(kept) ?? (resources.entries.has(kept) && !renames.has(kept) ? kept : undefined);
    owners.set(kept, rival ?? name);
    if (rival === undefined) return [];
    const place = (renames.get(rival) ?? resources.entries.get(rival))?.origin.place();
    const message = `two resources would be named ${kept}: ${rival} and ${name}`;
    const hint = `only one can keep that name; code refers to the renamed resource as ${name}`;
    return [{ ...problemAt(origin, message, hint), related: place && [place] }];
  });
}
