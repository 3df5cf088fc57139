// Evaluates one template for plans. The rehearsal renders and fills in references by the same means, with made-up resources.

import { Memo } from '../../../../support/memo.js';
import { asList, asMap, isMap, type Json, mapValues, own } from '../../../../support/values.js';
import {
  computed,
  identityOf,
  LOOKED_UP,
  placeholder,
  readableText,
  resolvedText,
  SECRET,
} from '../../../../values/marks.js';
import type { Environment, EvaluatedResource, EvaluatedStack } from '../../../contract/language.js';
import type { Outline, OutlineResource } from '../../../contract/templates.js';
import { nestedIn, pathOf } from '../../../neutral/stack-paths.js';
import { ENVIRONMENT, isPlain, readsOf, tagsIn } from '../jinja-code.js';
import { stackId } from '../names.js';
import { fillReferences, IDENTITY_ATTRIBUTE, referencesIn, stepsOf, valueAt } from './references.js';
import { renderWithUnknowns } from './unknowns.js';

export function evaluate(outline: Outline, environment: Environment): EvaluatedStack {
  const { resources, outputs } = rendered(outline, environment);
  const byId = new Map(resources.map((resource) => [resource.id, resource]));
  const values = new Memo<Json>();
  const fill = (value: Json): Json => fillReferences(value, follow);

  function follow(name: string, attribute: string): Json {
    const nested = byId.get(stackId(readableText(name)));
    const {
      id = readableText(name),
      body,
      source,
    } = (nested?.source.child ? nested : byId.get(readableText(name))) ?? {};
    const path = pathOf(environment.path, id);
    const label = `${path}.${attribute}`;
    const [key = '', ...deeper] = stepsOf(attribute);
    return values.get(label, placeholder(label, path), () => {
      const output = source?.child && environment.childOutput({ ...source, id }, key);
      if (output !== undefined) return valueAt(output, deeper, () => computed(label, [output, attribute]));
      // An attribute that mirrors a property changes with it. The service may give it in another form, such as a URL.
      const property = own(asMap(body?.properties), key);
      if (property !== undefined) return computed(label, [identityOf(label, path), fill(property)]);
      return IDENTITY_ATTRIBUTE.test(key) ? identityOf(label, path) : placeholder(label, path);
    });
  }

  return {
    resources: () => resources.map((resource) => ({ ...resource, body: asMap(fill(resource.body)) })),
    output: (name) => (Object.hasOwn(outputs, name) ? fill(outputs[name] ?? null) : undefined),
    argument({ id: written, body, child }, name, id = written) {
      const { body: given = {} } = byId.get(id) ?? resources.find(({ source }) => source.body === body) ?? {};
      const value = own(asMap(given.properties), name);
      // A child's Jinja sees a reference as its text, and not as what it stands for.
      const isMisread = referencesIn(value).length > 0 && computesWithParameters(child);
      return value === undefined ? value : isMisread ? computed(name, fill(value)) : fill(value);
    },
  };
}

/** A template once Jinja has run, with each resource traced to the entry that it comes from. */
function rendered(
  outline: Outline,
  environment: Environment,
): { resources: EvaluatedResource[]; outputs: Record<string, Json> } {
  const items: Json[] = outline.resources.map(({ id, body }, index) => ({ index, id, body }));
  for (const { index, statement = null } of asList(outline.rest.statements).map((each) => asMap(each))) {
    items.splice(Number(index), 0, statement);
  }
  const content = { resources: items, outputs: mapValues(outline.outputs, (output) => asMap(output).value ?? null) };
  const properties = mapValues(outline.parameters, ({ secret }, name) =>
    secret ? SECRET : environment.parameter(name),
  );
  const env = Object.fromEntries(
    ENVIRONMENT.map((name) => [name, placeholder(`env["${name}"]`, ...(name === 'current_time' ? [LOOKED_UP] : []))]),
  );
  const result = renderWithUnknowns(content, { properties, env });
  const resources = asList(result.resources ?? []).flatMap((item) => {
    const { index, id, body } = asMap(item);
    const entry = outline.resources[Number(index)];
    if (!entry || !isMap(body)) return [];
    const type = readableText(resolvedText(body.type ?? body.action));
    return { id: readableText(resolvedText(id)), type, body, source: entry };
  });
  return { resources, outputs: asMap(result.outputs) };
}

function computesWithParameters(child: OutlineResource['child']): boolean {
  const written = [...nestedIn(child).values()].map(({ resources, outputs, rest }) => [
    resources.map(({ id, body }) => [id, body]),
    outputs,
    rest,
  ]);
  return tagsIn(written).some(
    ({ tag }) => !isPlain(tag) && readsOf(tag.code).some(({ holder }) => holder === 'properties'),
  );
}
