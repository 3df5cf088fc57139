import type { BuiltIn, Declaration, Dialect, Identifier, ResourceEditor, Warn } from '../../../dsl/dialect/dialect.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { ValueMap } from '../../../dsl/values/value.js';
import { SparkleError } from '../../../support/errors.js';
import { isMap, put } from '../../../support/values.js';
import { adoptByName } from '../../neutral/adoption.js';
import { builtInAmong } from '../../shared/type-names.js';
import { catalog, type ResourceType } from '../model/catalog/index.js';
import { fixedName, isNamedByGuid } from '../model/names.js';
import { azureFunctions, union } from './functions.js';
import { placement } from './placement.js';
import { logicalName, templateShape } from './shapes.js';

export const dialect: Dialect = {
  root: templateShape,
  keys: { parameters: 'parameters', resources: 'resources', outputs: 'outputs', type: 'type' },
  logicalName,
  members: true,
  jsonFunction: 'string',
  functions: azureFunctions,
  builtIn,
  builtInNames: () =>
    catalog()
      .types()
      .map(({ type }) => catalog().shortName(type)),
  declare,
  dependsOn,
  tags,
  adopt,
};

function adopt(resource: ResourceEditor, identifier: Identifier, warn: Warn): undefined {
  const { type = '' } = resource;
  const isComputed = isNamedByGuid(type) || resource.get(['copy']) !== undefined;
  const name = resource.get(['name']) ?? fixedName(type) ?? (isComputed ? undefined : resource.name);
  const explanation =
    'Azure has no import step. A deployment takes over the resource of the same type and name, resets what the ' +
    'template leaves out, and may delete it when it leaves the stack';
  return adoptByName(resource, identifier, { explanation, name, key: 'name' }, warn);
}

function builtIn(name: string): BuiltIn | undefined {
  if (/^\w+(\.\w+)+(\/[\w-]+)+$/.test(name)) return { type: catalog().find(name)?.type ?? name };
  return builtInAmong(name, catalog().candidates(name), (candidate) => catalog().shortName(candidate));
}

function declare(type: string, config: ValueMap, by: 'resource' | 'dynamic'): Declaration {
  const pinned = by === 'dynamic' ? catalog().find(type) : undefined;
  const body: ValueMap = {};
  const properties: ValueMap = {};
  const standsBeside = placement(type, config, by);
  for (const [key, value] of Object.entries(config)) put(standsBeside(key) ? body : properties, key, value);
  if (isMap(body.parent)) {
    throw new SparkleError({ message: 'parent is a reference, not a node', hint: 'write parent: t.ref(resource)' });
  }
  if (Object.keys(properties).length > 0) {
    const given = body.properties ?? {};
    if (!isMap(given)) {
      throw new SparkleError({
        message: `'${Object.keys(properties)[0]}' cannot be added to properties that are not an object`,
        hint: 'make it a part of `properties`',
      });
    }
    // In place, since the object may be marked as raw.
    for (const [key, value] of Object.entries(properties)) put(given, key, value);
    body.properties = given;
  }
  // An existing resource is only looked up, so it needs no location.
  return {
    defaults: pinned && (body.existing === true ? { apiVersion: pinned.apiVersion } : defaultsOf(pinned)),
    body,
  };
}

function defaultsOf({ type, apiVersion, location }: ResourceType): ValueMap {
  if (location === undefined) return { apiVersion };
  if (location === 'global') return { apiVersion, location };
  const holder = type === 'Microsoft.Resources/resourceGroups' ? 'deployment' : 'resourceGroup';
  return { apiVersion, location: new Expression({ kind: 'native', value: `[${holder}().location]` }) };
}

function dependsOn(resource: ResourceEditor, names: readonly string[]): void {
  resource.addNames(['dependsOn'], names, {
    itemOf: (name) => new Expression({ kind: 'ref', target: { name, section: 'resources' } }),
    namesOf: (item) => [item instanceof Expression && item.term.kind === 'ref' ? item.term.target.name : item],
  });
}

/** ARM tracks, and so tags, the types that have a location. */
function tags(resource: ResourceEditor, added: ValueMap): boolean {
  if (resource.type === undefined) return false;
  const known = catalog().find(resource.type);
  if (known && !known.location && !/\/(deployments|vaults\/(keys|secrets))$/.test(known.type)) return false;
  const existing = resource.get(['tags']);
  if (existing instanceof Expression) resource.set(['tags'], union(existing, added));
  else for (const [key, value] of Object.entries(added)) resource.set(['tags', key], value);
  return true;
}
