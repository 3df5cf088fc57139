import { asList, asMap, type Json, type JsonMap } from '../../../support/values.js';
import { resolvedText } from '../../../values/marks.js';
import type { AccessRule } from '../../contract/language.js';

const texts = (...values: (Json | undefined)[]): string[] => values.flatMap((value) => asList(value).map(resolvedText));

/** The access that a resource gives or denies: IAM bindings, access lists, and firewall rules. */
export function accessRules(type: string, body: JsonMap, name: string): AccessRule[] {
  const properties = asMap(body.properties);
  const target = resolvedText(properties.resource ?? properties.bucket ?? name);
  const bindings = [
    ...asList(asMap(asMap(body.accessControl).gcpIamPolicy).bindings),
    ...asList(asMap(properties.policy).bindings),
    ...asList(asMap(properties.gcpIamPolicyPatch).add),
    ...asList(properties.acl),
    ...asList(properties.defaultObjectAcl),
    ...asList(properties.access).map(datasetBinding),
    properties,
  ];
  const predefined = texts(properties.predefinedAcl, properties.predefinedDefaultObjectAcl);
  return [
    ...bindings.flatMap((binding) => roleRules(asMap(binding), target)),
    ...predefined.map((action) => ({ principal: name, verb: 'has the ACL', action })),
    ...asList(asMap(asMap(properties.settings).ipConfiguration).authorizedNetworks).map((network) => ({
      principal: resolvedText(asMap(network).value ?? network),
      verb: 'may reach',
      action: name,
    })),
    ...(/firewalls?$/.test(type) ? firewallRules(properties, name) : []),
  ];
}

/** An entry of a BigQuery dataset's access list names its member by one of many keys. */
function datasetBinding(entry: Json): JsonMap {
  const { role, condition, ...member } = asMap(entry);
  return { role: role ?? 'READER', members: Object.values(member), ...(condition !== undefined && { condition }) };
}

function roleRules({ role, members, member, entity, condition }: JsonMap, resource: string): AccessRule[] {
  if (role === undefined) return [];
  return texts(members, member, entity).map((principal) => ({
    principal,
    verb: 'has the role',
    action: resolvedText(role),
    resource,
    condition: condition === undefined ? undefined : `if ${resolvedText(asMap(condition).expression)}`,
  }));
}

function firewallRules(properties: JsonMap, name: string): AccessRule[] {
  if (properties.disabled === true) return [];
  const { sourceRanges, sourceTags, sourceServiceAccounts, targetTags, targetServiceAccounts } = properties;
  const targets = texts(targetTags, targetServiceAccounts).join(', ') || 'every instance';
  const isEgress = properties.direction === 'EGRESS';
  const named = isEgress ? texts(properties.destinationRanges) : texts(sourceRanges, sourceTags, sourceServiceAccounts);
  const peers = (named.length > 0 ? named : ['0.0.0.0/0']).map((peer) =>
    peer.replace(/^0\.0\.0\.0\/0$/, 'anyone ($&)'),
  );
  return (['allowed', 'denied'] as const).flatMap((key) =>
    asList(properties[key]).flatMap((entry) => {
      const { IPProtocol = entry, ports = ['*'] } = asMap(entry);
      return peers.flatMap((peer) =>
        texts(ports).map((port) => ({
          principal: isEgress ? targets : peer,
          verb: key === 'denied' ? 'is kept from' : 'may reach',
          action: `${resolvedText(IPProtocol)} port ${port}`,
          resource: isEgress ? peer : targets,
          condition: `(in ${name})`,
          denies: key === 'denied',
        })),
      );
    }),
  );
}
