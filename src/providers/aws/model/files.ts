import { asMap, isMap, type JsonMap, mapValues } from '../../../support/values.js';
import { STACK_TYPE } from './keys.js';

/** CloudFormation's "1 MB". */
export const MAX_TEMPLATE_BYTES = 1_000_000;

/**
 * Replaces each embedded child with a `TemplateURL`, grandchildren first. `urlOf` gets the child with its own
 * children already replaced, and its path from the root.
 */
export function detachChildren(
  template: JsonMap,
  urlOf: (child: JsonMap, path: string[]) => string,
  path: readonly string[] = [],
): JsonMap {
  if (!isMap(template.Resources)) return template;
  const resources = mapValues(template.Resources, (resource, id) => {
    if (!isMap(resource) || resource.Type !== STACK_TYPE) return resource;
    const { Stack: child, ...properties } = asMap(resource.Properties);
    if (!isMap(child)) return resource;
    const TemplateURL = urlOf(detachChildren(child, urlOf, [...path, id]), [...path, id]);
    return { ...resource, Properties: { ...properties, TemplateURL } };
  });
  return { ...template, Resources: resources };
}

/** One file a stack, named by its path, with the relative URLs that `aws cloudformation package` follows. */
export function deployableFiles(name: string, document: JsonMap): Record<string, string> {
  const stem = name.replaceAll('/', '__');
  const text = (template: JsonMap): string => `${JSON.stringify(template, null, 2)}\n`;
  const children: [string, string][] = [];
  const taken = new Set<string>();
  const root = detachChildren(document, (child, path) => {
    const wanted = [stem, ...path.map((id) => id.replace(/\W/g, '_'))].join('-');
    let file = `${wanted}.json`;
    // Logical names may differ by case alone, and many disks do not.
    for (let number = 2; taken.has(file.toLowerCase()); number++) file = `${wanted}.${number}.json`;
    taken.add(file.toLowerCase());
    children.push([file, text(child)]);
    return file;
  });
  return Object.fromEntries([[`${stem}.json`, text(root)], ...children]);
}
