// Where each type of resource names another that it sends to or reads from.

import { own } from '../../../../../support/values.js';
import type { Resource } from '../../../model/evaluator/environment.js';
import { textsAt, valuesAt } from '../stack.js';

/** One use of a resource. Its texts are evaluated. */
export interface Link {
  /** The first part of the acting service's principal, such as `sns`. */
  readonly service: string;
  /** The property that makes the link. */
  readonly key: string;
  /** The ARN of what is used. */
  readonly to: string;
  /** The role that the service assumes, or a function that runs as it. Without it, the service acts in its own name. */
  readonly role?: string;
  /** What a resource policy would name as the source, if that is not the resource that makes the link. */
  readonly sender?: string;
  readonly polls?: boolean;
}

/** Paths from the properties. `to` and `role` go on from `each`, and a role that is not found there is sought at the top. */
interface Form extends Pick<Link, 'to' | 'role' | 'sender' | 'polls'> {
  readonly each?: string;
}

const FUNCTION = 'FunctionName';
const OPEN_API: Form = { each: 'Body.paths.*.*.x-amazon-apigateway-integration', to: 'uri', role: 'credentials' };

const FORMS: Readonly<Record<string, readonly [service: string, ...Form[]]>> = {
  'ApiGateway::Authorizer': ['apigateway', { to: 'AuthorizerUri', role: 'AuthorizerCredentials', sender: 'RestApiId' }],
  'ApiGateway::Method': ['apigateway', { each: 'Integration', to: 'Uri', role: 'Credentials', sender: 'RestApiId' }],
  'ApiGateway::RestApi': ['apigateway', OPEN_API],
  'ApiGatewayV2::Api': ['apigateway', OPEN_API, { to: 'Target', role: 'CredentialsArn' }],
  'ApiGatewayV2::Authorizer': [
    'apigateway',
    { to: 'AuthorizerUri', role: 'AuthorizerCredentialsArn', sender: 'ApiId' },
  ],
  'ApiGatewayV2::Integration': ['apigateway', { to: 'IntegrationUri', role: 'CredentialsArn', sender: 'ApiId' }],
  'Cognito::UserPool': ['cognito-idp', { to: 'LambdaConfig.*' }],
  'ElasticLoadBalancingV2::TargetGroup': ['elasticloadbalancing', { to: 'Targets.Id' }],
  'Events::Rule': ['events', { each: 'Targets', to: 'Arn', role: 'RoleArn' }, { to: 'Targets.DeadLetterConfig.Arn' }],
  'IoT::TopicRule': ['iot', { to: 'TopicRulePayload.Actions.Lambda.FunctionArn' }],
  'Lambda::EventInvokeConfig': ['lambda', { to: 'DestinationConfig.*.Destination', role: FUNCTION }],
  'Lambda::EventSourceMapping': [
    'lambda',
    { to: 'EventSourceArn', role: FUNCTION, polls: true },
    { to: 'DestinationConfig.*.Destination', role: FUNCTION },
  ],
  'Lambda::Function': ['lambda', { to: 'DeadLetterConfig.TargetArn', role: 'Role' }],
  'Logs::SubscriptionFilter': ['logs', { to: 'DestinationArn', role: 'RoleArn' }],
  'Pipes::Pipe': [
    'pipes',
    { to: 'Source', role: 'RoleArn', polls: true },
    { to: 'Enrichment', role: 'RoleArn' },
    { to: 'Target', role: 'RoleArn' },
  ],
  'S3::Bucket': ['s3', ...['Function', 'Queue', 'Topic'].map((key) => ({ to: `NotificationConfiguration.*.${key}` }))],
  'SNS::Subscription': ['sns', { to: 'Endpoint', sender: 'TopicArn' }],
  'SNS::Topic': ['sns', { to: 'Subscription.Endpoint' }],
  'Scheduler::Schedule': ['scheduler', { each: 'Target', to: 'Arn', role: 'RoleArn' }],
  'SecretsManager::RotationSchedule': ['secretsmanager', { to: 'RotationLambdaARN' }],
};

export function linksOf({ type, body: { Properties } }: Resource): Link[] {
  const described = own(FORMS, type.replace(/^AWS::/, ''));
  if (!described) return [];
  const [service, ...forms] = described;
  return forms.flatMap(({ each = '', to, role, sender, polls }) =>
    valuesAt(Properties, each).flatMap((item) => {
      const link = {
        service,
        polls,
        key: (each || to).split('.')[0] ?? '',
        role: role && [...textsAt(item, role), ...textsAt(Properties, role)][0],
        sender: sender && textsAt(Properties, sender)[0],
      };
      // API Gateway takes a function's ARN inside one of its own.
      const unwrapped = (uri: string): string => /\/functions\/(.+)\/invocations$/.exec(uri)?.[1] ?? uri;
      return textsAt(item, to).map((uri) => ({ ...link, to: unwrapped(uri) }));
    }),
  );
}
