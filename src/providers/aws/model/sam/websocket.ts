import { asMap } from '../../../../support/values.js';
import { addStage, V2_STAGE } from './apis.js';
import { expandV2Domain } from './domains.js';
import { arn, attribute, type Draft, finished, ifSet, omit, pick, ref, substituted } from './drafts.js';
import { Source } from './expansion.js';
import { permit, permitAuthorizer } from './policies.js';

const INVOCATION = 'arn:${AWS::Partition}:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/<Arn>/invocations';

export function expandWebSocketApi(declared: Source): void {
  // SAM drops a WebSocket API's attributes, its condition and its deletion policy among them.
  const source = new Source(
    declared.expansion,
    declared.id,
    finished(pick(declared.declaration, 'Type Properties IgnoreGlobals')),
  );
  const { id, properties, expansion } = source;
  const ApiId = ref(id);
  const api = omit(properties, `${V2_STAGE} Auth Domain FailOnWarnings PropagateTags Routes StageName`);
  source.becomes('AWS::ApiGatewayV2::Api', { Name: id, ...api, ProtocolType: 'WEBSOCKET' });
  const { StageName = 'default' } = properties;
  const Tags = ifSet(properties.PropagateTags, properties.Tags);
  const settings = { ...pick(properties, V2_STAGE), ApiId, AutoDeploy: true, Tags };
  const label = StageName === 'default' ? 'Default' : StageName;
  expandV2Domain(source, addStage(source, 'AWS::ApiGatewayV2::Stage', StageName, settings, label), Tags);

  const authType = expansion.read(asMap(properties.Auth).AuthType);
  for (const [RouteKey, route] of Object.entries(asMap(properties.Routes))) {
    const name = RouteKey.replace('$', '');
    const prefix = id + name.charAt(0).toUpperCase() + name.slice(1).toLowerCase();
    const { FunctionArn, IntegrationTimeout } = asMap(route);
    const integration = source.add(`${prefix}Integration`, 'AWS::ApiGatewayV2::Integration', {
      ApiId,
      IntegrationType: 'AWS_PROXY',
      IntegrationUri: substituted(INVOCATION, { Arn: FunctionArn }),
      TimeoutInMillis: IntegrationTimeout,
    });
    const AuthorizationType = RouteKey === '$connect' ? authType : undefined;
    source.add(`${prefix}Route`, 'AWS::ApiGatewayV2::Route', {
      ...omit(route, 'FunctionArn IntegrationTimeout'),
      ApiId,
      RouteKey,
      Target: substituted('integrations/<Id>', { Id: ref(integration) }),
      AuthorizationType,
      AuthorizerId: AuthorizationType === 'CUSTOM' ? addAuthorizer(source) : undefined,
    });
    const SourceArn = arn('execute-api:<Api>/<StageName>/<RouteKey>', {
      Api: attribute(id, 'ApiId'),
      StageName,
      RouteKey,
    });
    permit(source, `${prefix}Permission`, 'apigateway', { FunctionName: FunctionArn, SourceArn });
  }
}

function addAuthorizer(source: Source): Draft {
  const auth = asMap(source.properties.Auth);
  const id = `${source.id}ConnectAuthorizer`;
  if (!auth.InvokeRole) permitAuthorizer(source, '', auth.AuthArn);
  source.add(id, 'AWS::ApiGatewayV2::Authorizer', {
    ...pick(auth, 'AuthorizerCredentialsArn=InvokeRole IdentitySource'),
    ApiId: ref(source.id),
    Name: auth.Name ?? id,
    AuthorizerType: 'REQUEST',
    AuthorizerUri: substituted(INVOCATION, { Arn: auth.AuthArn }),
  });
  return ref(id);
}
