import { asList, asMap, isMap, type Json, type JsonMap, mapValues } from '../../../support/values.js';
import type { Bundle, Outline, OutlineResource } from '../../contract/templates.js';
import { readVariable } from './parameters.js';
import { holdsData } from './stateful.js';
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

/** A resource or a module goes by its logical name, and a data source by its address. */
function outlineResource(type: string, name: string, { '//': document, ...body }: JsonMap): OutlineResource {
  if (body.depends_on !== undefined) body.depends_on = asList(body.depends_on).toSorted();
  const child = type === MODULE && isMap(document) ? outline({ document }) : undefined;
  const stateful = child?.resources.some((resource) => resource.stateful) ?? holdsData(type);
  const address = `${type}.${name}`;
  return { id: type.includes('.') ? address : name, address, type, body, stateful, ...(child && { child }) };
}
