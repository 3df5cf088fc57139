import type { Declaration, Dialect, Identifier, ResourceEditor, Warn } from '../../../dsl/dialect/dialect.js';
import { foldKey } from '../../../dsl/dialect/shape.js';
import type { ValueMap } from '../../../dsl/values/value.js';
import { adoptByName } from '../../neutral/adoption.js';
import { builtInAmong } from '../../shared/type-names.js';
import { logicalName } from '../model/names.js';
import { dynamicName, TYPES, typesNamed } from '../model/type-table.js';
import { googleFunctions } from './functions.js';
import { addLabels } from './labels.js';
import { templateShape } from './shapes.js';

export const dialect: Dialect = {
  root: templateShape,
  keys: { parameters: 'parameters', resources: 'resources', outputs: 'outputs', type: 'type' },
  logicalName,
  functions: googleFunctions,
  builtIn: (name) => builtInAmong(name, typesNamed(name), dynamicName),
  builtInNames: () => TYPES.map(dynamicName),
  declare,
  dependsOn: (resource, names) => resource.addNames(['metadata', 'dependsOn'], names),
  tags: addLabels,
  adopt,
};

function adopt(resource: ResourceEditor, identifier: Identifier, warn: Warn): undefined {
  // Some types take their name from another property, so only this one is certain.
  const name = resource.get(['properties', 'name']);
  const explanation =
    'Deployment Manager has no import step. It acquires a resource that already has the name, changes it to match ' +
    'the template, and deletes it with the stack';
  return adoptByName(resource, identifier, { explanation, name, key: 'properties.name' }, warn);
}

function declare(_type: string, config: ValueMap): Declaration {
  const entries = Object.entries(config);
  const unique = entries.find(([key]) => foldKey(key) === 'sparkleunique');
  const properties = entries.filter((entry) => entry !== unique);
  const body: ValueMap = unique ? { sparkleUnique: unique[1] } : {};
  if (properties.length > 0) body.properties = Object.fromEntries(properties);
  return { body };
}
