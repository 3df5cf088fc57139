import type { WhatIfChange, WhatIfOperationResult } from '@azure/arm-resources';
import type { DeploymentStack } from '@azure/arm-resourcesdeploymentstacks';
import type { Change } from '../../contract/driver.js';
import type { Outline } from '../../contract/provider.js';
import { isWithin, nestedIn, pathOf } from '../../shared/stack-paths.js';
import { DEPLOYMENT_TYPE, field, sameText } from '../model/keys.js';
import { parseId } from '../model/resource-ids.js';
import { causesOf, describeCauses } from './errors.js';
import { History, homesOf } from './history.js';
import { AzureError, ifUnoffered, type Session } from './session.js';
import { actionOnUnmanage, type Submission } from './submission.js';
import { writtenChanges } from './written-changes.js';

export interface Preview {
  readonly changes: Change[];
  readonly notes: string[];
}

/** The templates as they are and as they are to be, by path. */
interface Trees {
  readonly before: ReadonlyMap<string, Outline>;
  readonly after: ReadonlyMap<string, Outline>;
}

/** What-if's changes, and the resources that leave the stack, of which what-if knows nothing. Undefined without what-if. */
export async function preview(
  session: Session,
  name: string,
  stack: DeploymentStack | undefined,
  submission: Submission,
  outlines: { readonly before?: Outline; readonly after: Outline },
): Promise<Preview | undefined> {
  const trees: Trees = { before: nestedIn(outlines.before), after: nestedIn(outlines.after) };
  const [result, runs] = await Promise.all([
    whatIf(session, name, submission),
    new History(session).read(stack?.properties?.deploymentId),
  ]);
  if (!result) return undefined;
  const homes = homesOf(runs);
  const leaving = new Map((stack?.properties?.resources ?? []).map(({ id = '' }) => [id.toLowerCase(), id]));
  const changes: Change[] = [];
  const notes: string[] = [];
  const seen = new Set<string>();
  let isVague = false;

  for (const change of [...(result.changes ?? []), ...(result.potentialChanges ?? [])]) {
    const { resourceId = '', changeType } = change;
    if (changeType === 'Ignore' || changeType === 'Delete') continue;
    if (changeType === 'Unsupported' || !resourceId.startsWith('/')) {
      notes.push(`Azure cannot preview ${resourceId}: ${change.unsupportedReason ?? 'it gives no reason'}`);
      isVague ||= !leaving.delete(resourceId.toLowerCase());
      continue;
    }
    const { name: id, type } = parseId(resourceId);
    // A stack does not manage the deployments that it nests.
    if (sameText(type, DEPLOYMENT_TYPE)) continue;
    const path = homeOf(change, trees.after, homes);
    seen.add(path);
    const isManaged = leaving.delete(resourceId.toLowerCase());
    const properties = propertiesOf(change);
    if (changeType === 'Create') changes.push({ stack: path, id, type, action: 'add', properties: [] });
    else if (!isManaged || changeType === 'Deploy' || properties.length > 0 || isUnexplained(change)) {
      changes.push({ stack: path, id, type, action: 'modify', properties });
      if (!isManaged)
        notes.push(`${id} (${type}) exists already: the stack takes it over, and it goes when the stack does`);
    }
  }

  const unseen = unseenStacks(trees.after, result, seen);
  for (const path of unseen) changes.push(...writtenChanges(path, trees.before.get(path), trees.after.get(path)));
  if (unseen.length > 0) {
    notes.push(
      `Azure cannot preview ${unseen.join(', ')}: changes there are read from the templates, and new parameter values may change, add or remove more`,
    );
  }
  const declares = (path: string, type: string): boolean =>
    trees.after
      .get(path)
      ?.resources.some((each) => `${type}/`.toLowerCase().startsWith(`${each.type}/`.toLowerCase())) ?? false;
  for (const [key, resourceId] of leaving) {
    const { name: id, type } = parseId(resourceId);
    const home = homes.get(key);
    if (sameText(type, DEPLOYMENT_TYPE)) continue;
    // With its history gone, a resource may belong to any stack that what-if skipped.
    if (home === undefined ? unseen.some((path) => declares(path, type)) : unseen.includes(home)) continue;
    changes.push({ stack: home ?? '', id, type, action: 'remove', properties: [] });
    const action =
      actionOnUnmanage(session)[sameText(type, 'Microsoft.Resources/resourceGroups') ? 'resourceGroups' : 'resources'];
    if (action === 'detach') notes.push(`${id} (${type}) leaves the stack, but is not deleted`);
    else if (isVague && declares(home ?? '', type))
      notes.push(`${id} (${type}) stays if it is one that Azure cannot preview`);
  }
  return { changes, notes };
}

async function whatIf(
  session: Session,
  name: string,
  { template, parameters, body }: Submission,
): Promise<WhatIfOperationResult | undefined> {
  const { deployments } = session.resources;
  const { resourceGroup: group } = session.settings;
  const doing = `plan the stack '${name}'`;
  const request = { location: body.location, properties: { mode: 'Incremental' as const, template, parameters } };
  const deployment = name.slice(0, 64);
  const result = await session
    .call(doing, (options) =>
      group
        ? deployments.beginWhatIfAndWait(group, deployment, request, options)
        : deployments.beginWhatIfAtSubscriptionScopeAndWait(deployment, request, options),
    )
    .catch((error: unknown) => {
      // A missing group, or a missing resource that the template reads, is a 404 too.
      if (error instanceof AzureError && /^(Resource\w*NotFound|Deployment\w+)/.test(error.reason)) throw error;
      return ifUnoffered(error);
    });
  if (!result) return undefined;
  if (!result.error && sameText(result.status ?? 'Succeeded', 'Succeeded')) return result;
  throw new AzureError(
    doing,
    session.secrets.redact(describeCauses(causesOf(result.error)) ?? `what-if ended as ${result.status}`),
    undefined,
  );
}

/** The differences behind a change are optional. */
function isUnexplained({ changeType, delta }: WhatIfChange): boolean {
  return changeType === 'Modify' && !delta?.length;
}

function propertiesOf({ delta }: WhatIfChange): string[] {
  const paths = (delta ?? []).filter((each) => each.propertyChangeType !== 'NoEffect').map((each) => each.path);
  return [...new Set(paths.map((path) => path.replace(/^properties\./, '').split('.')[0] ?? path))];
}

/** The path of the nested deployment with this ID. */
function deploymentAt(deploymentId: string | undefined, stacks: Trees['after']): string | undefined {
  const name = deploymentId?.split('/').at(-1) ?? '';
  return [...stacks.keys()].find((path) => path !== '' && sameText(path.split('/').at(-1), name));
}

/** What-if gives one flat list, and does not always say which deployment an entry is from. */
function homeOf(
  { resourceId = '', deploymentId }: WhatIfChange,
  stacks: Trees['after'],
  homes: ReadonlyMap<string, string>,
): string {
  const { name, type } = parseId(resourceId);
  const holding = (test: (id: string) => boolean): string[] =>
    [...stacks].flatMap(([path, { resources }]) =>
      resources.some((each) => sameText(each.type, type) && test(each.id)) ? [path] : [],
    );
  const known =
    deploymentAt(deploymentId, stacks) ?? holding((id) => sameText(id, name))[0] ?? homes.get(resourceId.toLowerCase());
  if (known !== undefined) return known;
  const [only = '', rival] = holding((id) => id.startsWith('['));
  return rival === undefined ? only : '';
}

/** What-if skips a nested deployment whose parameters are read from other resources, and all within it. */
function unseenStacks(
  stacks: Trees['after'],
  { diagnostics }: WhatIfOperationResult,
  seen: ReadonlySet<string>,
): string[] {
  const skipped = (diagnostics ?? []).filter(({ code }) => /ShortCircuited|Skipped/i.test(code));
  const tops = skipped.flatMap(({ target }) => deploymentAt(target, stacks) ?? []);
  for (const [path, { resources }] of stacks) {
    for (const { id, body } of resources.filter(({ child }) => child)) {
      if (/\b(references?|list\w*)\(/i.test(JSON.stringify(field(body, 'properties', 'parameters') ?? {})))
        tops.push(pathOf(path, id));
    }
  }
  const silent = tops.filter((top) => ![...seen].some((path) => isWithin(path, top)));
  return [...stacks.keys()].filter((path) => silent.some((top) => isWithin(path, top)));
}
