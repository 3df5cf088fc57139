import { asList, asMap, isMap, type Json } from '../../../support/values.js';
import { isListType, readParameter } from '../model/parameters.js';
import type { References } from './references.js';

const LIST_FUNCTIONS = ['Fn::GetAZs', 'Fn::Split', 'Fn::Cidr'];

/** An emitted value as it may cross a stack's boundary, where only text can: a list is joined with commas. */
export function joinedIfList(value: Json, references: References): Json {
  const branches = isMap(value) ? value['Fn::If'] : undefined;
  if (Array.isArray(branches)) return { 'Fn::If': branches.map((branch) => joinedIfList(branch, references)) };
  if (Array.isArray(value)) return value.length === 0 ? '' : { 'Fn::Join': [',', value.map(scalarAsText)] };
  return givesList(value, references) ? { 'Fn::Join': [',', value] } : value;
}

export function scalarAsText(value: Json): Json {
  return typeof value === 'number' || typeof value === 'boolean' ? String(value) : value;
}

function givesList(value: Json, references: References): boolean {
  if (!isMap(value)) return false;
  const { Ref: name, 'Fn::GetAtt': attribute, 'Fn::FindInMap': lookup } = value;
  if (typeof name === 'string') {
    return (
      name === 'AWS::NotificationARNs' ||
      isListType(readParameter(references.declaration({ section: 'Parameters', name })).type)
    );
  }
  const [id, key] = typeof attribute === 'string' ? attribute.split(/\.(.*)/) : asList(attribute);
  if (typeof id === 'string' && typeof key === 'string') {
    const kind = references.attributeKind(id, key);
    return typeof kind === 'object' && 'list' in kind;
  }
  if (Array.isArray(lookup) && typeof lookup[0] === 'string') {
    const [mapping, ...keys] = lookup;
    const pick = (map: object, key: Json | undefined): unknown[] =>
      Object.entries(map).flatMap(([candidate, item]) =>
        typeof key === 'object' || candidate === String(key) ? [item] : [],
      );
    const rows = pick(references.declaration({ section: 'Mappings', name: mapping }), keys[0]);
    const cells = rows.flatMap((row) => pick(asMap(row as Json), keys[1]));
    return cells.length > 0 && cells.every(Array.isArray);
  }
  return LIST_FUNCTIONS.some((call) => Object.hasOwn(value, call));
}
