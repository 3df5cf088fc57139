import { Memo } from '../../../support/memo.js';
import { asList, asMap, isMap, type Json, type JsonMap, mapValues, own } from '../../../support/values.js';
import { asChoice, computed, placeholder, resolvedText, SECRET, unresolvedCall } from '../../../values/marks.js';
import type { Change } from '../../contract/changes.js';
import type { Environment, EvaluatedStack, Language } from '../../contract/language.js';
import type { Outline } from '../../contract/templates.js';
import { pathOf, splitPath } from '../../neutral/stack-paths.js';
import { accessRules } from './access.js';
import { holdsData } from './catalog.js';
import { literals } from './literals.js';
import { outline } from './outline.js';
import { joined, Scope } from './resolve.js';
import { callIn } from './syntax.js';

export const language: Language = {
  outline,
  ...literals,
  evaluate,
  holdsData: (type) => holdsData({ type }),
  disposal: (_type, body) => disposalOf(body),
  accessRules,
  isReference: (path) => path.some((key) => /^get_(param|resource|attr)$/.test(key)),
};

/** What becomes of a resource that is removed or replaced, given its resolved definition. */
export function disposalOf({
  external_id: external,
  deletion_policy: policy,
}: JsonMap): NonNullable<Change['disposal']> {
  if (external !== undefined) return 'retain';
  return (['retain', 'snapshot'] as const).find((each) => each === String(policy).toLowerCase()) ?? 'delete';
}

function evaluate({ parameters, resources, outputs, rest }: Outline, environment: Environment): EvaluatedStack {
  const scope = new Scope({
    document: { ...rest, outputs },
    attachments: mapValues(asMap(rest.files), String),
    parameters: mapValues(parameters, (_, name) => environment.parameter(name)),
  });
  const held = new Memo<Json>();

  function withMarks(value: Json): Json {
    if (Array.isArray(value)) return value.map(withMarks);
    if (!isMap(value)) return value;
    const [name, written] = callIn(value) ?? [];
    if (name === undefined) return mapValues(value, withMarks);
    const resolved = withMarks(written ?? null);
    const args = asList(resolved);
    if (name === 'if') return unresolvedCall(name, [asChoice(resolvedText(args[0])), ...args.slice(1)]);
    // The parent's resource cannot be seen from here, and may hold one of the parent's secrets.
    if (name === 'resource_facade' && environment.secretsAt?.(splitPath(environment.path)[0]).length)
      return computed(name, [resolved, SECRET]);
    if (name !== 'get_resource' && name !== 'get_attr') return joined(name, resolved) ?? unresolvedCall(name, args);
    const [, id = '', ...keys] = args.map(resolvedText);
    const child = resources.find((each) => each.id === id && each.child);
    const output = child && keys[0] !== undefined ? environment.childOutput(child, keys[0]) : undefined;
    if (output !== undefined) return keys.length > 1 ? unresolvedCall(name, [output, ...keys.slice(1)]) : output;
    const path = pathOf(environment.path, id);
    const label = [path, ...keys].join('.');
    const holder = resources.find((each) => each.id === id && each.type === 'OS::Heat::Value');
    if (!holder || name === 'get_resource') return placeholder(label, path);
    return computed(label, [
      placeholder(label, path),
      held.get(id, null, () => resolve(holder.body.properties) ?? null),
    ]);
  }

  const resolve = (value: Json | undefined): Json | undefined => {
    const resolved = scope.resolve(value);
    return resolved === undefined ? undefined : withMarks(resolved);
  };
  return {
    resources: () =>
      resources
        .filter(({ body }) => scope.condition(body.condition) !== false)
        .map((source) => ({ id: source.id, type: source.type, body: asMap(resolve(source.body)), source })),
    output: (name) => withMarks(scope.output(name)),
    argument: ({ body }, name) => resolve(own(asMap(body.properties), name)),
  };
}
