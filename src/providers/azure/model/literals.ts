import { asMap, type Json, type JsonMap } from '../../../support/values.js';
import type { Literal } from '../../contract/language.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { field, inlineTemplate, resourcesOf, spellingOf } from './keys.js';
import { hasComputedDefault, parametersOf } from './parameters.js';

/** `handed` is what the template's deployment gives it. */
export function literalsIn(template: JsonMap, stack: string = '', handed: JsonMap = {}): Literal[] {
  const own = Object.entries(parametersOf(template)).flatMap(([name, declared]) => {
    // A secret list travels as text, and a child's default must keep its length.
    const isList =
      stack !== '' && declared.secret && JSON.stringify(template).includes(`split(parameters('${name}'), ',')`);
    const info = isList ? { ...declared, kind: 'list' as const } : declared;
    const literal = (role: Literal['role'], holder: JsonMap, key: string | undefined, written?: Json): Literal[] => {
      const value = meaningOf(written);
      return key === undefined || value === undefined ? [] : [{ stack, name, role, info, value, holder, key }];
    };
    const declaration = asMap(field(template, 'parameters', name));
    const entry = asMap(field(handed, name));
    return [
      ...literal('default', declaration, spellingOf(declaration, 'defaultValue'), field(declaration, 'defaultValue')),
      ...literal('handed', entry, spellingOf(entry, 'value'), field(entry, 'value')),
    ];
  });
  const nested = resourcesOf(template).flatMap(({ resource }) => {
    const child = inlineTemplate(resource);
    const given = asMap(field(resource, 'properties', 'parameters'));
    return child ? literalsIn(child, pathOf(stack, String(field(resource, 'name'))), given) : [];
  });
  return [...own, ...nested];
}

/** Undefined if ARM has to work it out. A value that is handed down is read as a default is. */
function meaningOf(written: Json | undefined): Json | undefined {
  if (written === undefined) return undefined;
  const template = { parameters: { only: { defaultValue: written } } };
  return hasComputedDefault(template, 'only') ? undefined : (parametersOf(template).only?.default as Json);
}
