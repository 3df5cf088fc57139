import { dataKeys, dataShape, mapShape, type Shape } from '../../../dsl/dialect/shape.js';
import type { Catalog } from '../model/catalog/spec.js';
import { logicalName } from '../model/names.js';
import { propertiesShape } from './property-shapes.js';
import { structure, unknownShape, withIntrinsics } from './structure.js';

const PARAMETER_KEYS = [
  'Type',
  'Default',
  'Description',
  'AllowedValues',
  'AllowedPattern',
  'ConstraintDescription',
  'NoEcho',
  'MinLength',
  'MaxLength',
  'MinValue',
  'MaxValue',
  'StackUnique',
];

/** The shape of a whole CloudFormation template. */
export function templateShape(catalog: Catalog): Shape {
  const byType = new Map<string, Shape>();
  const named = (values: Shape): Shape => withIntrinsics(mapShape(values, logicalName));

  function resourceShape(properties: Shape): Shape {
    const attributes = {
      ...dataKeys(['Type', 'Condition', 'DependsOn', 'Metadata', 'DeletionPolicy', 'UpdateReplacePolicy']),
      ...dataKeys(['Version', 'Description', 'IgnoreGlobals']),
      Properties: properties,
      CreationPolicy: unknownShape,
      UpdatePolicy: unknownShape,
      Connectors: named(unknownShape),
      Policy: structure(dataKeys(['Allow', 'Deny']), 'a stack policy'),
    };
    return structure(attributes, 'a resource (outside its `properties`)', () => resources);
  }

  function typedShape(type: string): Shape {
    let shape = byType.get(type);
    if (!shape) {
      const spec = catalog.spec(type);
      shape = resourceShape(
        spec ? propertiesShape(spec, type === 'AWS::CloudFormation::CustomResource') : unknownShape,
      );
      byType.set(type, shape);
    }
    return shape;
  }

  const resources: Shape = named({ ...resourceShape(unknownShape), typed: { key: 'Type', shape: typedShape } });
  const output = {
    ...dataKeys(['Value', 'Description', 'Condition']),
    Export: structure(dataKeys(['Name']), 'an export'),
  };
  const outputs: Shape = named(structure(output, 'an output', () => outputs));
  const conditions: Shape = named(withIntrinsics(dataShape, () => conditions));
  return structure({
    ...dataKeys(['AWSTemplateFormatVersion', 'Description', 'Metadata']),
    Transform: structure(dataKeys(['Name', 'Parameters'])),
    Parameters: named(structure(dataKeys(PARAMETER_KEYS), 'a parameter')),
    Rules: named(unknownShape),
    Mappings: named(dataShape),
    Conditions: conditions,
    Globals: lazyShape(() => propertiesShape(catalog.globals())),
    Resources: resources,
    Outputs: outputs,
  });
}

function lazyShape(make: () => Shape): Shape {
  let made: Shape | undefined;
  const shape = (): Shape => {
    made ??= make();
    return made;
  };
  return { member: (key) => shape().member(key), item: (index) => shape().item(index) };
}
