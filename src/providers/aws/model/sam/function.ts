import { asList, asMap, type Json, type JsonMap } from '../../../../support/values.js';
import { isNative } from '../keys.js';
import {
  attribute,
  type Draft,
  type DraftMap,
  finished,
  hashOf,
  idIn,
  ifSet,
  inBranches,
  isSet,
  omit,
  pick,
  ref,
  s3Location,
  tagList,
} from './drafts.js';
import { expandEvents } from './events.js';
import { INHERITED, REVISION, type Source, whereAbsent } from './expansion.js';
import { permit, Role } from './policies.js';

/** The properties that SAM turns into something else. The rest are `AWS::Lambda::Function`'s own. */
const TRANSLATED = `AssumeRolePolicyDocument AutoPublishAlias AutoPublishAliasAllProperties AutoPublishCodeSha256 CodeUri
  DeadLetterQueue DeploymentPreference EventInvokeConfig Events FunctionUrlConfig ImageUri InlineCode PermissionsBoundary
  Policies PropagateTags ProvisionedConcurrencyConfig RolePath SourceKMSKeyArn Tracing VersionDeletionPolicy
  VersionDescription`;

export const CODE_LOCATION = 'S3Bucket=Bucket S3Key=Key S3ObjectVersion=Version';
const BUILT_IN_DEPLOYMENT =
  /^(AllAtOnce|Canary10Percent(5|10|15|30)Minutes|Linear10PercentEvery(1Minute|(2|3|10)Minutes))$/;

export function expandFunction(source: Source): void {
  const { id, properties, expansion } = source;
  const { DeadLetterQueue, DurableConfig, VpcConfig } = properties;
  const generatedRole = whereAbsent(expansion, properties.Role, attribute(`${id}Role`));
  const lambda = lambdaProperties(source, generatedRole?.value ?? properties.Role);
  source.becomes('AWS::Lambda::Function', lambda);

  const role = new Role('lambda');
  role.attach(isSet(DurableConfig) ? 'AWSLambdaBasicDurableExecutionRolePolicy' : 'AWSLambdaBasicExecutionRole');
  if (lambda.TracingConfig) role.attach('AWSXrayWriteOnlyAccess');
  if (isSet(VpcConfig)) role.attach('AWSLambdaVPCAccessExecutionRole');
  role.allowDelivery(id, asMap(DeadLetterQueue).Type, asMap(DeadLetterQueue).TargetArn, 'DeadLetterQueuePolicy');

  const alias = isSet(properties.AutoPublishAlias) ? publish(source, lambda) : undefined;
  const target = { id: alias ?? id, name: ref(alias ?? id), arn: alias ? ref(alias) : attribute(id), role };
  if (isSet(properties.FunctionUrlConfig)) expandUrl(source, target.name);
  if (isSet(properties.EventInvokeConfig)) expandInvokeConfig(source, role, alias);
  role.addPolicies(`${id}Role`, properties.Policies);
  expandEvents(source, target);

  if (!generatedRole) return;
  const settings = {
    ...pick(properties, 'AssumeRolePolicyDocument Path=RolePath PermissionsBoundary'),
    Tags: lambda.Tags,
  };
  role.write(source, `${id}Role`, settings, finished({ Condition: generatedRole.condition }));
}

function lambdaProperties({ properties, expansion }: Source, Role: Draft): JsonMap {
  const { AutoPublishAlias, AutoPublishCodeSha256, CapacityProviderConfig, Description, Tracing } = properties;
  const inS3 = finished(properties.InlineCode ? {} : (s3Location(properties.CodeUri, CODE_LOCATION) ?? {}));
  const isAddress = typeof inS3 === 'string' || isNative(asMap(inS3));
  const capacity = 'CapacityProviderArn=Arn PerExecutionEnvironmentMaxConcurrency ExecutionEnvironmentMemoryGiBPerVCpu';
  const checksum = ifSet(AutoPublishAlias, ifSet(AutoPublishCodeSha256));
  return finished({
    ...omit(properties, TRANSLATED),
    Role,
    Code: isAddress ? inS3 : { ...asMap(inS3), ...pick(properties, 'ZipFile=InlineCode ImageUri SourceKMSKeyArn') },
    Description: checksum && Description ? { 'Fn::Join': [' ', [Description, checksum]] } : (checksum ?? Description),
    Tags: tagList(properties.Tags),
    TracingConfig: expansion.read(Tracing) === 'Disabled' ? undefined : ifSet(Tracing, { Mode: Tracing }),
    DeadLetterConfig: ifSet(pick(properties.DeadLetterQueue, 'TargetArn')),
    CapacityProviderConfig: ifSet(CapacityProviderConfig, {
      LambdaManagedInstancesCapacityProviderConfig: pick(CapacityProviderConfig, capacity),
    }),
  });
}

/** Generates the version and the alias, and gives the alias's ID. */
function publish(source: Source, lambda: JsonMap): string {
  const { id, properties, expansion, inherited } = source;
  const version = source.hashedId(`${id}Version`, id);
  const isScaled = isSet(properties.CapacityProviderConfig);
  source.add(
    version,
    'AWS::Lambda::Version',
    { FunctionName: ref(id), ...pick(properties, 'Description=VersionDescription FunctionScalingConfig') },
    {
      DeletionPolicy: inherited.DeletionPolicy ?? properties.VersionDeletionPolicy ?? (isScaled ? 'Delete' : 'Retain'),
      [REVISION]: ifSet(properties.AutoPublishCodeSha256) ?? [lambda.Code, hashOf(versioned(source, lambda))],
    },
  );
  const name = expansion.read(properties.AutoPublishAlias);
  const suffix = typeof name === 'string' ? name.replaceAll('-', 'D').replaceAll('_', 'U') : '';
  const alias = source.add(
    `${id}Alias${suffix}`,
    'AWS::Lambda::Alias',
    {
      ...pick(properties, 'Name=AutoPublishAlias ProvisionedConcurrencyConfig'),
      FunctionName: ref(id),
      FunctionVersion: attribute(version, 'Version'),
    },
    { UpdatePolicy: expandDeployment(source) },
  );
  source.alsoNamed(`${id}.Version`, version);
  source.alsoNamed(`${id}.Alias`, alias);
  if (properties.AutoPublishCodeSha256) source.alsoNamed(`${id}Version*`, version);
  if (suffix === '') source.alsoNamed(`${id}Alias*`, alias);
  return alias;
}

/** What calls for a new version, besides the code. SAM hashes it as written, so a parameter's new value does not. */
function versioned({ properties, expansion }: Source, lambda: JsonMap): Draft {
  if (!properties.AutoPublishAliasAllProperties) {
    const snapStart = (asMap(lambda.SnapStart).ApplyOn ?? 'None') === 'None' ? undefined : lambda.SnapStart;
    return [lambda.Environment, lambda.MemorySize, snapStart];
  }
  const layers = asList(lambda.Layers).map((layer) => asMap(asMap(expansion.template.Resources)[idIn(layer) ?? '']));
  return [lambda, layers.map((layer) => expansion.propertiesOf(layer)).filter((layer) => layer.PublishLambdaVersion)];
}

/** Generates what CodeDeploy needs to shift traffic, and gives the alias's update policy. */
function expandDeployment(source: Source): Draft {
  const { id, properties, expansion, inherited } = source;
  const preference = asMap(properties.DeploymentPreference);
  const is = (key: string, truth: boolean): boolean =>
    String(expansion.read(preference[key])).toLowerCase() === `${truth}`;
  if (!isSet(preference) || is('Enabled', false)) return undefined;
  // These take no deletion policy from the function, and its condition only on request.
  const attributes = is('PassthroughCondition', true) ? finished(pick(inherited, 'Condition')) : {};
  const application = 'ServerlessDeploymentApplication';
  source.share(application, 'AWS::CodeDeploy::Application', { ComputePlatform: 'Lambda' }, attributes);
  const shared = pick(expansion.resources[application], INHERITED);
  if (!preference.Role || expansion.generatedBy.has('CodeDeployServiceRole')) {
    new Role('codedeploy').attach('AWSCodeDeployRoleForLambda').write(source, 'CodeDeployServiceRole', {}, shared);
  }
  const configuration = (type: Json): Draft =>
    typeof type === 'string' && BUILT_IN_DEPLOYMENT.test(type) ? `CodeDeployDefault.Lambda${type}` : type;
  const alarms = (names: Json): Draft =>
    ifSet(names, { Enabled: true, Alarms: asList(names).map((Name) => ({ Name })) });
  const settings = {
    ApplicationName: ref(application),
    DeploymentConfigName: inBranches(expansion.read(preference.Type) ?? '', configuration),
    ServiceRoleArn: preference.Role ?? attribute('CodeDeployServiceRole'),
    AlarmConfiguration: inBranches(preference.Alarms ?? [], alarms),
    TriggerConfigurations: preference.TriggerConfigurations,
  };
  const group = source.share(`${id}DeploymentGroup`, 'AWS::CodeDeploy::DeploymentGroup', settings, attributes);
  const hooks = pick(preference.Hooks, 'BeforeAllowTrafficHook=PreTraffic AfterAllowTrafficHook=PostTraffic');
  return {
    CodeDeployLambdaAliasUpdate: { ApplicationName: ref(application), DeploymentGroupName: ref(group), ...hooks },
  };
}

function expandUrl(source: Source, FunctionName: Json): void {
  const { id, properties } = source;
  const url = asMap(properties.FunctionUrlConfig);
  source.add(`${id}Url`, 'AWS::Lambda::Url', {
    ...pick(url, 'AuthType Cors InvokeMode'),
    TargetFunctionArn: FunctionName,
  });
  if (url.AuthType !== 'NONE') return;
  const anyone = { FunctionName, Principal: '*' };
  const toUrl = { Action: 'lambda:InvokeFunctionUrl', FunctionUrlAuthType: 'NONE' };
  permit(source, `${id}UrlPublicPermissions`, '', { ...anyone, ...toUrl });
  permit(source, `${id}URLInvokeAllowPublicAccess`, '', { ...anyone, InvokedViaFunctionUrl: true });
}

function expandInvokeConfig(source: Source, role: Role, alias: string | undefined): void {
  const { id, properties, declaration } = source;
  const config = asMap(properties.EventInvokeConfig);
  const destinations: DraftMap = {};
  for (const [outcome, destination] of Object.entries(asMap(config.DestinationConfig))) {
    const prefix = `${id}EventInvokeConfig${outcome}`;
    const type = source.expansion.read(asMap(destination).Type);
    const Destination = destinationOf(source, prefix, type, asMap(destination).Destination);
    role.allowDelivery(prefix, type === 'S3Bucket' ? 'S3' : type, Destination);
    destinations[outcome] = { Destination };
  }
  const settings = {
    ...pick(config, 'MaximumEventAgeInSeconds MaximumRetryAttempts'),
    FunctionName: ref(id),
    Qualifier: alias ? properties.AutoPublishAlias : '$LATEST',
    DestinationConfig: destinations,
  };
  const attributes = { DependsOn: alias && [alias], Metadata: declaration.Metadata };
  source.add(`${id}EventInvokeConfig`, 'AWS::Lambda::EventInvokeConfig', settings, attributes);
}

/** The ARN of a destination. SAM generates a queue or a topic where none is given. */
function destinationOf(source: Source, prefix: string, type: Json | undefined, written: Json | undefined): Draft {
  if (type !== 'SQS' && type !== 'SNS') return written;
  const kind = type === 'SQS' ? 'Queue' : 'Topic';
  const id = prefix + kind;
  const absent = whereAbsent(source.expansion, written, type === 'SQS' ? attribute(id) : ref(id));
  if (!absent || (written && !absent.condition)) return written;
  const [outer, inner] = [source.inherited.Condition, absent.condition];
  const Condition = outer && inner ? source.expansion.condition('And', outer, inner) : (outer ?? inner);
  source.alsoNamed(`${source.id}.Destination${kind}`, source.add(id, `AWS::${type}::${kind}`, {}, { Condition }));
  return absent.value;
}
