// Writes catalog/azure, the properties of the built-in Azure types, from the packages that sources.ts lists.
// It downloads those packages, so only maintainers run it, and its result is committed.
// Usage: npm run catalog:azure
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../../src/files/package-root.js';
import { catalog } from '../../src/providers/azure/model/catalog/index.js';
import type { StoredType } from '../../src/providers/azure/model/catalog/spec.js';
import type { Alternative } from './declared-types.js';
import { Gaps } from './gaps.js';
import { Pulumi, type PulumiResource } from './pulumi.js';
import { type Operation, readSdk, type Sdk } from './sdk.js';
import { PULUMI, PULUMI_MODULES, PULUMI_ONLY, SOURCES } from './sources.js';
import { Structs } from './structs.js';

/** The operations that create a resource of this type. */
function operationsFor(type: string, sdk: Sdk): Operation[] {
  const [namespace, ...levels] = type.split('/');
  // Several types may share one operation, as the kinds of DNS record do.
  const [exact = [], shared = []] = ['', '|\\{\\w+Type\\}'].map((parameter) => {
    const path = levels.map((level) => `/(${level}${parameter})/[^/]+`).join('');
    const pattern = new RegExp(
      type === 'Microsoft.Resources/resourceGroups'
        ? `^/subscriptions/[^/]+${path}$`
        : `/providers/${namespace}${path}$`,
      'i',
    );
    return sdk.operations.filter((operation) => pattern.test(operation.path));
  });
  return exact.length > 0 ? exact : shared;
}

/** The only names that an operation takes, if it takes only some. */
function namesOf({ path, name }: Operation, sdk: Sdk): string[] | undefined {
  const fixed = path.endsWith('}') ? name.constant : path.split('/').at(-1);
  if (fixed !== undefined) return [fixed];
  const choices = sdk.types.named(name.typeName ?? '').flatMap((each) => (each.is === 'choice' ? each.value : []));
  return choices.length > 0 ? choices : undefined;
}

function storedType(type: string, operations: readonly Operation[], sdk: Sdk, structs: Structs): StoredType {
  const modelsOf = (some: readonly Operation[], part: 'body' | 'reply'): Alternative[] =>
    some.flatMap((operation) => (operation[part] ? sdk.types.polymorphic(operation[part]) : []));
  const bodyOf = (some: readonly Operation[]): string =>
    structs.kindOf(sdk, modelsOf(some, 'body'), modelsOf(some, 'reply'));
  const names = operations.map((operation) => namesOf(operation, sdk));
  const isNamed = names.every(Boolean);
  const variesByName = isNamed && new Set(operations.map(({ body }) => body)).size > 1;
  const [{ apiVersion, name }] = operations as [Operation];
  return {
    source: sdk.spec,
    apiVersion,
    complete: (apiVersion ?? '') >= (catalog().find(type)?.apiVersion ?? ''),
    body: variesByName ? undefined : bodyOf(operations),
    bodyByName: variesByName
      ? Object.fromEntries(
          operations.flatMap((operation, index) => (operation.body ? [[names[index]?.[0], bodyOf([operation])]] : [])),
        )
      : undefined,
    names: isNamed ? [...new Set(names.flatMap((each) => each ?? []))] : undefined,
    namePattern: name.pattern,
    minNameLength: name.minLength,
    maxNameLength: name.maxLength,
    extension: operations.some(({ path }) => /^\/?\{[^/]+\}\/providers\//.test(path)) || undefined,
  };
}

/** One entry on each line, so that a new SDK release gives a readable difference. */
function formatSection(entries: Iterable<readonly [string, unknown]>): string {
  return `{\n${[...entries].map(([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`).join(',\n')}\n}`;
}

const missing = new Set(
  catalog()
    .types()
    .map(({ type }) => type),
);
const pulumi = new Pulumi(PULUMI);

/** Pulumi's resources for a namespace. */
function pulumiResources(namespace: string): PulumiResource[] {
  const packages = (SOURCES[namespace] ?? []).map((name) => name.replace(/@.*/, ''));
  const modules = [namespace.replace('Microsoft.', '').toLowerCase(), ...packages].map(
    (name) => PULUMI_MODULES[name] ?? name,
  );
  return [...new Set(modules)].flatMap((name) => pulumi.resources(name));
}

/** Adds from Pulumi the keys and the types that a namespace's SDKs lack. `urls` has the URL of each type. */
function fillGaps(
  namespace: string,
  types: Map<string, StoredType>,
  urls: ReadonlyMap<string, string>,
  structs: Structs,
): void {
  const gaps = new Gaps(structs, pulumi);
  const resources = pulumiResources(namespace);
  const pairs = [...types].flatMap(([type, stored]) => {
    const { body } = stored;
    const resource = body && gaps.counterpart(body, urls.get(type) ?? '', resources);
    return resource ? [{ stored, body, resource }] : [];
  });
  // Some services add keys without a new API version. Their SDK is out of date if Pulumi has more at the same version.
  // Pulumi merges the models of one name within a module, so this shows only where all resources have that version.
  for (const { stored, body, resource } of pairs) {
    if (resources.every(({ apiVersion }) => apiVersion === stored.apiVersion)) gaps.fillBody([resource], body);
  }
  if (gaps.found) for (const [type, stored] of types) types.set(type, { ...stored, complete: false });
  for (const { stored, body, resource } of pairs) {
    if (!stored.complete && resource.apiVersion >= (stored.apiVersion ?? '')) gaps.fillBody([resource], body);
  }
  for (const type of missing) {
    const found = resources.filter(({ path }) => PULUMI_ONLY[type]?.includes(path));
    if (found.length === 0 || !type.startsWith(`${namespace}/`)) continue;
    types.set(type, { source: PULUMI, apiVersion: found[0]?.apiVersion, complete: false, body: gaps.fillBody(found) });
    missing.delete(type);
  }
}

const shards = Object.entries(SOURCES).map(([namespace, packages]): [string, string] => {
  const structs = new Structs();
  const types = new Map<string, StoredType>();
  const urls = new Map<string, string>();
  for (const sdk of packages.map((name) => readSdk(`@azure/arm-${name}`))) {
    for (const type of [...missing].filter((each) => each.startsWith(`${namespace}/`))) {
      const operations = operationsFor(type, sdk);
      if (operations.length === 0) continue;
      types.set(type, storedType(type, operations, sdk, structs));
      urls.set(type, operations[0]?.path ?? '');
      missing.delete(type);
    }
  }
  fillGaps(namespace, types, urls, structs);
  const sorted = [...structs.byName].sort(([a], [b]) => (a < b ? -1 : 1));
  return [namespace, `{"types":${formatSection(types)},"structs":${formatSection(sorted)}}\n`];
});

const folder = packagePath('catalog', 'azure');
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
for (const [namespace, text] of shards) writeFileSync(join(folder, `${namespace}.json`), text);
for (const type of missing) console.error(`nothing describes ${type}`);
