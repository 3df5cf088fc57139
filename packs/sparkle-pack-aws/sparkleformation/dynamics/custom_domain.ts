import type { Builder, TextValue } from 'sparkleformation';
import { checkConfig } from './shared.js';

export interface Domain {
  /** Such as `shop.example.com`. */
  name: TextValue;
  /** The Route 53 zone that gets its records. Without one, point the name at the result's `dnsName` yourself. */
  hostedZoneId?: TextValue;
  /** If absent, a certificate is made, and validated through the zone. */
  certificateArn?: TextValue;
}

export function certificateFor(t: Builder, name: string, domain: Domain): TextValue {
  checkConfig(domain, ['name'], ['hostedZoneId', 'certificateArn'], 'the domain');
  const { name: domainName, hostedZoneId, certificateArn } = domain;
  if (certificateArn !== undefined) return certificateArn;
  if (hostedZoneId === undefined) throw new Error('the domain needs a certificateArn, or a hostedZoneId to make one');
  const domainValidationOptions = [{ domainName, hostedZoneId }];
  return t.ref(
    t.dynamic('certificate_manager_certificate', name, {
      domainName,
      validationMethod: 'DNS',
      domainValidationOptions,
    }),
  );
}

/** Points the domain at a name of AWS's, if it has a zone. */
export function addAlias(
  t: Builder,
  name: string,
  { name: domainName, hostedZoneId }: Domain,
  type: 'A' | 'AAAA',
  aliasTarget: { dnsName: TextValue; hostedZoneId: TextValue },
): void {
  if (hostedZoneId !== undefined)
    t.dynamic('route53_record_set', name, { hostedZoneId, name: domainName, type, aliasTarget });
}
