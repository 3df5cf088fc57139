import type { Value } from '../../../dsl/values/value.js';
import { asMap, dig, type Json, type JsonMap, mapValues, own, type Path } from '../../../support/values.js';
import type { Reference, StackView } from '../../contract/checks.js';
import type { Stack } from '../../contract/templates.js';
import { detached, SILENT } from '../../shared/check-helpers.js';
import { References } from '../emit/references.js';
import { ValueEmitter } from '../emit/values.js';
import type { Catalog } from '../model/catalog/spec.js';
import { hasTemplateMacro } from '../model/declared-names.js';
import { targetOf } from '../model/references.js';
import { declarations, logicalPath } from './paths.js';
import { namesResource, nameUses } from './rules/references.js';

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
    resources: declarations(Resources, ['Resources']).map(([path, body]) => ({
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
  const resources = new Set(declarations(asMap(template.Resources), []).map(([path]) => path.at(-1)));
  const found = nameUses(template).flatMap(({ path, form, name: dotted }): Reference[] => {
    const name = targetOf(dotted);
    const isParameter = own(asMap(template.Parameters), name) !== undefined;
    if (!namesResource(form) || (!isParameter && !resources.has(name))) return [];
    // A dependency is shown at its list, and not at its item.
    const from = logicalPath(form === 'DependsOn' ? path.slice(0, path.lastIndexOf(form) + 1) : path, stack);
    const output = /^[^.]*\.Outputs\.([^$&]+)$/.exec(dotted)?.[1];
    return [{ from, to: { section: isParameter ? 'Parameters' : 'Resources', name }, output }];
  });
  return [...found, ...stack.links.filter(({ to }) => to.section === 'Conditions')];
}
