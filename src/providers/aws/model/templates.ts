import { sha256 } from '../../../support/sha256.js';
import { asMap, isMap, type Json, type JsonMap } from '../../../support/values.js';
import { pathOf } from '../../neutral/stack-paths.js';
import { STACK_TYPE } from './keys.js';

/** The template that a stack resource embeds. A resource with only a `TemplateURL` is the user's own. */
export function childOf(resource: Json | undefined): JsonMap | undefined {
  const child = asMap(asMap(resource).Properties).Stack;
  return asMap(resource).Type === STACK_TYPE && isMap(child) ? child : undefined;
}

/** A resource less the template that it embeds. */
export function withoutChild(resource: JsonMap): JsonMap {
  if (!childOf(resource)) return resource;
  const { Stack: _child, ...Properties } = asMap(resource.Properties);
  return { ...resource, Properties };
}

/** A template and all that it embeds, parents first, by stack path. */
export function templatesIn(template: JsonMap, path: string = ''): Map<string, JsonMap> {
  const nested = Object.entries(asMap(template.Resources)).flatMap(([id, resource]) => {
    const child = childOf(resource);
    return child ? [...templatesIn(child, pathOf(path, id))] : [];
  });
  return new Map([[path, template], ...nested]);
}

/** Every object at any depth, outermost first. */
export function* mapsIn(value: Json | undefined): Generator<JsonMap> {
  if (typeof value !== 'object' || value === null) return;
  if (isMap(value)) yield value;
  for (const item of Object.values(value)) yield* mapsIn(item);
}

/** The names of the transforms at the top of a template. */
export function transformsOf(template: JsonMap): string[] {
  return [template.Transform ?? []].flat().map((each) => String(isMap(each) ? each.Name : each));
}

/** Whether a macro may turn this template into anything at all. */
export function hasMacros(template: JsonMap): boolean {
  if (transformsOf(template).some((name) => !/^AWS::(LanguageExtensions|Serverless-)/.test(name))) return true;
  return [...mapsIn(template)].some((map) => 'Fn::Transform' in map);
}

export function digest(text: string): string {
  return sha256(text).slice(0, 32);
}

/** A text as CloudFormation may give it back: it stores `?` for whatever is not ASCII. */
export function asStored(text: string): string {
  return text.replace(/[?\P{ASCII}]+/gu, '?');
}
