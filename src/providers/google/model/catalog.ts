// What catalog/google.json says of Google's resources.
import { readFileSync } from 'node:fs';
import { packagePath } from '../../../files/package-root.js';
import { own } from '../../../support/values.js';
import { familyOf } from './type-table.js';

/** Families of types, such as `pubsub.topic`, are in lower case here. */
export interface StoredApi {
  readonly withoutSelfLink: readonly string[];
  /**
   * By family or by the name of a schema, the keys that the casing rule would get wrong and those that lead to them.
   * Each has the name of a schema, `{}` before the kind of a map's values, or nothing for any other value.
   */
  readonly structs: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

/** Where the catalog does not know a key, these names are taken for maps whose keys are the user's own. */
export const MAP_NAMES: readonly string[] = `labels resourceLabels userLabels labelExtractors annotations attributes
  metadata substitutions environmentVariables buildEnvironmentVariables envVariables betaSettings redisConfigs
  resourceManagerTags`.split(/\s+/);

let apis: Readonly<Record<string, StoredApi>> | undefined;

/** The API of a type, and the type's family as the catalog spells it. */
export function lookUp(type: string): { api: StoredApi | undefined; family: string } {
  const family = familyOf(type).toLowerCase();
  apis ??= JSON.parse(readFileSync(packagePath('catalog', 'google.json'), 'utf8')) as Record<string, StoredApi>;
  return { api: own(apis, family.split('.')[0] ?? ''), family };
}

/** The attribute that `t.ref` reads: `selfLink`, or `name` where a type has none. */
export function referenceAttribute(type: string): 'selfLink' | 'name' {
  const { api, family } = lookUp(type);
  return api?.withoutSelfLink.includes(family) ? 'name' : 'selfLink';
}
