import { problemAt } from '../../../dsl/origin.js';
import type { Value } from '../../../dsl/values/value.js';
import { expressionsIn } from '../../../dsl/values/walk.js';
import { suggest } from '../../../support/names.js';
import { asMap, isMap, type JsonMap, mapValues, type Path } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import { NEUTRAL_TYPE_NAMES, readNeutral } from '../../neutral/parameters.js';
import { schemaOf } from '../model/parameters.js';

/** The schema that goes beside a stack's template: its description, its parameters, and its outputs' descriptions. */
export function emitSchema(stack: Stack, context: EmitContext): JsonMap {
  const refuse = (at: Path, message: string, hint?: string): void =>
    context.error(problemAt(stack.originOf(at), message, hint));

  function fixed(value: Value, at: Path): JsonMap {
    if (expressionsIn(value).next().done) return value as JsonMap;
    const message = `${at.join('.')} holds an expression, but it goes in the schema, which is never rendered`;
    refuse(at, message, 'use a plain value, perhaps from t.state(…)');
    return {};
  }

  function parameter(declaration: Value, name: string): JsonMap {
    const at = ['parameters', name];
    if (!isMap(declaration)) {
      refuse(at, `the parameter ${name} was given a bare value`, `write t.parameters.${name}.default = …`);
      return {};
    }
    const { type, given, rest } = readNeutral(declaration);
    if (!type && typeof given.type === 'string' && given.type !== 'null') {
      const message = `the parameter ${name} has the type '${given.type}', which Deployment Manager lacks`;
      refuse([...at, 'type'], message, suggest(given.type, NEUTRAL_TYPE_NAMES));
    }
    if (rest.required === false && given.default === undefined) {
      refuse([...at, 'required'], `the parameter ${name} is optional, but has no default`, 'give it one');
    }
    return fixed(schemaOf(declaration), at);
  }

  const { description, info, parameters, outputs } = stack.body;
  const properties = mapValues(asMap(parameters), parameter);
  const required = Object.keys(properties).filter((name) => properties[name]?.default === undefined);
  const notes = Object.entries(asMap(outputs)).flatMap(([name, output]) => {
    const { value: _, ...rest } = asMap(output);
    return Object.keys(rest).length > 0 ? [[name, fixed(rest, ['outputs', name])]] : [];
  });
  return {
    info: {
      title: stack.template,
      ...(description !== undefined && fixed({ description }, ['description'])),
      ...fixed(asMap(info), ['info']),
    },
    // Draft 4 refuses an empty list here.
    ...(required.length > 0 && { required }),
    properties,
    ...(notes.length > 0 && { outputs: Object.fromEntries(notes) }),
  };
}
