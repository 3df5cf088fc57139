import { asList, asMap, isMap, type Json, type JsonMap, mapValues, own } from '../../../support/values.js';
import type { Bundle, Outline, OutlineResource } from '../../contract/templates.js';
import type { Catalog } from './catalog/spec.js';
import { readParameter } from './parameters.js';
import { childOf, withoutChild } from './templates.js';

/** A template in a form fit to compare. The stack policy, which is set apart from it, is `rest.StackPolicy`. */
export function outline(bundle: Bundle, catalog: Catalog): Outline {
  return outlineOf(bundle.document, [], asMap(bundle.settings?.stackPolicies), catalog);
}

function outlineOf(template: JsonMap, path: readonly string[], policies: JsonMap, catalog: Catalog): Outline {
  const { Resources, Outputs, ...rest } = template;
  const policy = own(policies, path.join('/'));
  const resources: OutlineResource[] = [];
  for (const [id, resource] of Object.entries(asMap(Resources))) {
    // A loop or an include stands among the resources without being one.
    if (id.startsWith('Fn::') || !isMap(resource)) {
      resources.push({ id, type: id.split('::', 2).join('::'), body: { Arguments: resource }, stateful: false });
      continue;
    }
    const type = typeof resource.Type === 'string' ? resource.Type : '';
    const child = childOf(resource);
    resources.push({
      id,
      type,
      body: comparable(resource),
      stateful: catalog.spec(type)?.stateful === true,
      ...(child && { child: outlineOf(child, [...path, id], policies, catalog) }),
    });
  }
  return {
    parameters: mapValues(asMap(template.Parameters), (declaration) => readParameter(asMap(declaration))),
    resources: resources.map((each) => (holdsData(each.child) ? { ...each, stateful: true } : each)),
    outputs: asMap(Outputs),
    rest: policy === undefined ? rest : { ...rest, StackPolicy: policy },
  };
}

function holdsData(child: Outline | undefined): boolean {
  return child?.resources.some((resource) => resource.stateful) ?? false;
}

function comparable(resource: JsonMap): JsonMap {
  const { DependsOn, ...body } = withoutChild(resource);
  const dependencies = [...new Set<Json>(asList(DependsOn))].sort();
  if (dependencies.length > 0) body.DependsOn = dependencies;
  if (isMap(body.Properties) && Object.keys(body.Properties).length === 0) delete body.Properties;
  return body;
}
