import { asMap, type Json, type JsonMap } from '../../../../support/values.js';
import { resolvedText } from '../../../../values/marks.js';
import type { AccessRule } from '../../../contract/language.js';
import { rulesOfEach } from './branches.js';

const PROTOCOLS: Readonly<Record<string, string>> = { '1': 'icmp', '6': 'tcp', '17': 'udp', '58': 'icmpv6' };
const PEER =
  /^(CidrIp|CidrIpv6|(Ipv6)?CidrBlock|(Source|Destination)(PrefixListId|SecurityGroupId|SecurityGroupName))$/;

/** The rules of a security group, or of a resource that adds one rule to a group. */
export function securityGroupRules(type: string, properties: JsonMap, name: string): AccessRule[] {
  const group = resolvedText(properties.GroupId ?? properties.GroupName);
  if (type === 'AWS::EC2::SecurityGroupIngress') return [ingress(properties, group)];
  if (type === 'AWS::EC2::SecurityGroupEgress') return [egress(properties, group)];
  if (type !== 'AWS::EC2::SecurityGroup') return [];
  const outgoing = rulesOfEach(properties.SecurityGroupEgress, (rule) => [egress(rule, name)]);
  return [
    ...rulesOfEach(properties.SecurityGroupIngress, (rule) => [ingress(rule, name)]),
    ...outgoing,
    // A group allows all outgoing traffic until it has a rule of its own.
    ...(outgoing.length > 0
      ? [{ principal: name, verb: 'has', action: 'limits on outgoing traffic', denies: true }]
      : []),
  ];
}

export function networkAclRules(entry: JsonMap): AccessRule[] {
  const { NetworkAclId, RuleNumber, RuleAction, Egress, Protocol = null, PortRange } = entry;
  const { From: FromPort = null, To: ToPort = null } = asMap(PortRange);
  const ports = { IpProtocol: Protocol, ...(PortRange !== undefined && { FromPort, ToPort }) };
  const rule = (resolvedText(Egress) === 'true' ? egress : ingress)({ ...entry, ...ports }, resolvedText(NetworkAclId));
  const denial = resolvedText(RuleAction).toLowerCase() === 'deny' && { verb: 'is kept from', denies: true };
  return [{ ...rule, ...denial, condition: `(rule ${resolvedText(RuleNumber)})` }];
}

function ingress(rule: Json, group: string): AccessRule {
  return { principal: peerOf(asMap(rule)), verb: 'may reach', action: portsOf(asMap(rule)), resource: group };
}

function egress(rule: Json, group: string): AccessRule {
  return { principal: group, verb: 'may reach', action: portsOf(asMap(rule)), resource: peerOf(asMap(rule)) };
}

/** A rule names several peers where conditions that only the cloud decides choose between them. */
function peerOf(rule: JsonMap): string {
  const peers = Object.entries(rule).flatMap(([key, value]) => (PEER.test(key) ? resolvedText(value) : []));
  const owner =
    rule.SourceSecurityGroupOwnerId === undefined ? '' : ` of ${resolvedText(rule.SourceSecurityGroupOwnerId)}`;
  const named = peers.map((peer) => (peer === '0.0.0.0/0' || peer === '::/0' ? `anyone (${peer})` : peer));
  return (named.join(' or ') || 'an unknown address') + owner;
}

function portsOf({ IpProtocol, FromPort, ToPort }: JsonMap): string {
  const [written = '', from, to] = [IpProtocol, FromPort, ToPort].map(resolvedText);
  const protocol = PROTOCOLS[written] ?? (/^[a-z]+$/i.test(written) ? written.toLowerCase() : written);
  if (written === '-1') return 'every port';
  if (!from || from === '-1') return `all of ${protocol}`;
  if (protocol.startsWith('icmp')) return `${protocol} type ${from}${to && to !== '-1' ? ` code ${to}` : ''}`;
  return from === to || !to ? `${protocol} port ${from}` : `${protocol} ports ${from}-${to}`;
}
