import { asList, asMap, type JsonMap } from '../../../support/values.js';
import { resolvedText } from '../../../values/marks.js';
import type { AccessRule } from '../../contract/language.js';

/** The ingress that security groups allow, and the roles that Keystone grants. */
export function accessRules(type: string, body: JsonMap, name: string): AccessRule[] {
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
