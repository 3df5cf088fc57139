// Works out what each property refers to. AWS's relationships say what templates were seen to pass there, and not all
// that the service takes, so this keeps only what follows from them, and fills their gaps from the properties' names.
import type { Property } from '@aws-cdk/service-spec-types';
import type { Referent } from '../../src/providers/aws/model/catalog/spec.js';

const ARN_NAME = /Arn(s|List)?$/i;
const FUNCTION = 'Lambda::Function.Arn';

/** Relationships that the specification lacks or has wrong, by `Service::Type.Property`, at any depth. */
const CORRECTIONS: Readonly<Record<string, string>> = {
  'ApiGateway::Authorizer.AuthorizerUri': '',
  'ApiGateway::Method.Uri': '',
  'ApiGatewayV2::Api.Target': '',
  'ApiGatewayV2::Stage.ApiId': 'ApiGatewayV2::Api.ApiId',
  'CloudFormation::CustomResource.ServiceToken': `${FUNCTION} SNS::Topic.TopicArn`,
  'CloudFormation::Stack.NotificationARNs': 'SNS::Topic.TopicArn',
  'EC2::Route.InstanceId': 'EC2::Instance.InstanceId',
  'EC2::SecurityGroup.SourceSecurityGroupName': '',
  'EC2::SecurityGroupIngress.GroupName': '',
  'Logs::QueryDefinition.LogGroupNames': '',
  'IAM::Policy.Groups': 'IAM::Group.GroupName',
  'IAM::Policy.Roles': 'IAM::Role.RoleName',
  'IAM::Policy.Users': 'IAM::User.UserName',
  'IAM::UserToGroupAddition.Users': 'IAM::User.UserName',
  'Lambda::Permission.Principal': '',
  'SNS::TopicPolicy.Topics': 'SNS::Topic.TopicArn',
  'SQS::QueueInlinePolicy.Queue': 'SQS::Queue.QueueUrl',
  'SQS::QueuePolicy.Queues': 'SQS::Queue.QueueUrl',
  'StepFunctions::StateMachine.DefinitionString': '',
};

/** Names that mean one thing in every service. */
const BY_NAME: readonly (readonly [RegExp, string])[] = [
  [/RoleArns?$/i, 'IAM::Role.Arn'],
  [/SubnetIds?$/, 'EC2::Subnet.SubnetId'],
  [/VpcId$/i, 'EC2::VPC.VpcId'],
  [/SecurityGroupIds?$/, 'EC2::SecurityGroup.GroupId'],
  [/^(S3)?BucketName$|^S3Bucket$/, 'S3::Bucket.BucketName'],
  [/^(S3)?BucketArn$/i, 'S3::Bucket.Arn'],
  [/^(Sns)?TopicArns?$/i, 'SNS::Topic.TopicArn'],
  [/QueueUrl$/, 'SQS::Queue.QueueUrl'],
  [/Lambda(Function)?Arn$/i, FUNCTION],
  [/^UserPoolId$/, 'Cognito::UserPool.UserPoolId'],
  [/LogGroupName$/, 'Logs::LogGroup.LogGroupName'],
];

/** These are named for an ARN, or were only seen with one, and take a name or an ID too. */
const TAKES_A_NAME_TOO =
  /^(ECS|Batch|CodeBuild|Glue|EMR|Evidently|RoboMaker)::.*(Role(Arn)?|GroupArn|Environment|Project|Fleet|Application)$|TargetFunctionArn$|Key$|(?<!WebACL)I[dD]$|\.(TaskDefinition|ActionsSuppressor)$/;
/** A property of such a name holds whatever its neighbours say, or text that is made from a reference. */
const OPEN_ENDED = /(Values?|Uri|String|Path|Location|Content|Address|Identifiers?|Filter|\.Id)$/;
/** What is only ever given by its name or ID. Most other things may be given by their ARN as well. */
const NEVER_BY_ARN =
  /^(IAM::(Role|User|Group)|S3::Bucket|EC2::\w+|Cognito::\w+|ApiGateway(V2)?::\w+|AppSync::\w+|Logs::LogGroup|CloudFront::\w+|RDS::DB(Subnet|(Cluster)?Parameter)Group|KinesisFirehose::DeliveryStream)\./;
/** These may be named after any resource, or be made by several types. */
const ANY_TYPE = /Log(Group|Stream)(Name)?$|^Stage(Name)?$|AttachmentId$/;
/** The `Id` of these is an ARN. */
const ARN_AS_ID = /^(Lambda::Alias|SecretsManager::Secret|CertificateManager::Certificate|\w+::ScalingPolicy)\.Id$/;

function formOf(target: string): NonNullable<Referent['form']> {
  return ARN_NAME.test(target) || ARN_AS_ID.test(target) ? 'arn' : target.endsWith('Url') ? 'url' : 'name';
}

/** `identifiers` has the name of what `Ref` gives, by type. */
export function referentOf(
  type: string,
  name: string,
  { relationshipRefs = [] }: Property,
  identifiers: ReadonlyMap<string, string>,
): Referent | undefined {
  const owner = type.replace('AWS::', '');
  const place = `${owner}.${name}`;
  const listed = relationshipRefs.map((each) => `${each.cloudFormationType.replace('AWS::', '')}.${each.propertyName}`);
  const kin = `${owner.split('::')[0]}::${name.replace(/(Name|Id)$/, '')}`;
  const isKin = kin !== owner && identifiers.get(`AWS::${kin}`) === name;
  const inferred = BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? (isKin ? `${kin}.${name}` : '');
  const all = (CORRECTIONS[place] ?? (listed.join(' ') || inferred)).split(' ').filter(Boolean);
  // A resource may be named after any other.
  const isOwnName = identifiers.get(type) === name && /Name$/.test(name) && owner.endsWith(name.replace(/Name$/, ''));
  const targets = isOwnName || OPEN_ENDED.test(place) ? [] : all;

  const forms = new Set(targets.map(formOf));
  if (ARN_NAME.test(name)) forms.add('arn');
  const [form, ...others] = forms;
  const takesBoth =
    form === 'arn'
      ? TAKES_A_NAME_TOO.test(place)
      : form === 'name' && (/^Batch::/.test(owner) || !targets.every((each) => NEVER_BY_ARN.test(each)));
  const subject = name.replace(/(Arn|Id|Name|Url)?(s|List)?$/i, '').toLowerCase();
  const namesItsType = targets.some((each) => subject.endsWith(each.replace(/.*::|\..*/g, '').toLowerCase()));
  const referent: Referent = {
    ...(targets.length > 0 && { targets: targets.map((each) => `AWS::${each}`) }),
    ...(form && others.length === 0 && !takesBoth && { form }),
    ...(namesItsType && !ANY_TYPE.test(name) && { isClosed: true }),
  };
  return referent.form || referent.isClosed ? referent : undefined;
}
