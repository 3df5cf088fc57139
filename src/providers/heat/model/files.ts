// A document is a HOT template in which each stack resource also holds its child, under the key `stack`.

import { toYaml } from '../../../files/print-yaml.js';
import { asMap, isMap, type JsonMap, mapValues } from '../../../support/values.js';
import type { Bundle } from '../../contract/templates.js';

export function resourcesOf(document: JsonMap | undefined): Record<string, JsonMap> {
  return mapValues(asMap(document?.resources), (resource) => asMap(resource));
}

export function childOf(resource: JsonMap | undefined): JsonMap | undefined {
  return isMap(resource?.stack) ? resource.stack : undefined;
}

/** A template as Heat takes it. */
export function withoutChildren(document: JsonMap): JsonMap {
  if (!isMap(document.resources)) return document;
  const resources = mapValues(document.resources, (resource) => {
    const { stack: _child, ...rest } = asMap(resource);
    return childOf(asMap(resource)) ? rest : resource;
  });
  return { ...document, resources };
}

/** The files that travel with a bundle and are not its children, such as those that `get_file` reads. */
export function attachmentsOf({ settings }: Pick<Bundle, 'settings'>): Record<string, string> {
  return mapValues(asMap(settings?.files), String);
}

/** One file for each stack, the root's first, and then the attachments. */
export function deployableFiles(name: string, bundle: Omit<Bundle, 'files'>): Record<string, string> {
  const files = (file: string, document: JsonMap): [string, string][] => [
    [file, toYaml(withoutChildren(document))],
    ...Object.values(resourcesOf(document)).flatMap((resource) => {
      const child = childOf(resource);
      return child ? files(String(resource.type), child) : [];
    }),
  ];
  return { ...Object.fromEntries(files(name, bundle.document)), ...attachmentsOf(bundle) };
}
