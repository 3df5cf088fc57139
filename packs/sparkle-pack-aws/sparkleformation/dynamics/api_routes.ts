// The routes and authorizers of a `routed_api`.

import type {
  Builder,
  ListValue,
  LooseResource,
  NumberValue,
  Properties,
  ResourceNode,
  TargetOrResult,
  TextValue,
} from 'sparkleformation';
import { checkConfig, digest, followCondition, resourceOf } from './shared.js';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'ANY'] as const;
const BUILT_IN_AUTHORIZERS = { none: 'NONE', iam: 'AWS_IAM' } as const;

export type RouteKey = `${(typeof METHODS)[number]} /${string}` | '$default';

export interface Route {
  /** The function that answers. */
  to: TargetOrResult;
  /** A key of `authorizers`, `iam` or `none`. The API's `authorizer`, if absent. */
  authorizer?: string;
  /** With a JWT authorizer, the token must have one of these. */
  scopes?: readonly string[];
}

/** Takes the tokens of an OpenID provider, such as Cognito. */
export interface JwtAuthorizer {
  issuer: TextValue;
  audience: ListValue<TextValue>;
}

/** Asks a function, which answers `{ isAuthorized }`. */
export interface FunctionAuthorizer {
  function: TargetOrResult;
  /** `$request.header.Authorization` if absent. */
  identitySource?: readonly string[];
  /** For how long an answer counts, on every route. It is not kept, if absent. */
  cacheSeconds?: NumberValue;
}

export interface RoutesConfig {
  /** The function of each route, such as `'GET /orders/{id}'`. */
  routes: { readonly [Key in RouteKey]?: TargetOrResult | Route };
  authorizers?: Record<string, JwtAuthorizer | FunctionAuthorizer>;
  /** For the routes that name none: a key of `authorizers`, `iam` or `none`. A sole authorizer is the default. */
  authorizer?: string;
}

type Api = ResourceNode<'AWS::ApiGatewayV2::Api'>;
type Authorization = Pick<Properties<'AWS::ApiGatewayV2::Route'>, 'authorizationType' | 'authorizerId'>;

export function addRoutes(
  t: Builder,
  name: string,
  api: Api,
  { routes, authorizers = {}, authorizer }: RoutesConfig,
): void {
  const known = new Map<string, Authorization>();
  for (const [key, authorizationType] of Object.entries(BUILT_IN_AUTHORIZERS)) known.set(key, { authorizationType });
  for (const [key, config] of Object.entries(authorizers)) {
    if (known.has(key)) throw new Error(`an authorizer cannot be named '${key}', which is built in`);
    known.set(key, addAuthorizer(t, `${name}_${words(key)}`, api, key, config));
  }
  // Where there is a choice, no route is left open by mistake.
  const [first = 'none', second] = Object.keys(authorizers);
  const fallback = authorizer ?? (second === undefined ? first : undefined);
  if (Object.keys(routes).length === 0) throw new Error("the config needs a route, as in { 'GET /': handler }");

  const keysByShape = new Map<string, string>();
  for (const [routeKey, given] of Object.entries(routes)) {
    if (given === undefined) continue;
    if (!new RegExp(`^((${METHODS.join('|')}) /\\S*|\\$default)$`).test(routeKey)) {
      throw new Error(`a route is a method and a path, such as 'GET /orders/{id}', or '$default', not '${routeKey}'`);
    }
    // API Gateway refuses two routes that differ only in a variable's name, so renaming one must not replace its route.
    const shape = routeKey.replace(/\{[^}+]*/g, '{');
    const twin = keysByShape.get(shape);
    if (twin) throw new Error(`the routes '${twin}' and '${routeKey}' match the same requests`);
    keysByShape.set(shape, routeKey);
    const route: Route = typeof given === 'object' && 'to' in given ? given : { to: given };
    checkConfig(route, ['to'], ['authorizer', 'scopes'], `the route '${routeKey}'`);
    const authorization = known.get(route.authorizer ?? fallback ?? '');
    if (!authorization)
      throw new Error(`the route '${routeKey}' needs one of the authorizers ${[...known.keys()].join(', ')}`);
    if (route.scopes && authorization.authorizationType !== 'JWT') {
      throw new Error(`the route '${routeKey}' has scopes, which only a JWT authorizer checks`);
    }
    const handler = functionOf(t, `the route '${routeKey}'`, route.to);
    const made = t.dynamic('api_gateway_v2_route', `${name}_${words(shape)}`, {
      apiId: t.ref(api),
      routeKey,
      target: t.str`integrations/${t.ref(integrate(t, name, api, handler))}`,
      ...authorization,
      authorizationScopes: route.scopes,
    });
    followCondition(t, handler, made);
  }
}

/** Readable words for a logical name, and a digest that tells `/a-b` from `/a/b`. */
function words(text: string): string {
  return `${text
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '_')
    .slice(0, 100)}_${digest(text)}`;
}

function functionOf(t: Builder, what: string, given: TargetOrResult): LooseResource {
  const resource = resourceOf(t, what, given);
  if (/^AWS::(Lambda|Serverless)::Function$/.test(resource.type)) return resource;
  throw new Error(`${what} takes a function, not a ${resource.type}`);
}

/** One for each function, however many routes it has: inserting it again reopens it. */
function integrate(t: Builder, name: string, api: Api, handler: LooseResource): LooseResource {
  // The digest tells the API `a` with the function `b_c` from `a_b` with `c`.
  const id = `${name}_${t.nameOf(handler)}_${digest(t.nameOf(api))}`;
  const integration = t.dynamic('api_gateway_v2_integration', id, {
    apiId: t.ref(api),
    integrationType: 'AWS_PROXY',
    integrationUri: t.attr(handler, 'arn'),
    payloadFormatVersion: '2.0',
  });
  followCondition(t, handler, integration, permit(t, id, handler, t.str`${t.ref(api)}/*`));
  return integration;
}

function addAuthorizer(
  t: Builder,
  id: string,
  api: Api,
  name: string,
  config: JwtAuthorizer | FunctionAuthorizer,
): Authorization {
  const common = { apiId: t.ref(api), name, identitySource: ['$request.header.Authorization'] };
  if (!('function' in config)) {
    checkConfig(config, ['issuer', 'audience'], [], `the authorizer '${name}'`);
    const jwtConfiguration = {
      ...config,
      audience: typeof config.audience === 'string' ? [config.audience] : config.audience,
    };
    const made = t.dynamic('api_gateway_v2_authorizer', id, { ...common, authorizerType: 'JWT', jwtConfiguration });
    return { authorizationType: 'JWT', authorizerId: t.ref(made) };
  }
  checkConfig(config, ['function'], ['identitySource', 'cacheSeconds'], `the authorizer '${name}'`);
  const { identitySource = common.identitySource, cacheSeconds = 0 } = config;
  const handler = functionOf(t, `the authorizer '${name}'`, config.function);
  const invocations = t.str`lambda:path/2015-03-31/functions/${t.attr(handler, 'arn')}/invocations`;
  const made = t.dynamic('api_gateway_v2_authorizer', id, {
    ...common,
    identitySource,
    authorizerType: 'REQUEST',
    authorizerUri: t.str`arn:${t.fn.partition}:apigateway:${t.fn.region}:${invocations}`,
    authorizerPayloadFormatVersion: '2.0',
    enableSimpleResponses: true,
    authorizerResultTtlInSeconds: cacheSeconds,
  });
  permit(t, id, handler, t.str`${t.ref(api)}/authorizers/${t.ref(made)}`);
  return { authorizationType: 'CUSTOM', authorizerId: t.ref(made) };
}

function permit(t: Builder, id: string, handler: LooseResource, source: TextValue): LooseResource {
  return t.dynamic('lambda_permission', id, {
    action: 'lambda:InvokeFunction',
    functionName: t.attr(handler, 'arn'),
    principal: 'apigateway.amazonaws.com',
    sourceArn: t.str`arn:${t.fn.partition}:execute-api:${t.fn.region}:${t.fn.accountId}:${source}`,
  });
}
