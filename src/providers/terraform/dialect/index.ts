import type { Declaration, Dialect, ResourceEditor } from '../../../dsl/dialect/dialect.js';
import { foldKey } from '../../../dsl/dialect/shape.js';
import { isExact, markExact } from '../../../dsl/tree/draft.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { ValueMap } from '../../../dsl/values/value.js';
import { put } from '../../../support/values.js';
import { functionCall } from '../../shared/builder-values.js';
import { builtInAmong, underscoreSuffix } from '../../shared/type-names.js';
import { type Catalog, dynamicName } from '../model/schema.js';
import { META_ARGUMENTS, MODULE, MODULE_ARGUMENTS } from '../model/syntax.js';
import { terraformFunctions } from './functions.js';
import { templateShape } from './shapes.js';

const NO_SCHEMA = `built-in dynamics need the output of 'terraform providers schema -json' under resource_schemas
t.resource(name, type, properties) takes any type without it`;

export function createDialect(catalog: Catalog): Dialect {
  return {
    root: templateShape(catalog),
    keys: { parameters: 'parameters', resources: 'resources', outputs: 'outputs', type: 'type' },
    logicalName: (typed) => typed,
    nameSuffix: underscoreSuffix,
    members: true,
    jsonFunction: 'jsonencode',
    targetAt: (path) =>
      /^(data|ephemeral)\.[^.]+\.[^.]+$/.test(path.join('.')) ? { name: path.join('.') } : undefined,
    functions: terraformFunctions,
    builtIn: (name) => builtInAmong(name, catalog.typesNamed(name), dynamicName),
    builtInNames: () => catalog.types.map(dynamicName),
    builtInHint: catalog.sources.size > 0 ? undefined : NO_SCHEMA,
    declare,
    dependsOn: (resource, names) => resource.addNames(['depends_on'], names),
    tags: (resource, tags) => addTags(resource, tags, catalog),
  };
}

/** Meta-arguments such as `count` stand beside `properties`, where later layers look for them. */
function declare(type: string, config: ValueMap): Declaration {
  const meta = (type === MODULE ? MODULE_ARGUMENTS : META_ARGUMENTS).map(foldKey);
  const [body, properties]: [ValueMap, ValueMap] = [{}, {}];
  for (const [key, value] of Object.entries(config)) put(meta.includes(foldKey(key)) ? body : properties, key, value);
  if (Object.keys(properties).length === 0) return { body };
  return { body: { ...body, properties: isExact(config) ? markExact(properties) : properties } };
}

function addTags(resource: ResourceEditor, tags: ValueMap, catalog: Catalog): boolean {
  const { type = '' } = resource;
  const fields = catalog.schemaOf(type)?.fields;
  // Google's resources have `tags` too, but those are network tags or bindings to tag keys.
  const keys = type.startsWith('google_') ? ['labels', 'user_labels', 'resource_labels'] : ['tags', 'labels'];
  const usual = /^(google|aws|azurerm)_/.test(type) ? keys[0] : undefined;
  const key = fields ? keys.find((each) => fields[each]?.kind === 'map' && !fields[each].readOnly) : usual;
  if (key === undefined || type.includes('.')) return false;
  const path = resource.get([key]) === undefined ? ['properties', key] : [key];
  const held = resource.get(path);
  if (held instanceof Expression) resource.set(path, functionCall('merge', held, tags));
  else for (const [name, value] of Object.entries(tags)) resource.set([...path, name], value);
  return true;
}
