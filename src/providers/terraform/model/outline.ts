import { asList, asMap, isMap, type Json, type JsonMap, mapValues } from '../../../support/values.js';
import type { Bundle, Outline, OutlineResource } from '../../contract/provider.js';
import { readVariable } from './parameters.js';
import { MODULE } from './syntax.js';

export function outline({ document }: Pick<Bundle, 'document'>): Outline {
  const { resource, data, ephemeral, module, output, ...rest } = document;
  const ofTypes = (prefix: string, types: Json | undefined): OutlineResource[] =>
    Object.entries(asMap(types)).flatMap(([type, blocks]) =>
      Object.entries(asMap(blocks)).map(([name, block]) => outlineResource(prefix + type, name, asMap(block))),
    );
  return {
    parameters: mapValues(asMap(rest.variable), (declaration) => readVariable(asMap(declaration))),
    resources: [
      ...ofTypes('', resource),
      ...ofTypes('data.', data),
      ...ofTypes('ephemeral.', ephemeral),
      ...ofTypes('', { [MODULE]: asMap(module) }),
    ],
    outputs: asMap(output),
    rest: { ...rest, variable: asMap(rest.variable) },
  };
}

/** A resource goes by its address. No schema says which types hold data, so none is marked. */
function outlineResource(type: string, name: string, { '//': document, ...body }: JsonMap): OutlineResource {
  if (body.depends_on !== undefined) body.depends_on = asList(body.depends_on).toSorted();
  const child = type === MODULE && isMap(document) && { child: outline({ document }) };
  return { id: `${type}.${name}`, type, body, stateful: false, ...child };
}
