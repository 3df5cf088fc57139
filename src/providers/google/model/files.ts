import { toYaml } from '../../../files/print-yaml.js';
import { asList, asMap, type Json, type JsonMap } from '../../../support/values.js';
import { CONFIG_FILE, schemaFile } from './names.js';
import { toJinja } from './print-jinja.js';

/** The printed request's imports, by name. */
export function importsOf(document: JsonMap): Map<string, Json> {
  return new Map(asList(document.imports).map((item) => [String(asMap(item).name), asMap(item).content ?? null]));
}

export function configOf(document: JsonMap): JsonMap {
  return asMap(asMap(document.config).content);
}

/** The one resource of the configuration, which stands for the root template. Another tool's may have none. */
export function rootOf(config: JsonMap): JsonMap | undefined {
  const [first, second] = asList(config.resources).map((item) => asMap(item));
  return second === undefined && String(first?.type).endsWith('.jinja') ? first : undefined;
}

export function rootSchemaOf(document: JsonMap): JsonMap {
  return asMap(importsOf(document).get(schemaFile(String(rootOf(configOf(document))?.type))));
}

/** The configuration, with these values for the root's parameters in place of the defaults. */
export function withValues(config: JsonMap, values: Readonly<JsonMap>): JsonMap {
  const { properties: _, ...root } = rootOf(config) ?? {};
  if (root.type === undefined) return config;
  return { ...config, resources: [Object.keys(values).length > 0 ? { ...root, properties: values } : root] };
}

/** Only templates are rendered: the configuration and the schemas are plain YAML. */
export function deployableFiles(document: JsonMap): Record<string, string> {
  const imports = [...importsOf(document)].map(([name, content]) => [
    name,
    name.endsWith('.jinja') ? toJinja(asMap(content)) : toYaml(content),
  ]);
  return Object.fromEntries([[CONFIG_FILE, toYaml(configOf(document))], ...imports]);
}
