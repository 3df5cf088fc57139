// The schema of `locations`, from the same vocabulary that each provider's driver reads its settings with.
import { pathToFileURL } from 'node:url';
import { LOCAL, RESERVED_NAMES } from '../../src/config/locations.js';
import { listFiles } from '../../src/files/listing.js';
import { packagePath } from '../../src/files/package-root.js';
import { PROVIDER_NAMES } from '../../src/providers/index.js';
import type { Vocabulary } from '../../src/providers/shared/location-settings.js';
import type { JsonMap } from '../../src/support/values.js';
import { anySpelling, type Key, mapOf, mapWith, ref } from './keys.js';

/** Empty for a provider that has no driver. */
async function vocabulariesOf(provider: string): Promise<Vocabulary<string>[]> {
  const folder = packagePath('src/providers', provider);
  const files = listFiles(folder, []).filter((file) => /^driver\/(.*\/)?settings\.ts$/.test(file));
  const modules = await Promise.all(files.map((file) => import(pathToFileURL(`${folder}/${file}`).href)));
  return modules.flatMap((module) => module.VOCABULARY ?? []);
}

/** The settings that a location of any provider may have. */
function sharedKeys(describe: (setting: string) => string): Key[] {
  const value = ref('locationValue');
  return [
    {
      name: 'provider',
      description: 'The cloud, or `local` for a rehearsal.',
      value: { enum: [...PROVIDER_NAMES, LOCAL] },
    },
    { name: 'account', description: 'The account that the credentials must belong to.', value },
    { name: 'nestingBucket', description: describe('nestingBucket'), value },
    { name: 'nestingPrefix', description: describe('nestingPrefix'), value },
    { name: 'protectData', description: describe('protectData'), value: ref('protection') },
    { name: 'development', description: 'Lets `sfn dev` run here.', value: ref('boolean') },
    { name: 'express', description: describe('express'), value: ref('boolean') },
  ];
}

function providerSchema({ cloud, names, choices, foreign }: Vocabulary<string>, shared: readonly Key[]): JsonMap {
  const own = Object.entries(names).map(([name, others]): Key => {
    const allowed = choices?.[name];
    const spellings = [name, ...others];
    const anyChoice = allowed && { type: ['string', 'boolean', 'null'], pattern: `^${anySpelling(allowed)}?$` };
    return {
      name,
      aliases: [...spellings, ...spellings.map((spelling) => cloud + spelling)],
      value: anyChoice ? { anyOf: [{ enum: [...allowed] }, anyChoice, ref('environmentValue')] } : ref('locationValue'),
    };
  });
  const keys = [...shared.filter(({ name }) => !Object.hasOwn(names, name)), ...own];
  const ignored = foreign.source.replace('^', `^(?!(?:${keys.map(({ name }) => name).join('|')})$)`);
  return mapWith(keys, { [ignored]: {} });
}

/** The definitions `locations`, and `NAMELocation` for each provider. */
export async function locationDefinitions(
  defaultProvider: string,
  describe: (setting: string) => string,
): Promise<JsonMap> {
  const shared = sharedKeys(describe);
  const anyKeys = { ...mapWith(shared), additionalProperties: true };
  const byProvider: Record<string, JsonMap> = { [`${LOCAL}Location`]: anyKeys };
  for (const provider of PROVIDER_NAMES) {
    const [vocabulary] = await vocabulariesOf(provider);
    byProvider[`${provider}Location`] = vocabulary ? providerSchema(vocabulary, shared) : anyKeys;
  }
  const names = [...PROVIDER_NAMES, LOCAL];
  const key = `^${anySpelling(['provider'])}$`;
  const hasNoProvider = { type: 'object', patternProperties: { [key]: false } };
  const when = (condition: JsonMap, provider: string): JsonMap =>
    Object.fromEntries([
      ['if', condition],
      ['then', ref(`${provider}Location`)],
    ]);
  const named = names.map((name) =>
    when({ type: 'object', not: hasNoProvider, patternProperties: { [key]: { const: name } } }, name),
  );
  // A location that names no provider has the default one, unless its name is reserved for another.
  const location = (provider: string): JsonMap => ({ allOf: [ref('namedProvider'), when(hasNoProvider, provider)] });
  return {
    ...byProvider,
    namedProvider: { ...anyKeys, allOf: named },
    locations: {
      ...mapOf(location(defaultProvider)),
      properties: Object.fromEntries(RESERVED_NAMES.map((name) => [name, location(name)])),
    },
  };
}
