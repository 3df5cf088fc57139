import { family } from '../../compiler/compose/composed.js';
import type { ValueMap } from '../../dsl/values/value.js';
import type { StackView } from '../../providers/contract/checks.js';
import type { Provider } from '../../providers/contract/provider.js';
import { violatedConstraint } from '../../providers/neutral/constraints.js';
import { error } from '../../support/diagnostics.js';
import type { Diagnostic } from '../../support/errors.js';
import { fold } from '../../support/names.js';
import { asMap, type Json, type JsonMap, own } from '../../support/values.js';

/** Values by the names that users type: `Size`, or `Child__Size`. */
export type GivenValues = Readonly<Record<string, Json>>;

/** The names under which the parameters of a stack and its children can be given. */
export function parameterNames(root: StackView['stack'], provider: Provider): string[] {
  return [...parameterDeclarations(root, provider).keys()];
}

/** The declarations of those parameters, by the same names. */
export function parameterDeclarations(root: StackView['stack'], provider: Provider): Map<string, ValueMap> {
  const entries = family(root).flatMap((stack) =>
    Object.entries(asMap(stack.body[provider.dialect.keys.parameters])).flatMap(([name, declaration]) =>
      namesOf(stack, name).map((each) => [each, asMap(declaration)] as const),
    ),
  );
  return new Map(entries);
}

/** A stack that keeps an old name goes by both. */
function namesOf({ path, pathInCode }: StackView['stack'], parameter: string): string[] {
  return [...new Set([path, pathInCode].map((each) => [...each, parameter].join('__')))];
}

/** The given values that belong to one stack, by the names that it declares. */
export function valuesFor({ stack }: StackView, provider: Provider, given: GivenValues): JsonMap {
  const loose = new Map(Object.entries(given).map(([name, value]) => [fold(name), value]));
  const entries = Object.keys(asMap(stack.body[provider.dialect.keys.parameters])).flatMap((name) => {
    const [value] = namesOf(stack, name)
      .map((typed) => (Object.hasOwn(given, typed) ? given[typed] : loose.get(fold(typed))))
      .filter((each) => each !== undefined);
    return value === undefined ? [] : [[name, value] as const];
  });
  return Object.fromEntries(entries);
}

/** Checks given values against their parameters' constraints. The messages do not show them. */
export function checkGiven({ stack }: StackView, provider: Provider, values: JsonMap): Diagnostic[] {
  const section = provider.dialect.keys.parameters;
  return Object.entries(values).flatMap(([name, value]) => {
    const info = provider.parameter(asMap(own(asMap(stack.body[section]), name)));
    const demand = violatedConstraint(value, info);
    if (demand === undefined) return [];
    return error(
      'parameter-value',
      [section, name],
      `the value given for ${name} ${demand}`,
      info.constraintDescription,
    );
  });
}
