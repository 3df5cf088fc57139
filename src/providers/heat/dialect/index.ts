import type { Declaration, Dialect } from '../../../dsl/dialect/dialect.js';
import { SparkleError } from '../../../support/errors.js';
import { builtInAmong, underscoreSuffix } from '../../shared/type-names.js';
import { dynamicName, TYPE_NAMES, typesNamed } from '../model/catalog.js';
import { callIn } from '../model/syntax.js';
import { heatFunctions } from './functions.js';
import { templateShape } from './shapes.js';
import { addTags } from './tags.js';

export const dialect: Dialect = {
  root: templateShape,
  keys: { parameters: 'parameters', resources: 'resources', outputs: 'outputs', type: 'type' },
  logicalName: (typed) => typed,
  nameSuffix: underscoreSuffix,
  isNative: (map) => callIn(map) !== undefined,
  functions: heatFunctions,
  builtIn: (name) => builtInAmong(name, typesNamed(name), dynamicName),
  builtInNames: () => TYPE_NAMES.map(dynamicName),
  declare: (_type, properties): Declaration => ({ body: Object.keys(properties).length > 0 ? { properties } : {} }),
  dependsOn: (resource, names) => resource.addNames(['depends_on'], names),
  tags: addTags,
  checkLogicalName(name): void {
    if (name.includes('/')) throw new SparkleError(`'${name}' cannot be a logical name: Heat takes no '/' in one`);
  },
  adopt({ name }): never {
    throw new SparkleError({
      message: `${name} cannot be adopted: Heat cannot import a resource into a stack, and would create a second one`,
      hint: [
        'to refer to the resource, set its external_id. That is not adoption: Heat then never changes or deletes it',
        "Heat's own 'openstack stack adopt' only restores a whole abandoned stack, and most clouds turn it off",
      ].join('\n'),
    });
  },
};
