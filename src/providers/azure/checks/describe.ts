// What `sfn catalog` shows of one type.
import type { Json, JsonMap } from '../../../support/values.js';
import type { TypeDetails } from '../../contract/checks.js';
import { catalog, type ResourceType } from '../model/catalog/index.js';
import { attributesOf, configKeysOf, type Kind, type Property, specOf } from '../model/catalog/spec.js';
import { fixedName, isNamedByGuid, nameRuleOf } from '../model/names.js';
import { alwaysRequired } from './services.js';

export function describeType(type: string): TypeDetails {
  const { apiVersion, location } = catalog().find(type) as ResourceType;
  const spec = specOf(type);
  const examples = alwaysRequired(type);
  const keys = configKeysOf(spec?.body).filter(({ readOnly }) => !readOnly);
  const isRequired = ({ key, required }: Property): boolean =>
    (required && key !== 'location') || Object.hasOwn(examples, key);
  const beside = keys.filter((property) => spec?.body?.properties.get(property.key) === property).map(({ key }) => key);
  const name = nameRuleOf(type);
  return {
    type,
    dynamic: catalog().shortName(type),
    properties: keys.map((property) => ({
      name: property.key,
      kind: kindName(property.kind),
      required: isRequired(property),
    })),
    attributes: attributesOf(spec?.body).map(({ key }) => key),
    notes: [
      `The dynamic sets apiVersion ${apiVersion}${location ? ', and the location' : ''}.`,
      ...(name ? [`Its name takes ${name.words}.`] : []),
      ...(beside.length > 0 ? [`These keys stand beside properties: ${beside.join(', ')}.`] : []),
      ...(spec && !spec.body ? ['Its properties depend on its name.'] : []),
      ...(spec?.complete ? [] : ['This API version may have more properties than are listed here.']),
      `Its reference is at https://learn.microsoft.com/azure/templates/${type.toLowerCase()}`,
    ],
    example: { ...exampleName(type), ...exampleOf(keys.filter(isRequired), 0), ...examples },
  };
}

function exampleName(type: string): JsonMap {
  const levels = type.split('/').slice(1);
  if (levels.length === 1) return fixedName(type) || isNamedByGuid(type) ? {} : { name: 'example' };
  const nameAt = (level: string, index: number): string => {
    const ancestor = type.split('/', index + 2).join('/');
    if (isNamedByGuid(ancestor)) return '00000000-0000-0000-0000-000000000000';
    return specOf(ancestor)?.names?.[0] ?? level.toLowerCase().slice(0, 24);
  };
  return { name: levels.map(nameAt).join('/') };
}

function kindName(kind: Kind): string {
  if (kind.is === 'list')
    return kind.of.is === 'string' && kind.of.choices ? `(${kindName(kind.of)})[]` : `${kindName(kind.of)}[]`;
  if (kind.is === 'map') return `map of ${kindName(kind.of)}`;
  if (kind.is === 'struct') return kind.struct.name.replace(/\d+$/, '');
  if (kind.is === 'string' && kind.choices) return kind.choices.join(' | ');
  return kind.is === 'mixed' ? 'json' : kind.is;
}

const MAX_DEPTH = 6;

function exampleOf(properties: readonly Property[], depth: number): JsonMap {
  return Object.fromEntries(properties.map(({ key, kind }) => [key, exampleValue(kind, depth)]));
}

function exampleValue(kind: Kind, depth: number): Json {
  switch (kind.is) {
    case 'string':
      return kind.choices?.[0] ?? '';
    case 'number':
      return 1;
    case 'boolean':
      return false;
    case 'list':
      return [exampleValue(kind.of, depth)];
    case 'struct':
      return depth > MAX_DEPTH
        ? {}
        : exampleOf(
            [...kind.struct.properties.values()].filter(({ required }) => required),
            depth + 1,
          );
    default:
      return {};
  }
}
