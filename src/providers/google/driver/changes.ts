import { asMap, type JsonMap } from '../../../support/values.js';
import type { Change } from '../../contract/driver.js';
import { addressOf, differenceOf } from '../model/resources.js';
import { type ApiResource, isMade } from './api.js';
import { type Placed, readable } from './manifest.js';
import type { Session } from './session.js';

/** The most resources that are looked up to see whether they exist, and that a note lists. */
const MOST_LOOKUPS = 100;
const MOST_LISTED = 8;

const propertiesOf = (yaml: string | undefined): JsonMap => asMap(readable(yaml));

/** What a preview intends, in the order of the templates, and removals last. */
export function changesOf(resources: readonly ApiResource[], places: ReadonlyMap<string, Placed>): Change[] {
  const order = new Map([...places.keys()].map((name, index) => [name, index]));
  const changes = resources.flatMap((resource): Change[] => {
    const { name: id, type, properties, update } = resource;
    if (!update) return [];
    const { stack = '', type: wanted = type } = places.get(id) ?? {};
    const change = { stack, id, type, properties: [] };
    if (update.intent === 'DELETE' || update.intent === 'ABANDON') return [{ ...change, action: 'remove' }];
    if (!isMade(resource)) return [{ ...change, action: 'add' }];
    if (wanted !== type) return [{ ...change, type: wanted, action: 'replace', properties: ['type'] }];
    if (properties === undefined || update.properties === undefined) return [{ ...change, action: 'modify' }];
    return [{ ...change, ...differenceOf(propertiesOf(properties), propertiesOf(update.properties)) }];
  });
  const rank = ({ id, action }: Change): number => (order.get(id) ?? 0) + (action === 'remove' ? order.size : 0);
  return changes.sort((one, other) => rank(one) - rank(other));
}

/**
 * By default the service takes over a resource that already has the name, and a preview does not say whether one
 * does. So each is looked up, where its address follows from the template.
 */
export async function adoptionNotes(session: Session, resources: readonly ApiResource[]): Promise<string[]> {
  const project = await session.project();
  const certain: string[] = [];
  const possible: string[] = [];
  let lookups = 0;
  for (const { name, type, manifest, update } of resources) {
    if (manifest || !update?.intent?.includes('ACQUIRE')) continue;
    const address = addressOf(type, name, propertiesOf(update.properties), project);
    const known = address !== undefined && !decodeURIComponent(address).includes('$(ref.');
    const exists =
      update.intent === 'ACQUIRE' || (known && lookups++ < MOST_LOOKUPS ? await session.exists(address) : undefined);
    if (exists !== false) (exists ? certain : possible).push(name);
  }
  const fate = 'changed to match the template, and deleted with the stack';
  return [
    ...certain.map((name) => `${name} already exists: it will be adopted, ${fate}`),
    ...(possible.length > 0 ? [`if ${listed(possible)} already exists, it will be adopted, ${fate}`] : []),
  ];
}

function listed(names: readonly string[]): string {
  const more = names.length - MOST_LISTED;
  const shown = names.slice(0, MOST_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
  return names.length > 1 ? `any of ${shown}` : shown;
}
