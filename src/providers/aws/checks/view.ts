import type { Value } from '../../../dsl/values/value.js';
import {
  asList,
  asMap,
  descend,
  dig,
  type Json,
  type JsonMap,
  mapValues,
  own,
  type Path,
} from '../../../support/values.js';
import type { Reference, StackView } from '../../contract/checks.js';
import type { Stack } from '../../contract/provider.js';
import { detached, SILENT } from '../../shared/check-helpers.js';
import { References } from '../emit/references.js';
import { ValueEmitter } from '../emit/values.js';
import type { Catalog } from '../model/catalog/spec.js';
import { hasTemplateMacro } from '../model/declared-names.js';
import { namesInSub } from '../model/sub.js';
import { declarations, logicalPath } from './paths.js';

export function viewOf(stack: Stack, document: JsonMap, catalog: Catalog): StackView {
  const children = new Map<string, StackView>();
  const Resources = mapValues(asMap(document.Resources), (resource, id) => {
    const child = stack.children.get(id);
    if (!child) return resource;
    const { Stack: inner, ...Properties } = asMap(asMap(resource).Properties);
    children.set(id, viewOf(child, asMap(inner), catalog));
    return { ...asMap(resource), Properties };
  });
  const template = children.size > 0 ? { ...document, Resources } : document;
  const outputs = Object.keys(asMap(template.Outputs));

  return {
    stack,
    children,
    template,
    resources: [...declarations(Resources, ['Resources'])].map(([path, body]) => ({
      name: path.at(-1) as string,
      type: typeof body.Type === 'string' ? body.Type : '',
      path: logicalPath(path, stack),
      body,
      properties: asMap(body.Properties),
    })),
    outputs: hasTemplateMacro(template) || outputs.some((name) => name.startsWith('Fn::')) ? undefined : outputs,
    references: () => referencesIn(template, stack),
    valueAt: (path) => dig(template, path),
    show(value: Value, path: Path): Json {
      const at = [...path];
      return new ValueEmitter(new References(detached(stack), stack.body, catalog, SILENT, at), at).value(value);
    },
  };
}

function referencesIn(template: JsonMap, stack: Stack): Reference[] {
  const resources = new Set([...declarations(asMap(template.Resources), [])].map(([path]) => path.at(-1)));
  const found: Reference[] = [];
  for (const [path, value] of descend(template)) {
    for (const [name, attribute] of namesAt(path, value)) {
      const isParameter = own(asMap(template.Parameters), name) !== undefined;
      if (!isParameter && !resources.has(name)) continue;
      found.push({
        from: logicalPath(path, stack),
        to: { section: isParameter ? 'Parameters' : 'Resources', name },
        output: /^Outputs\.([^$&]+)$/.exec(attribute ?? '')?.[1],
      });
    }
  }
  return [...found, ...stack.links.filter(({ to }) => to.section === 'Conditions')];
}

/** The names that the value at this path refers to, each with its attribute. */
function namesAt(path: Path, value: Json): [string, string?][] {
  const [head, second] = asList<Json>(value);
  switch (path.at(-1)) {
    case 'Ref':
      return typeof value === 'string' ? [[value]] : [];
    case 'Fn::GetAtt':
      if (typeof value === 'string') return [dotted(value)];
      return typeof head === 'string' ? [[head, typeof second === 'string' ? second : undefined]] : [];
    case 'Fn::Sub':
      return typeof head === 'string' ? namesInSub(head, asMap(second)).map(dotted) : [];
    case 'DependsOn':
      if (path.length !== 3 && path.at(-3) !== '2') return [];
      return asList<Json>(value).flatMap((name): [string][] => (typeof name === 'string' ? [[name]] : []));
    default:
      return [];
  }
}

function dotted(text: string): [string, string?] {
  const dot = text.indexOf('.');
  return dot < 0 ? [text] : [text.slice(0, dot), text.slice(dot + 1)];
}
