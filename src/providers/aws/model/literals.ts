import { asMap, type JsonMap, own } from '../../../support/values.js';
import type { Literal } from '../../contract/language.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { readParameter } from './parameters.js';
import { childOf, templatesIn } from './templates.js';

export function literalsIn(document: JsonMap): Literal[] {
  return [...templatesIn(document)].flatMap(([stack, template]) => [
    ...declared(template, stack, 'default', (_, declaration) => [declaration, 'Default']),
    ...Object.entries(asMap(template.Resources)).flatMap(([id, resource]) => {
      const handed = asMap(asMap(asMap(resource).Properties).Parameters);
      return declared(childOf(resource) ?? {}, pathOf(stack, id), 'handed', (name) => [handed, name]);
    }),
  ]);
}

function declared(
  template: JsonMap,
  stack: string,
  role: Literal['role'],
  placeOf: (name: string, declaration: JsonMap) => [JsonMap, string],
): Literal[] {
  return Object.entries(asMap(template.Parameters)).flatMap(([name, declaration]) => {
    const [holder, key] = placeOf(name, asMap(declaration));
    const value = own(holder, key);
    const info = readParameter(asMap(declaration));
    if (value === undefined || [value].flat().some((item) => typeof item === 'object')) return [];
    // An SSM name or a dynamic reference only says where the value is kept.
    if (info.indirect || String(value).includes('{{resolve:')) return [];
    return [{ stack, name, role, info, value, holder, key }];
  });
}
