import { type JsonMap, mapValues } from '../../../support/values.js';
import { MASK } from '../../../values/secrets.js';
import type { DeployedResource } from '../../contract/changes.js';
import type { StackDetails, StackSummary } from '../../contract/driver.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { STACK_TYPE, stackId } from '../model/names.js';
import { type ApiDeployment, type ApiResource, hasFailed, isCreated, labelsOf } from './api.js';
import { failureReasons } from './errors.js';
import { findDeployment, hasPreview, inspect, resourcesKnownFrom, summaryOf } from './lookup.js';
import {
  collectSecrets,
  deployedManifest,
  type LayoutEntry,
  manifestsOf,
  placesIn,
  searchableSecrets,
} from './manifest.js';
import type { Session } from './session.js';

export async function listStacks(session: Session): Promise<StackSummary[]> {
  const stacks: StackSummary[] = [];
  for (const deployment of await session.list<ApiDeployment>('deployments')) {
    const found = await inspect(session, deployment);
    stacks.push(found.isPreviewOnly ? { ...summaryOf(found), status: 'PREVIEW', state: 'broken' } : summaryOf(found));
  }
  return stacks;
}

export async function describeStack(session: Session, name: string): Promise<StackDetails | undefined> {
  const found = await findDeployment(session, name);
  if (!found || found.isPreviewOnly) return undefined;
  const { deployment, last } = found;
  const manifest = await deployedManifest(session, deployment);
  // An update that is under way, or failed, may have resources of its own.
  const pending = hasPreview(deployment) ? [] : await manifestsOf(session, { ...deployment, manifest: undefined });
  if (last && hasFailed(last)) await collectSecrets(session, name, [last]);
  const places = placesIn([manifest, ...pending]);
  const secrets = searchableSecrets([manifest]);
  // CompileState is not masked, even if it happens to contain a secret's text, since the next update reads it.
  const hide = (outputs: JsonMap): JsonMap =>
    mapValues(outputs, (value, key) => (key === 'CompileState' ? value : secrets.hide(value)));
  const nested = manifest.placed.flatMap(({ name: id, stack, outputs }) =>
    outputs ? [[pathOf(stack, stackId(id)), hide(outputs)] as const] : [],
  );
  const disposal = session.settings.deletePolicy === 'ABANDON' ? 'retain' : 'delete';
  const certain = summaryOf(found).state === 'ready' ? manifest.placed : [];
  const resources = shownResources(await resourcesKnownFrom(session, name, certain), places);
  return {
    ...summaryOf(found),
    ...(last && hasFailed(last) && { reason: failureReasons(last, session.secrets)[0] }),
    parameters: mapValues(manifest.parameters, (value, key) => (manifest.secretNames.includes(key) ? MASK : value)),
    outputs: hide(manifest.outputs),
    tags: labelsOf(deployment),
    resources: resources.map((each) => ({ ...each, physicalId: secrets.hide(each.physicalId), disposal })),
    ...(disposal === 'retain' && {
      destroyNotes: ['the resources leave the stack but are not deleted, as deletePolicy is ABANDON'],
    }),
    nestedOutputs: Object.fromEntries(nested),
    keepsSecrets: true,
  };
}

/** The root's own resources, and its nested stacks, each in the state of the first thing in it that is not done. */
function shownResources(all: readonly ApiResource[], places: ReadonlyMap<string, LayoutEntry>): DeployedResource[] {
  const stateOf = ({ update }: ApiResource): string =>
    update?.state === undefined || update.state === 'IN_PREVIEW' ? 'COMPLETED' : update.state;
  const real = all.filter((each) => isCreated(each) || each.update?.state !== 'IN_PREVIEW');
  const topOf = ({ name }: ApiResource): string | undefined => places.get(name)?.stack.split('/')[0];
  const stacks = [...places.values()]
    .filter(({ stack, outputs }) => stack === '' && outputs)
    .map(({ name, type }) => {
      const states = real.filter((resource) => topOf(resource) === stackId(name)).map(stateOf);
      const status = states.includes('FAILED')
        ? 'FAILED'
        : (states.find((state) => state !== 'COMPLETED') ?? 'COMPLETED');
      return { id: stackId(name), type: STACK_TYPE, physicalId: type, status };
    });
  const own = real
    .filter((resource) => !topOf(resource))
    .map((each) => ({
      id: each.name,
      type: each.type,
      physicalId: each.url ?? '',
      status: stateOf(each),
    }));
  return [...own, ...stacks];
}
