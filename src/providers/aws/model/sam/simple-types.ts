// The SAM types that become little more than one resource.

import { asMap, own } from '../../../../support/values.js';
import { STACK_TYPE } from '../keys.js';
import { hashOf, ifSet, omit, pick, s3Location, tagList } from './drafts.js';
import { HASH, REVISION, type Source } from './expansion.js';
import { CODE_LOCATION } from './function.js';
import { Role } from './policies.js';

export function expandLayer(source: Source): void {
  const { id, properties, expansion, inherited } = source;
  const retention = expansion.read(properties.RetentionPolicy);
  const policy =
    typeof retention === 'string' ? own({ retain: 'Retain', delete: 'Delete' }, retention.toLowerCase()) : retention;
  const layer = {
    LayerName: id,
    ...omit(properties, 'ContentUri PublishLambdaVersion RetentionPolicy'),
    Content: s3Location(properties.ContentUri, CODE_LOCATION),
  };
  const DeletionPolicy = policy ?? inherited.DeletionPolicy ?? 'Retain';
  source.becomes('AWS::Lambda::LayerVersion', layer, { DeletionPolicy, [REVISION]: hashOf(properties) });
  source.alsoNamed(id + HASH, id);
}

export function expandTable(source: Source): void {
  const { properties } = source;
  const { Name: AttributeName = 'id', Type = 'String' } = asMap(properties.PrimaryKey);
  source.becomes('AWS::DynamoDB::Table', {
    ...omit(properties, 'PrimaryKey'),
    AttributeDefinitions: [{ AttributeName, AttributeType: typeof Type === 'string' ? Type.charAt(0) : Type }],
    KeySchema: [{ AttributeName, KeyType: 'HASH' }],
    BillingMode: properties.ProvisionedThroughput ? undefined : 'PAY_PER_REQUEST',
    Tags: tagList(properties.Tags),
  });
}

export function expandApplication(source: Source): void {
  const { Location, Tags } = source.properties;
  const { ApplicationId, SemanticVersion = '' } = asMap(Location);
  // Only the application repository knows the address of a published template. Its ID and version stand in for that.
  const TemplateURL = ApplicationId ? { 'Fn::Join': ['/', [ApplicationId, SemanticVersion]] } : Location;
  source.becomes(STACK_TYPE, { ...omit(source.properties, 'Location'), TemplateURL, Tags: tagList(Tags) });
}

export function expandCapacityProvider(source: Source): void {
  const { id, properties } = source;
  const { AverageCPUUtilization: TargetValue, MaxVCpuCount } = asMap(properties.ScalingConfig);
  const role = new Role('lambda').attach('AWSLambdaManagedEC2ResourceOperator');
  const instances = 'Architectures AllowedInstanceTypes=AllowedTypes ExcludedInstanceTypes=ExcludedTypes';
  source.becomes('AWS::Lambda::CapacityProvider', {
    ...omit(properties, 'OperatorRole PropagateTags ScalingConfig'),
    PermissionsConfig: {
      CapacityProviderOperatorRoleArn: properties.OperatorRole ?? role.write(source, `${id}OperatorRole`),
    },
    InstanceRequirements: ifSet(pick(properties.InstanceRequirements, instances)),
    CapacityProviderScalingConfig: ifSet(properties.ScalingConfig, {
      MaxVCpuCount,
      ScalingMode: TargetValue ? 'Manual' : 'Auto',
      ScalingPolicies: ifSet(TargetValue, [
        { PredefinedMetricType: 'LambdaCapacityProviderAverageCPUUtilization', TargetValue },
      ]),
    }),
    Tags: tagList(properties.Tags),
  });
}
