import { asList, asMap, dig, isMap, type Json, type JsonMap, mapValues, own } from '../../../../support/values.js';
import type { StackView } from '../../../contract/checks.js';
import { readParameter } from '../../model/parameters.js';

/** The values that a stack and its children write out for `NoEcho` parameters: defaults, choices and arguments. */
export function writtenSecrets({ template, children }: StackView): string[] {
  const declared = secretParameters(template).flatMap(([, { Default, AllowedValues }]) => [Default, AllowedValues]);
  const passed = [...children].flatMap(([id, child]) =>
    secretParameters(child.template).map(([name]) =>
      dig(template, ['Resources', id, 'Properties', 'Parameters', name]),
    ),
  );
  const texts = [...declared, ...passed].flatMap((value) => asList(value).filter(isScalar).map(String));
  return [...texts.filter((text) => text !== ''), ...[...children.values()].flatMap(writtenSecrets)];
}

/** A copy of the view's template without the secrets that it passes to its children. No check needs them. */
export function withoutPassedSecrets(template: JsonMap, { children }: StackView): JsonMap {
  if (children.size === 0) return template;
  const Resources = mapValues(asMap(template.Resources), (resource, id) => {
    const properties = asMap(asMap(resource).Properties);
    const declared = asMap(children.get(id)?.template.Parameters);
    if (!children.has(id) || !isMap(properties.Parameters)) return resource;
    const Parameters = mapValues(properties.Parameters, (value, name) =>
      isScalar(value) && readParameter(asMap(own(declared, name))).secret ? '' : value,
    );
    return { ...asMap(resource), Properties: { ...properties, Parameters } };
  });
  return { ...template, Resources };
}

function secretParameters(template: JsonMap): [string, JsonMap][] {
  const declarations = mapValues(asMap(template.Parameters), (each): JsonMap => asMap(each));
  return Object.entries(declarations).filter(([, each]) => readParameter(each).secret);
}

function isScalar(value: Json | undefined): boolean {
  return typeof value === 'string' || typeof value === 'number';
}
