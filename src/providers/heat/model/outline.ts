import { asList, asMap, descend, isMap, type JsonMap, mapValues, own } from '../../../support/values.js';
import type { Bundle, Outline, OutlineResource } from '../../contract/templates.js';
import { holdsData } from './catalog.js';
import { attachmentsOf, childOf, resourcesOf } from './files.js';
import { readParameter } from './parameters.js';

export function outline(bundle: Bundle): Outline {
  const root = outlineOf(bundle.document);
  // Heat keeps the files of earlier deployments, so only those that are read count.
  const attachments = attachmentsOf(bundle);
  const files = [...descend(bundle.document)].flatMap(([path, name]) => {
    const text = path.at(-1) === 'get_file' ? own(attachments, String(name)) : undefined;
    return text === undefined ? [] : [[name, text]];
  });
  return files.length === 0 ? root : { ...root, rest: { ...root.rest, files: Object.fromEntries(files) } };
}

function outlineOf(document: JsonMap): Outline {
  const { resources: _resources, outputs, parameters, ...rest } = document;
  return {
    parameters: mapValues(asMap(parameters), (declaration) => readParameter(asMap(declaration))),
    resources: Object.entries(resourcesOf(document)).map(([id, resource]) => outlineResource(id, resource)),
    outputs: asMap(outputs),
    rest: { ...rest, parameters: asMap(parameters) },
  };
}

function outlineResource(id: string, resource: JsonMap): OutlineResource {
  const { stack: _child, ...body } = resource;
  if (body.depends_on !== undefined) body.depends_on = [...new Set(asList(body.depends_on))].sort();
  if (isMap(body.properties) && Object.keys(body.properties).length === 0) delete body.properties;
  const document = childOf(resource);
  const child = document && outlineOf(document);
  const stateful = child ? child.resources.some((each) => each.stateful) : holdsData(resource);
  return { id, type: String(resource.type), body, stateful, ...(child && { child }) };
}
