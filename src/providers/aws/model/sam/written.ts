// What can be said of SAM's resources as they are written, before they are expanded.

import { asList, asMap, isMap, type Json, type JsonMap, own, type Path } from '../../../../support/values.js';
import { isNative } from '../keys.js';
import { transformsOf } from '../templates.js';

const MAIN_RESOURCES: Record<string, string> = {
  'AWS::Serverless::Api': 'AWS::ApiGateway::RestApi',
  'AWS::Serverless::CapacityProvider': 'AWS::Lambda::CapacityProvider',
  'AWS::Serverless::Function': 'AWS::Lambda::Function',
  'AWS::Serverless::GraphQLApi': 'AWS::AppSync::GraphQLApi',
  'AWS::Serverless::HttpApi': 'AWS::ApiGatewayV2::Api',
  'AWS::Serverless::LayerVersion': 'AWS::Lambda::LayerVersion',
  'AWS::Serverless::SimpleTable': 'AWS::DynamoDB::Table',
  'AWS::Serverless::StateMachine': 'AWS::StepFunctions::StateMachine',
  'AWS::Serverless::WebSocketApi': 'AWS::ApiGatewayV2::Api',
};

const API_EXTRAS = ['AccessLogSetting', 'AccessLogSettings', 'Domain', 'StageName', 'StageVariables', 'RouteSettings'];

/** The properties that SAM moves to resources of their own, which are created after the main one. */
const DETACHED_PROPERTIES: Record<string, readonly string[]> = {
  Api: [...API_EXTRAS, 'Auth.UsagePlan', 'CanarySetting', 'MethodSettings', 'Variables'],
  Function: [
    'DeploymentPreference',
    'EventInvokeConfig',
    'Events',
    'FunctionUrlConfig',
    'ProvisionedConcurrencyConfig',
  ],
  GraphQLApi: ['ApiKeys', 'Cache', 'DataSources', 'DomainName', 'Functions', 'Resolvers'],
  HttpApi: [...API_EXTRAS, 'DefaultRouteSettings'],
  StateMachine: ['DeploymentPreference', 'Events'],
  WebSocketApi: [...API_EXTRAS, 'Auth', 'DefaultRouteSettings', 'Routes'],
};

/** `Function` for `AWS::Serverless::Function`. Undefined for a type that is not SAM's. */
export function samKind(type: Json | undefined): string | undefined {
  return /^AWS::Serverless::(\w+)$/.exec(String(type))?.[1];
}

export function isSamTransform(name: Json): boolean {
  return String(name).startsWith('AWS::Serverless-');
}

export function usesSam(template: JsonMap): boolean {
  return transformsOf(template).some(isSamTransform);
}

/** Whether a path within a resource leads to a value that the resource does not wait for, such as an event's. */
export function isDetached(type: Json | undefined, [attribute, property = '', inner]: Path): boolean {
  if (attribute === 'Connectors') return true;
  const detached = own(DETACHED_PROPERTIES, samKind(type) ?? '') ?? [];
  return attribute === 'Properties' && (detached.includes(property) || detached.includes(`${property}.${inner}`));
}

/** A SAM resource's properties, with those of `Globals` that its `IgnoreGlobals` does not name. */
export function withGlobals(template: JsonMap, { Type, Properties, IgnoreGlobals }: JsonMap): JsonMap {
  const ignored = asList(IgnoreGlobals);
  const globals = Object.entries(asMap(own(asMap(template.Globals), samKind(Type) ?? ''))).filter(
    ([key]) => !ignored.includes('*') && !ignored.includes(key),
  );
  return asMap(overlaid(Object.fromEntries(globals), Properties ?? {}));
}

/** SAM merges maps and joins lists. Anything else, functions included, is replaced. */
export function overlaid(global: Json | undefined, local: Json): Json {
  if (Array.isArray(global) && Array.isArray(local)) return [...global, ...local];
  if (!isMap(global) || !isMap(local) || isNative(global) || isNative(local)) return local;
  const merged = Object.entries(local).map(([key, value]) => [key, overlaid(own(global, key), value)]);
  return { ...global, ...Object.fromEntries(merged) };
}

/** The type that SAM gives the resource of the same logical name. Any other type is itself. */
export function underlyingType(type: string): string {
  return own(MAIN_RESOURCES, type) ?? type;
}
