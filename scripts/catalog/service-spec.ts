// Turns AWS's service specification into our specs.
import { loadAwsServiceSpecSync } from '@aws-cdk/aws-service-spec';
import type { Property, PropertyType, Resource, SpecDatabase } from '@aws-cdk/service-spec-types';
import {
  alternativesOf,
  asPolicy,
  isPolicyName,
  tagsOf,
  unionOf,
} from '../../src/providers/aws/model/catalog/kinds.js';
import type { Kind, Properties, PropertySpec, ResourceSpec } from '../../src/providers/aws/model/catalog/spec.js';
import { referentOf } from './references.js';

/** Where a property's name misleads about whether it holds IAM's grammar. */
const IS_POLICY: Readonly<Record<string, boolean>> = {
  'AWS::Events::EventBusPolicy.Statement': true,
  'AWS::NetworkManager::CoreNetwork.PolicyDocument': false,
  'AWS::Organizations::ResourcePolicy.Content': true,
  'AWS::RAM::Permission.PolicyTemplate': true,
};

const TAG: Properties = { Key: { kind: 'string', required: true }, Value: { kind: 'string', required: true } };

export function sorted<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  return Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function convert(database: SpecDatabase, resource: Resource, identifiers: ReadonlyMap<string, string>): ResourceSpec {
  const type = resource.cloudFormationType;
  const structs = new Map<string, Properties>();
  const ownsTag = database.follow('usesType', resource).some(({ entity }) => entity.name === 'Tag');

  function kindOf(held: PropertyType): Kind {
    switch (held.type) {
      case 'string':
      case 'date-time':
        return 'string';
      case 'integer':
      case 'number':
        return 'number';
      case 'boolean':
        return 'boolean';
      case 'json':
      case 'null':
        return 'json';
      case 'array':
        return { list: kindOf(held.element) };
      case 'map':
        return { map: kindOf(held.element) };
      case 'tag': {
        const name = ownsTag ? 'StandardTag' : 'Tag';
        structs.set(name, TAG);
        return { struct: name };
      }
      case 'ref': {
        const { name, properties } = database.get('typeDefinition', held.reference.$ref);
        if (Object.keys(properties).length === 0) return 'json';
        // The name is taken before the fields are read, since they may lead back here.
        if (!structs.has(name)) structs.set(name, {}).set(name, fieldsOf(properties));
        return { struct: name };
      }
      case 'union': {
        // Free-form JSON beside a list of structures is a leftover of an old schema, and would hide mistakes.
        const kinds = held.types.flatMap((one) => alternativesOf(kindOf(one)));
        const listed = kinds.some(
          (kind) =>
            typeof kind === 'object' && 'list' in kind && typeof kind.list === 'object' && 'struct' in kind.list,
        );
        return unionOf(kinds.filter((kind) => !listed || kind !== 'json'));
      }
    }
  }

  // `previousTypes` is left out: it keeps old CDK code compiling, while CloudFormation goes by the current schema.
  function fieldOf(name: string, property: Property): PropertySpec {
    const kind = kindOf(property.type);
    const replaces = property.causesReplacement;
    const isText = /^"string"$|"list":"string"/.test(JSON.stringify(kind));
    const refersTo = isText ? referentOf(type, name, property, identifiers) : undefined;
    return {
      kind: (IS_POLICY[`${type}.${name}`] ?? isPolicyName(name)) ? asPolicy(kind) : kind,
      ...(property.required && { required: true }),
      ...(replaces !== undefined && replaces !== 'no' && { replaces }),
      ...(refersTo && { refersTo }),
    };
  }

  function fieldsOf(properties: Record<string, Property>): Record<string, PropertySpec> {
    return sorted(Object.entries(properties).map(([name, property]) => [name, fieldOf(name, property)]));
  }

  const properties = fieldsOf(resource.properties);
  for (const [name = ''] of resource.additionalReplacementProperties ?? []) {
    const held = properties[name];
    if (held) properties[name] = { replaces: 'maybe', ...held };
  }
  const attributes = sorted(Object.entries(resource.attributes).map(([name, held]) => [name, kindOf(held.type)]));
  const reached = sorted(structs);
  const tags = tagsOf(resource.tagInformation?.tagPropertyName ?? 'Tags', properties, reached);
  const identifier = resource.cfnRefIdentifier ?? resource.primaryIdentifier;
  return {
    type,
    properties,
    structs: reached,
    attributes,
    ...(tags && { tags }),
    ...(resource.isStateful && { stateful: true }),
    ...(identifier && { identifier }),
    ...(String(identifier) !== String(resource.primaryIdentifier) && { importKeys: resource.primaryIdentifier }),
    ...(resource.arnTemplate && { arn: resource.arnTemplate }),
  };
}

export function readServiceSpec(): Map<string, ResourceSpec> {
  const database = loadAwsServiceSpecSync();
  const resources = database.all('resource');
  const identifiers = new Map(
    resources.map((each) => [each.cloudFormationType, String(each.cfnRefIdentifier ?? each.primaryIdentifier)]),
  );
  return new Map(resources.map((each) => [each.cloudFormationType, convert(database, each, identifiers)]));
}
