import { fold } from '../../../support/names.js';
import { asMap, isMap, type Json, type JsonMap, mapValues } from '../../../support/values.js';
import type { TemplateTree } from '../../contract/importer.js';
import { childOf, templatesIn } from '../model/templates.js';

/** Takes out the children that `print` embeds under `Properties.Stack`, at every depth. */
export function separateChildren(root: JsonMap): TemplateTree {
  const templates = [...templatesIn(root).values()];

  function separate(whole: JsonMap, ancestors: readonly JsonMap[], handed: JsonMap): TemplateTree {
    const children = new Map<string, TemplateTree & { path: string[] }>();
    const resources = mapValues(asMap(whole.Resources), (resource, id) => {
      const child = childOf(resource);
      if (!child) return resource;
      const { Properties, ...rest } = asMap(resource);
      // The original SparkleFormation prints a placeholder URL beside the child.
      const { Stack: _child, TemplateURL: _url, ...properties } = asMap(Properties);
      const tree = separate(child, [...ancestors, whole], asMap(properties.Parameters));
      children.set(id, { ...tree, path: ['Resources', id, 'Properties', 'Stack'] });
      return Object.keys(properties).length > 0 ? { ...asMap(resource), Properties: properties } : rest;
    });
    const document: JsonMap = children.size > 0 ? { ...whole, Resources: resources } : { ...whole };
    if (ancestors.length > 0 && isMap(whole.Parameters)) {
      const line = new Set([...ancestors, ...templatesIn(whole).values()]);
      const others = templates.filter((template) => !line.has(template));
      const sources = [...ancestors.map((each) => each.Parameters), ...others.map((each) => each.Outputs)];
      document.Parameters = keptUnwired(whole.Parameters, handed, sources);
    }
    return { whole, document, children };
  }
  return separate(root, [], {});
}

/** A printed template is already wired, so a parameter that it leaves open must not be filled by name now. */
function keptUnwired(parameters: JsonMap, handed: JsonMap, sources: readonly (Json | undefined)[]): JsonMap {
  const names = new Set(sources.flatMap((section) => Object.keys(asMap(section)).map(fold)));
  return mapValues(parameters, (declaration, name) =>
    isMap(declaration) && !Object.hasOwn(handed, name) && names.has(fold(name))
      ? { ...declaration, StackUnique: true }
      : declaration,
  );
}
