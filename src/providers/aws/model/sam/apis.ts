// REST and HTTP APIs. SAM writes their routes and settings into an OpenAPI document, which is not reproduced here.

import { asMap, type Json, type JsonMap } from '../../../../support/values.js';
import { isNative } from '../keys.js';
import { expandRestDomain, expandV2Domain } from './domains.js';
import {
  type Draft,
  type DraftMap,
  finished,
  hashOf,
  ifSet,
  isSet,
  omit,
  onlyIf,
  pick,
  ref,
  s3Location,
  tagList,
} from './drafts.js';
import { type Expansion, REVISION, type Route, Source } from './expansion.js';
import { permitAuthorizer } from './policies.js';
import { IMPLICIT_APIS } from './route-events.js';
import { overlaid } from './written.js';

/** The key of an API's `Body` that holds the routes and settings that SAM would write into it, so that a change shows. */
export const SAM_ADDITIONS = 'x-sam';

export const V2_STAGE = 'StageVariables AccessLogSettings DefaultRouteSettings RouteSettings';

/** The APIs that SAM adds for the events that name none. */
export function implicitApis(expansion: Expansion): Source[] {
  return Object.entries(IMPLICIT_APIS).flatMap(([kind, id]) => {
    const [first, ...others] = (expansion.routes.get(id) ?? []).map(({ source }) => source);
    if (!first) return [];
    let attributes = first.inherited;
    for (const other of new Set(others)) attributes = finished(expansion.sharedAttributes(attributes, other.inherited));
    const tagged = [first, ...others].filter(({ properties }) => properties.PropagateTags && properties.Tags);
    const Tags = ifSet(Object.assign({}, ...tagged.map(({ properties }) => properties.Tags)));
    const Properties = { StageName: kind === 'Api' ? 'Prod' : undefined, Tags, PropagateTags: ifSet(Tags, true) };
    return new Source(
      expansion,
      id,
      finished({ Type: `AWS::Serverless::${kind}`, ...attributes, Properties }),
      first.id,
    );
  });
}

export function expandRestApi(source: Source): void {
  const { id, properties, expansion } = source;
  const { Auth, DefinitionBody, EndpointConfiguration: endpoint, MergeDefinitions } = properties;
  const routes = expansion.routes.get(id) ?? [];
  const written = routes.filter(
    ({ event }) => !DefinitionBody || MergeDefinitions || asMap(event.Auth).OverrideApiAuth,
  );
  const definition = definitionOf(source, written, {
    ...pick(properties, 'Cors GatewayResponses Models BinaryMediaTypes DisableExecuteApiEndpoint OpenApiVersion'),
    Auth: ifSet(omit(Auth, 'UsagePlan')),
  });
  source.becomes('AWS::ApiGateway::RestApi', {
    ...pick(
      properties,
      `Name Description Mode Policy SecurityPolicy ApiKeySourceType BinaryMediaTypes EndpointAccessMode
      FailOnWarnings MinimumCompressionSize`,
    ),
    ...definition,
    EndpointConfiguration: ifSet(endpoint, {
      Types: [asMap(endpoint).Type ?? endpoint],
      VpcEndpointIds: asMap(endpoint).VPCEndpointIds ?? asMap(endpoint).VpcEndpointIds,
      IpAddressType: asMap(endpoint).IpAddressType,
    }),
  });

  const deployment = source.hashedId(`${id}Deployment`, id);
  const named = routes.map((route) => route.source).filter((each) => each.properties.FunctionName);
  const functionNames = named.map((each) => onlyIf(each.inherited.Condition, each.properties.FunctionName));
  const revision = [hashOf([definition, properties.Domain]), ...functionNames];
  source.add(deployment, 'AWS::ApiGateway::Deployment', { RestApiId: ref(id) }, { [REVISION]: revision });
  source.alsoNamed(`${id}.Deployment`, deployment);
  const stage = addStage(source, 'AWS::ApiGateway::Stage', properties.StageName, {
    ...pick(
      properties,
      'CacheClusterEnabled CacheClusterSize Variables MethodSettings AccessLogSetting CanarySetting TracingEnabled',
    ),
    RestApiId: ref(id),
    DeploymentId: ref(deployment),
    Tags: tagList(properties.Tags),
  });
  permitAuthorizers(source, (authorizer) => expansion.read(authorizer.DisableFunctionDefaultPermissions) !== true);
  expandUsagePlan(source, stage);
  expandRestDomain(source, stage);
}

export function expandHttpApi(source: Source): void {
  const { id, properties, expansion } = source;
  const routes = expansion.routes.get(id) ?? [];
  const additions = pick(properties, 'Auth CorsConfiguration Description DisableExecuteApiEndpoint Name Tags');
  source.becomes('AWS::ApiGatewayV2::Api', {
    ...pick(properties, 'FailOnWarnings'),
    ...definitionOf(source, routes, additions),
  });
  const ofRoutes = routes.map(({ key, event, source }) => [
    key.replace('ANY $default', '$default'),
    event.RouteSettings && onlyIf(source.inherited.Condition, event.RouteSettings),
  ]);
  const settings = finished(Object.fromEntries(ofRoutes));
  const stage = addStage(source, 'AWS::ApiGatewayV2::Stage', properties.StageName ?? '$default', {
    ...pick(properties, `${V2_STAGE} Tags`),
    ApiId: ref(id),
    AutoDeploy: true,
    RouteSettings: isSet(settings) ? overlaid(properties.RouteSettings, settings) : properties.RouteSettings,
  });
  permitAuthorizers(source, (authorizer) => isSet(authorizer.EnableFunctionDefaultPermissions));
  expandV2Domain(source, stage, properties.Tags);
}

function definitionOf({ properties }: Source, routes: readonly Route[], settings: DraftMap): DraftMap {
  const { DefinitionBody: body, DefinitionUri: uri } = properties;
  if (uri) return { BodyS3Location: s3Location(uri) };
  const entries = routes.map(({ key, event, source, target }) => [
    key,
    onlyIf(source.inherited.Condition, { ...omit(event, 'RouteSettings'), Target: target }),
  ]);
  const additions = ifSet({ ...settings, Routes: ifSet(Object.fromEntries(entries)) });
  return { Body: isNative(asMap(body)) ? body : { ...asMap(body), [SAM_ADDITIONS]: additions } };
}

/** A stage is named after its `StageName` only if that is plain text of letters and digits. */
export function addStage(
  source: Source,
  type: string,
  StageName: Json | undefined,
  properties: DraftMap,
  label: Json | undefined = StageName,
): string {
  const text = label === '$default' ? 'ApiGatewayDefault' : typeof label === 'string' ? label : '';
  const isPlain = /^[A-Za-z\d]*$/.test(text);
  const id = isPlain ? `${source.id}${text}Stage` : source.hashedId(`${source.id}Stage`, text);
  source.add(id, type, { ...properties, StageName }, isPlain ? {} : { [REVISION]: text });
  source.alsoNamed(`${source.id}.Stage`, id);
  if (text === '' && source.expansion.hasLanguageExtensions) source.alsoNamed(`${source.id}*Stage*`, id);
  return id;
}

function permitAuthorizers(source: Source, isPermitted: (authorizer: JsonMap) => boolean): void {
  for (const [name, authorizer] of Object.entries(asMap(asMap(source.properties.Auth).Authorizers))) {
    const { FunctionArn } = asMap(authorizer);
    if (FunctionArn && isPermitted(asMap(authorizer))) permitAuthorizer(source, name, FunctionArn);
  }
}

function expandUsagePlan(source: Source, stage: string): void {
  const { id, properties, expansion } = source;
  const settings = asMap(properties.Auth).UsagePlan;
  const mode = expansion.read(asMap(settings).CreateUsagePlan);
  if (!mode || mode === 'NONE') return;
  const prefix = mode === 'SHARED' ? 'Serverless' : id;
  const add = (part: string, properties: Draft): Json => {
    const added = source.share(prefix + part, `AWS::ApiGateway::${part}`, asMap(finished(properties)));
    source.alsoNamed(`${id}.${part}`, added);
    if (typeof mode !== 'string') source.alsoNamed(`Serverless${part}`, added);
    return ref(added);
  };
  const ApiStages = [{ ApiId: ref(id), Stage: ref(stage) }];
  const UsagePlanId = add('UsagePlan', { ...omit(settings, 'CreateUsagePlan'), ApiStages });
  const KeyId = add('ApiKey', { Enabled: true, StageKeys: [{ RestApiId: ref(id), StageName: ref(stage) }] });
  add('UsagePlanKey', { KeyId, KeyType: 'API_KEY', UsagePlanId });
}
