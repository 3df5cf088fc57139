import { asList, asMap, type Json, type JsonMap } from '../../../support/values.js';
import { namesInSub } from './sub.js';
import { mapsIn } from './templates.js';

/** What a value refers to, as `Name` or `Name.Attribute`. A name that is itself an expression is `''`. */
export function namesIn(value: Json | undefined): string[] {
  return [...mapsIn(value)].flatMap(namesInFunction);
}

export function conditionsIn(value: Json | undefined): string[] {
  return [...mapsIn(value)]
    .flatMap((map) => [map.Condition, asList(map['Fn::If'])[0]])
    .filter((name) => typeof name === 'string');
}

/** The parameter or resource of a `Name.Attribute`. */
export function targetOf(reference: string): string {
  return reference.split('.')[0] ?? '';
}

function namesInFunction(map: JsonMap): string[] {
  if ('Ref' in map) return [typeof map.Ref === 'string' ? map.Ref : ''];
  if ('Fn::GetAtt' in map) {
    const parts = asList(map['Fn::GetAtt']);
    return [parts.every((part) => typeof part === 'string') ? parts.join('.') : ''];
  }
  if (!('Fn::Sub' in map)) return [];
  const [text, variables] = asList(map['Fn::Sub']);
  return typeof text === 'string' ? namesInSub(text, asMap(variables)) : [''];
}
