import { asMap, type JsonMap } from '../../../support/values.js';
import { addressOf } from '../model/resources.js';
import type { ApiResource } from './api.js';
import { parseYamlOrUndefined } from './manifest.js';
import type { Session } from './session.js';

/** The most resources that are looked up to see whether they exist, and that a note lists. */
const MAX_LOOKUPS = 100;
const MAX_LISTED = 8;

const propertiesOf = (yaml: string | undefined): JsonMap => asMap(parseYamlOrUndefined(yaml));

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
      update.intent === 'ACQUIRE' || (known && lookups++ < MAX_LOOKUPS ? await session.exists(address) : undefined);
    if (exists !== false) (exists ? certain : possible).push(name);
  }
  const fate = 'changed to match the template, and deleted with the stack';
  return [
    ...certain.map((name) => `${name} already exists: it will be adopted, ${fate}`),
    ...(possible.length > 0 ? [`if ${listed(possible)} already exists, it will be adopted, ${fate}`] : []),
  ];
}

function listed(names: readonly string[]): string {
  const more = names.length - MAX_LISTED;
  const shown = names.slice(0, MAX_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
  return names.length > 1 ? `any of ${shown}` : shown;
}
