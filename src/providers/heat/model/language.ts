import { Memo } from '../../../support/memo.js';
import { asList, asMap, isMap, type Json, type JsonMap, mapValues, own } from '../../../support/values.js';
import { asChoice, computed, placeholder, resolvedText, SECRET, unresolvedCall } from '../../../values/marks.js';
import type { Change } from '../../contract/changes.js';
import type { AccessRule, Environment, EvaluatedStack, Language } from '../../contract/language.js';
import type { Outline } from '../../contract/templates.js';
import { pathOf, splitPath } from '../../neutral/stack-paths.js';
import { holdsData } from './catalog.js';
import { literals } from './literals.js';
import { outline } from './outline.js';
import { joined, Scope, Sources } from './resolve.js';
import { callIn } from './syntax.js';

export const language: Language = {
  outline,
  ...literals,
  evaluate: resolver,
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

function resolver({ parameters, resources, outputs, rest }: Outline, context: Environment): EvaluatedStack {
  const scope = new Scope({
    document: { ...rest, outputs },
    attachments: mapValues(asMap(rest.files), String),
    parameters: mapValues(parameters, (_, name) => context.parameter(name)),
  });
  const held = new Memo<Json>();

  function withPlaceholders(value: Json): Json {
    if (Array.isArray(value)) return value.map(withPlaceholders);
    if (!isMap(value)) return value;
    const [name, written] = callIn(value) ?? [];
    if (name === undefined) return mapValues(value, withPlaceholders);
    const resolved = withPlaceholders(written ?? null);
    const args = asList(resolved);
    if (name === 'if') return unresolvedCall(name, [asChoice(resolvedText(args[0])), ...args.slice(1)]);
    // The parent's resource cannot be seen from here, and may hold one of the parent's secrets.
    if (name === 'resource_facade' && context.secretsAt?.(splitPath(context.path)[0]).length)
      return computed(name, [resolved, SECRET]);
    if (name !== 'get_resource' && name !== 'get_attr') return joined(name, resolved) ?? unresolvedCall(name, args);
    const [, id = '', ...keys] = args.map(resolvedText);
    const child = resources.find((each) => each.id === id && each.child);
    const output = child && keys[0] !== undefined ? context.childOutput(child, keys[0]) : undefined;
    if (output !== undefined) return keys.length > 1 ? unresolvedCall(name, [output, ...keys.slice(1)]) : output;
    const path = pathOf(context.path, id);
    const label = [path, ...keys].join('.');
    const holder = resources.find((each) => each.id === id && each.type === 'OS::Heat::Value');
    if (!holder || name === 'get_resource') return placeholder(label, path);
    return computed(label, [
      placeholder(label, path),
      held.get(id, null, () => resolve(holder.body.properties) ?? null),
    ]);
  }

  const resolve = (value: Json | undefined): Json | undefined => {
    const resolved = scope.resolve(value, new Sources());
    return resolved === undefined ? undefined : withPlaceholders(resolved);
  };
  return {
    resources: () =>
      resources
        .filter(({ body }) => scope.condition(body.condition, new Sources()) !== false)
        .map((source) => ({ id: source.id, type: source.type, body: asMap(resolve(source.body)), source })),
    output: (name) => withPlaceholders(scope.output(name, new Sources())),
    argument: ({ body }, name) => resolve(own(asMap(body.properties), name)),
  };
}

/** The ingress that security groups allow, and the roles that Keystone grants. */
function accessRules(type: string, body: JsonMap, name: string): AccessRule[] {
  const properties = asMap(body.properties);
  if (type.startsWith('OS::Keystone::')) {
    return asList(properties.roles).map((each) => ({
      principal: resolvedText(properties.user ?? properties.group ?? name),
      verb: 'has the role',
      action: resolvedText(asMap(each).role ?? each),
      resource: resolvedText(asMap(each).project ?? asMap(each).domain),
    }));
  }
  if (!/^OS::Neutron::SecurityGroup(Rule)?$/.test(type)) return [];
  const rules = type.endsWith('Rule') ? [properties] : asList(properties.rules).map((rule) => asMap(rule));
  return rules
    .filter(({ direction }) => direction !== 'egress')
    .map((rule) => {
      const ports = [...new Set([rule.port_range_min, rule.port_range_max].map(resolvedText))].join('-');
      const group =
        rule.remote_group ?? rule.remote_group_id ?? (rule.remote_mode === 'remote_group_id' ? name : undefined);
      return {
        principal: resolvedText(group ?? rule.remote_ip_prefix ?? (rule.ethertype === 'IPv6' ? '::/0' : '0.0.0.0/0')),
        verb: 'may reach',
        action: `${resolvedText(rule.protocol ?? 'all protocols')} ${ports}`.trim(),
        resource: resolvedText(properties.security_group ?? name),
      };
    });
}
