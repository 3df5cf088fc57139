import { asList, asMap, isMap, type Json, type JsonMap, mapValues } from '../../../support/values.js';
import type { Bundle, Outline, OutlineResource } from '../../contract/templates.js';
import { configOf, importsOf, rootOf } from './files.js';
import { STACK_TYPE, schemaFile, stackId } from './names.js';
import { readParameter } from './parameters.js';
import { soleTag } from './text.js';
import { isStateful } from './type-table.js';

/** A deployment in a form fit to compare. Resources go by their names in it, as plans and events do. */
export function outline({ document }: Bundle): Outline {
  const imports = importsOf(document);
  const config = configOf(document);
  const root = rootOf(config);
  return root ? outlineOfFile(String(root.type), imports, []) : outlineOf(config, {}, imports, []);
}

type Imports = ReadonlyMap<string, Json>;

function outlineOfFile(file: string, imports: Imports, above: readonly string[]): Outline {
  const content = imports.get(file) ?? null;
  // Another tool's template is known only as text.
  const template = isMap(content) && !above.includes(file) ? content : { source: content };
  return outlineOf(template, asMap(imports.get(schemaFile(file))), imports, [...above, file]);
}

function outlineOf(template: JsonMap, schema: JsonMap, imports: Imports, above: readonly string[]): Outline {
  const { resources, outputs, ...rest } = template;
  const { properties = {}, info, outputs: outputNotes } = schema;
  const { title: _, ...about } = asMap(info);
  const items = asList(resources);
  const statements = items.flatMap((item, index) => (isMap(item) ? [] : [{ index, statement: item }]));

  const outlined = (resource: JsonMap): OutlineResource => {
    const { name, ...body } = comparable(resource);
    const type = String(resource.type ?? resource.action ?? '');
    if (!imports.has(type)) return { id: String(name), type, body, stateful: isStateful(type) };
    const child = outlineOfFile(type, imports, above);
    const stateful = child.resources.some((each) => each.stateful);
    return { id: stackId(String(name)), type: STACK_TYPE, body: { ...body, type: STACK_TYPE }, stateful, child };
  };
  return {
    parameters: mapValues(asMap(properties), (declaration) => readParameter(asMap(declaration))),
    resources: items.filter((item) => isMap(item)).map(outlined),
    outputs: Object.fromEntries(
      asList(outputs).map((output) => {
        const { name, ...value } = asMap(output);
        return [String(name), { ...value, ...asMap(asMap(outputNotes)[String(name)]) }];
      }),
    ),
    rest: { ...rest, ...about, parameters: properties, ...(statements.length > 0 && { statements }) },
  };
}

/** A resource whose dependencies are a sorted list, and which has no empty properties. */
export function comparable(resource: JsonMap): JsonMap {
  const body = { ...resource };
  const metadata = asMap(resource.metadata);
  // Among Jinja's statements, the order counts.
  if (metadata.dependsOn !== undefined && !asList(metadata.dependsOn).some((name) => soleTag(name, 'statement'))) {
    body.metadata = { ...metadata, dependsOn: [...new Set(asList(metadata.dependsOn))].sort() };
  }
  if (isMap(body.properties) && Object.keys(body.properties).length === 0) delete body.properties;
  return body;
}
