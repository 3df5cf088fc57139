// The custom domains of APIs, with their mappings and DNS records.

import { asList, asMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import { attribute, type Draft, type DraftMap, isSet, pick, ref } from './drafts.js';
import { INHERITED, type Source } from './expansion.js';

const CLOUDFRONT_ZONE = 'Z2FDTNDATAQYW2';

export function expandRestDomain(source: Source, stage: string): void {
  const domain = asMap(source.properties.Domain);
  if (!isSet(domain)) return;
  const endpoint = source.expansion.read(domain.EndpointConfiguration) ?? 'REGIONAL';
  const version = endpoint === 'PRIVATE' ? 'V2' : '';
  const id = addDomain(source, `ApiGatewayDomainName${version}`, `AWS::ApiGateway::DomainName${version}`, {
    ...pick(
      domain,
      'SecurityPolicy EndpointAccessMode Policy MutualTlsAuthentication OwnershipVerificationCertificateArn',
    ),
    [endpoint === 'REGIONAL' ? 'RegionalCertificateArn' : 'CertificateArn']: domain.CertificateArn,
    EndpointConfiguration: { Types: [endpoint], IpAddressType: domain.IpAddressType },
  });
  if (typeof endpoint !== 'string') source.alsoNamed(`${source.id}.DomainNameV2`, id);
  addMappings(source, `AWS::ApiGateway::BasePathMapping${version}`, 'BasePathMapping', (path, letters) => ({
    [version ? 'DomainNameArn' : 'DomainName']: ref(id),
    RestApiId: ref(source.id),
    Stage: ref(stage),
    BasePath: domain.NormalizeBasePath === false ? path : (letters ?? path),
  }));
  if (version && domain.AccessAssociation) {
    const { VpcEndpointId } = asMap(domain.AccessAssociation);
    const association = {
      DomainNameArn: ref(id),
      AccessAssociationSourceType: 'VPCE',
      AccessAssociationSource: VpcEndpointId,
    };
    const name = 'DomainNameAccessAssociation';
    source.add(source.hashedId(name, [VpcEndpointId, id]), `AWS::ApiGateway::${name}`, association);
  }
  const records = asMap(domain.Route53);
  const edge = {
    HostedZoneId: CLOUDFRONT_ZONE,
    DNSName: records.DistributionDomainName ?? attribute(id, 'DistributionDomainName'),
  };
  const inVpc = pick(records, 'HostedZoneId=VpcEndpointHostedZoneId DNSName=VpcEndpointDomainName');
  addRecords(source, domain, version ? inVpc : endpoint === 'EDGE' ? edge : regionalTarget(id));
}

/** The domain of an HTTP or WebSocket API. */
export function expandV2Domain(source: Source, stage: string, Tags: Draft): void {
  const domain = asMap(source.properties.Domain);
  if (!isSet(domain)) return;
  const configuration = pick(domain, 'CertificateArn OwnershipVerificationCertificateArn SecurityPolicy');
  const id = addDomain(source, 'ApiGatewayDomainNameV2', 'AWS::ApiGatewayV2::DomainName', {
    MutualTlsAuthentication: domain.MutualTlsAuthentication,
    Tags,
    DomainNameConfigurations: [{ ...configuration, EndpointType: domain.EndpointConfiguration ?? 'REGIONAL' }],
  });
  addMappings(source, 'AWS::ApiGatewayV2::ApiMapping', 'ApiMapping', (path) => ({
    DomainName: ref(id),
    ApiId: ref(source.id),
    Stage: ref(stage),
    ApiMappingKey: typeof path === 'string' ? path.replace(/^\/+|\/+$/g, '') : path,
  }));
  addRecords(source, domain, regionalTarget(id));
}

function addDomain(source: Source, prefix: string, type: string, properties: DraftMap): string {
  const { DomainName } = asMap(source.properties.Domain);
  const id = source.add(source.hashedId(prefix, source.expansion.read(DomainName)), type, {
    DomainName,
    ...properties,
  });
  source.alsoNamed(`${source.id}.${type.split('::')[2]}`, id);
  return id;
}

/** One mapping for each base path, named after the path's letters and digits. */
function addMappings(
  source: Source,
  type: string,
  suffix: string,
  mapping: (path: Draft, letters?: string) => DraftMap,
): void {
  const { expansion, properties } = source;
  const written = expansion.read(asMap(properties.Domain).BasePath);
  const paths: (Json | undefined)[] = isSet(written)
    ? asList(written).map((path) => expansion.read(path))
    : [undefined];
  for (const path of paths) {
    const letters = typeof path === 'string' ? path.replace(/[^A-Za-z\d]/g, '') : undefined;
    const id = source.add(`${source.id}${letters ?? ''}${suffix}`, type, mapping(path, letters));
    if (path && letters === undefined) source.alsoNamed(`${source.id}*${suffix}`, id);
  }
}

function regionalTarget(id: string): DraftMap {
  return { HostedZoneId: attribute(id, 'RegionalHostedZoneId'), DNSName: attribute(id, 'RegionalDomainName') };
}

/** The domains of one hosted zone share a group of records, which has the attributes of the first. */
function addRecords(source: Source, { Route53, DomainName: Name }: JsonMap, target: DraftMap): void {
  if (!Route53) return;
  const { expansion } = source;
  const { HostedZoneId, HostedZoneName, IpV6, EvaluateTargetHealth, SeparateRecordSetGroup } = asMap(Route53);
  const zone = expansion.read(HostedZoneId ?? HostedZoneName);
  const id = source.hashedId('RecordSetGroup', SeparateRecordSetGroup ? [zone, expansion.read(Name)] : zone);
  const record = { Name, AliasTarget: { ...target, EvaluateTargetHealth }, ...pick(Route53, 'Region SetIdentifier') };
  const earlier = own(expansion.resources, id);
  const RecordSets = [
    ...asList(asMap(asMap(earlier).Properties).RecordSets),
    ...(IpV6 === true ? ['A', 'AAAA'] : ['A']).map((Type) => ({ ...record, Type })),
  ];
  const attributes = earlier ? pick(earlier, INHERITED) : {};
  source.add(id, 'AWS::Route53::RecordSetGroup', { HostedZoneId, HostedZoneName, RecordSets }, attributes);
}
