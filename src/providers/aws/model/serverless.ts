import { asList, asMap, isMap, type Json, type JsonMap, own, type Path, put } from '../../../support/values.js';
import { isNative } from './keys.js';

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

/** Whether a path within a resource leads to a value that the resource does not wait for, such as an event's. */
export function isDetached(type: Json | undefined, [attribute, property = '', inner]: Path): boolean {
  if (attribute === 'Connectors') return true;
  const detached = own(DETACHED_PROPERTIES, samKind(type) ?? '') ?? [];
  return attribute === 'Properties' && (detached.includes(property) || detached.includes(`${property}.${inner}`));
}

/** A resource as what it waits for, and what it does not, if it has any such part. `overlaid` joins them again. */
export function splitDetached(type: string, resource: JsonMap): [awaited: JsonMap, detached?: JsonMap] {
  function split(map: JsonMap, path: Path): [JsonMap, JsonMap?] {
    const [awaited, detached]: [JsonMap, JsonMap] = [{}, {}];
    for (const [key, value] of Object.entries(map)) {
      const at = [...path, key];
      const mayHoldSome = isMap(value) && at.length < 3 && at[0] === 'Properties';
      const [now, later] = isDetached(type, at) ? [undefined, value] : mayHoldSome ? split(value, at) : [value];
      if (now !== undefined) put(awaited, key, now);
      if (later !== undefined) put(detached, key, later);
    }
    return Object.keys(detached).length > 0 ? [awaited, detached] : [map];
  }
  return split(resource, []);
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

/** Whether SAM makes one of its own properties into something that needs no replacement of the main resource. */
export function changesInPlace(property: string): boolean {
  return !['PrimaryKey', 'Name', 'Type', 'ContentUri'].includes(property);
}
