import { asList, asMap, type JsonMap, mapValues, own, put } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Emitted, Stack } from '../../contract/templates.js';
import { filesOf } from '../model/files.js';
import type { Catalog } from '../model/schema.js';
import { MODULE } from '../model/syntax.js';
import { importsOf } from './imports.js';
import { Module } from './module.js';
import { missingRequirements } from './requirements.js';
import { markSensitive } from './sensitive.js';

export interface EmittedModules extends Emitted {
  readonly module: Module;
}

export function emit(root: Stack, context: EmitContext, catalog: Catalog): EmittedModules {
  const module = new Module(root, context, catalog);
  markSensitive(module);
  const imports = importsOf(module);
  if (imports.length > 0) module.logical.import = [...asList(module.logical.import), ...imports];
  const document = documentOf(module);
  return {
    module,
    document,
    get logical(): JsonMap {
      return logicalOf(module);
    },
    get files(): Record<string, string> {
      return filesOf(document);
    },
  };
}

function logicalOf({ logical, children }: Module): JsonMap {
  const withChild = mapValues(asMap(logical.resources), (resource, name) => {
    const child = children.get(name);
    return child ? { ...asMap(resource), stack: logicalOf(child) } : resource;
  });
  return children.size > 0 ? { ...logical, resources: withChild } : logical;
}

/** Names may differ by case alone, and on many disks folders cannot. */
function folderOf({ children }: Module, name: string): string {
  const position = [...children.keys()].filter((each) => each.toLowerCase() === name.toLowerCase()).indexOf(name);
  return position === 0 ? name : `${name}.${position + 1}`;
}

/** The content of `main.tf.json`, where a module call also holds its child. */
function documentOf(module: Module): JsonMap {
  const { description, terraform, provider, parameters, locals, resources, outputs, ...rest } = module.logical;
  const { data, module: calls, ...others } = structuredClone(rest);
  const sections = {
    '//': description,
    terraform,
    provider,
    variable: parameters,
    locals,
    data,
    resource: {},
    module: calls,
  };
  const document = { ...sections, ...others, output: outputs } as JsonMap;
  for (const [name, resource] of Object.entries(asMap(resources))) {
    const { type = '', properties, ...meta } = asMap(resource);
    const child = module.children.get(name);
    const source = child && { source: `./${folderOf(module, name)}` };
    const block: JsonMap = { ...source, ...asMap(properties), ...meta, ...source };
    if (meta.depends_on)
      block.depends_on = [...new Set([...asList(asMap(properties).depends_on), ...asList(meta.depends_on)])];
    if (child) block['//'] = documentOf(child);
    const labels = String(type).split('.');
    const section = type === MODULE || labels.length > 1 ? [] : ['resource'];
    put([...section, ...labels].reduce(opened, document), name, block);
  }
  const required = missingRequirements(module);
  if (Object.keys(required).length > 0 && !Array.isArray(terraform)) {
    const { required_providers: declared } = asMap(terraform);
    document.terraform = { ...asMap(terraform), required_providers: { ...asMap(declared), ...required } };
  }
  // Terraform refuses a section that is empty.
  return Object.fromEntries(Object.entries(document).filter(([, section]) => Object.keys(section ?? {}).length > 0));
}

function opened(holder: JsonMap, key: string): JsonMap {
  put(holder, key, asMap(own(holder, key)));
  return holder[key] as JsonMap;
}
