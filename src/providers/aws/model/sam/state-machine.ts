import { asMap } from '../../../../support/values.js';
import { attribute, isSet, pick, ref, s3Location, tagList } from './drafts.js';
import { expandEvents } from './events.js';
import type { Source } from './expansion.js';
import { Role } from './policies.js';

export function expandStateMachine(source: Source): void {
  const { id, properties } = source;
  const Tags = tagList(properties.Tags);
  const role = new Role('states').addPolicies(`${id}Role`, properties.Policies);
  if (asMap(properties.Tracing).Enabled === true) role.attach('AWSXrayWriteOnlyAccess');
  const settings = { ...pick(properties, 'Path=RolePath PermissionsBoundary'), Tags };
  source.becomes('AWS::StepFunctions::StateMachine', {
    // SAM writes the definition as text, in `DefinitionString`. The two mean the same.
    ...pick(properties, 'Definition DefinitionSubstitutions StateMachineName=Name StateMachineType=Type'),
    ...pick(properties, 'LoggingConfiguration=Logging TracingConfiguration=Tracing'),
    DefinitionS3Location: s3Location(properties.DefinitionUri),
    RoleArn: properties.Role ?? role.write(source, `${id}Role`, settings),
    Tags,
  });
  const alias = isSet(properties.AutoPublishAlias) && publish(source);
  const target = properties.UseAliasAsEventTarget && alias ? alias : id;
  expandEvents(source, { id: target, arn: ref(target) });
}

/** Generates the version and the alias, and gives the alias's ID. */
function publish(source: Source): string {
  const { id, properties, inherited } = source;
  const version = source.add(
    `${id}Version`,
    'AWS::StepFunctions::StateMachineVersion',
    { StateMachineArn: ref(id), StateMachineRevisionId: attribute(id, 'StateMachineRevisionId') },
    { DeletionPolicy: 'Retain', UpdateReplacePolicy: 'Retain', ...inherited },
  );
  const { AutoPublishAlias: Name, DeploymentPreference = { Type: 'ALL_AT_ONCE' } } = properties;
  const name = source.expansion.read(Name);
  const alias = source.add(
    `${id}Alias${typeof name === 'string' ? name : ''}`,
    'AWS::StepFunctions::StateMachineAlias',
    {
      Name,
      DeploymentPreference: { ...asMap(DeploymentPreference), StateMachineVersionArn: ref(version) },
    },
  );
  if (typeof name !== 'string') source.alsoNamed(`${id}Alias*`, alias);
  return alias;
}
