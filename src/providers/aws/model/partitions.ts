/** The regions of each partition, its name, and the domain of its endpoints. */
const PARTITIONS: readonly (readonly [regions: RegExp, name: string, urlSuffix: string])[] = [
  [/^(af|ap|ca|eu|il|me|mx|sa|us)-[a-z]+-\d+$/, 'aws', 'amazonaws.com'],
  [/^cn-/, 'aws-cn', 'amazonaws.com.cn'],
  [/^us-gov-/, 'aws-us-gov', 'amazonaws.com'],
  [/^eusc-/, 'aws-eusc', 'amazonaws.eu'],
];

/** The pseudo parameters that a region decides. Only `AWS::Region`, for a region of a partition that is not listed. */
export function regionalParameters(region: string | undefined): Record<string, string> {
  if (!region) return {};
  const [, name, urlSuffix] = PARTITIONS.find(([regions]) => regions.test(region)) ?? [];
  return { 'AWS::Region': region, ...(name && urlSuffix && { 'AWS::Partition': name, 'AWS::URLSuffix': urlSuffix }) };
}
