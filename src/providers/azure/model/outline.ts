import { asList, asMap, isMap, type Json, type JsonMap, mapValues, put } from '../../../support/values.js';
import type { Bundle, Outline, OutlineResource } from '../../contract/templates.js';
import { textOf } from '../../neutral/parameters.js';
import { field, inlineTemplate, resourcesOf, sameText } from './keys.js';
import { parametersOf } from './parameters.js';

/** Types that hold data, with all that is below them unless it is only a setting. */
const STATEFUL = new RegExp(
  `^Microsoft\\.(${[
    'Storage/storageAccounts(/\\w+Services/\\w+)?',
    'Compute/(disks|snapshots|virtualMachines)',
    'Sql/(servers|managedInstances)(/databases)?',
    'DBfor\\w+/(flexibleServers|servers)(/databases)?',
    'DocumentDB/(mongoClusters|databaseAccounts(/(\\w+Databases|cassandraKeyspaces|tables)(/(containers|collections|graphs|tables))?)?)',
    'Cache/redis(Enterprise(/databases)?)?',
    'KeyVault/(vaults(/(keys|secrets))?|managedHSMs)',
    'ServiceBus/namespaces(/(queues|topics(/subscriptions)?))?',
    'EventHub/namespaces(/eventhubs)?',
    'ContainerRegistry/registries',
    'OperationalInsights/workspaces',
    'RecoveryServices/vaults',
    'Kusto/clusters(/databases)?',
    'Search/searchServices',
    'AppConfiguration/configurationStores',
    'Resources/resourceGroups',
  ].join('|')})$`,
  'i',
);

export function isStateful(type: string): boolean {
  return STATEFUL.test(type);
}

/**
 * What plans and events call each of a template's resources: its name, with its type in front
 * where an earlier resource has that name too.
 */
export function idMaker(): (name: string, type: string) => string {
  const taken = new Set<string>();
  return (name, type) => {
    let id = taken.has(name) ? `${type}/${name}` : name;
    for (let number = 2; taken.has(id); number++) id = `${type}/${name}#${number}`;
    taken.add(id);
    return id;
  };
}

interface ArmResource extends OutlineResource {
  readonly symbol?: string;
}

/** A template in a form fit to compare. */
export function outline({ document }: Pick<Bundle, 'document'>): Outline {
  const template = withPlainTypes(document);
  const idOf = idMaker();
  const resources = resourcesOf(template).map(({ symbol, resource }): ArmResource => {
    const type = textOf(field(resource, 'type')) ?? '';
    const inline = inlineTemplate(resource);
    const child = inline && outline({ document: inline });
    return {
      id: idOf(textOf(field(resource, 'name')) ?? symbol ?? '', type),
      type,
      ...(symbol !== undefined && { symbol }),
      body: comparable(resource),
      stateful: isStateful(type) || (child?.resources.some((each) => each.stateful) ?? false),
      ...(child && { child }),
    };
  });
  return {
    parameters: parametersOf(template),
    resources,
    outputs: asMap(field(template, 'outputs')),
    rest: without(template, 'resources', 'outputs'),
  };
}

/** The template of an outline. `sources` gains the entry that each of its resources is made from. */
export function templateOf({ rest, outputs, resources }: Outline, sources: Map<JsonMap, OutlineResource>): JsonMap {
  const entries = resources.map((source: ArmResource, index) => {
    const { body, child, symbol = `#${index}` } = source;
    const properties = child && { ...asMap(field(body, 'properties')), template: templateOf(child, sources) };
    const resource = properties ? { ...without(body, 'properties'), properties } : body;
    sources.set(resource, source);
    return [symbol, resource];
  });
  return { ...rest, outputs, resources: Object.fromEntries(entries) };
}

/** Azure capitalises the types of parameters and outputs in the templates that it gives back. */
function withPlainTypes(template: JsonMap): JsonMap {
  const plain = (entry: Json): Json =>
    isMap(entry) && typeof entry.type === 'string' ? { ...entry, type: entry.type.toLowerCase() } : entry;
  return mapValues(template, (section, key) =>
    /^(parameters|outputs)$/i.test(key) && isMap(section) ? mapValues(section, plain) : section,
  );
}

function comparable(resource: JsonMap): JsonMap {
  const body = without(resource, 'dependsOn');
  const dependencies = [...new Set<Json>(asList(field(resource, 'dependsOn')))].sort();
  if (dependencies.length > 0) body.dependsOn = dependencies;
  if (inlineTemplate(resource)) body.properties = without(asMap(field(resource, 'properties')), 'template');
  if (isMap(body.properties) && Object.keys(body.properties).length === 0) delete body.properties;
  return body;
}

export function without(map: JsonMap, ...keys: string[]): JsonMap {
  const result: JsonMap = {};
  for (const [key, value] of Object.entries(map))
    if (!keys.some((each) => sameText(key, each))) put(result, key, value);
  return result;
}
