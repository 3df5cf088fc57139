import {
  type Builder,
  dynamic,
  type Expression,
  type ListValue,
  type NumberValue,
  type Properties,
  type ResourceNode,
  type TextValue,
} from 'sparkleformation';
import { addRoutes, type RoutesConfig } from './api_routes.js';
import { addAlias, certificateFor, type Domain } from './custom_domain.js';
import { checkConfig, listing } from './shared.js';

/** One line of JSON for each request. It has no header, query or body, which may hold secrets. */
const LOG_FORMAT = JSON.stringify({
  requestId: '$context.requestId',
  time: '$context.requestTime',
  ip: '$context.identity.sourceIp',
  route: '$context.routeKey',
  status: '$context.status',
  milliseconds: '$context.responseLatency',
  error: '$context.integrationErrorMessage',
});

export interface Cors {
  /** Such as `https://shop.example.com`. */
  origins: ListValue<TextValue>;
  /** Those of the routes, if absent. */
  methods?: readonly string[];
  /** `authorization` and `content-type` if absent. */
  headers?: readonly string[];
  /** Lets browsers send cookies. */
  credentials?: boolean;
}

export interface RoutedApiConfig extends RoutesConfig {
  /** The origins whose pages may call it. None, if absent. */
  cors?: Cors | readonly TextValue[];
  /** Serves it under this name alone. */
  domain?: Domain;
  /** True if absent. */
  accessLogs?: boolean;
  /** 30 if absent. */
  logRetentionDays?: NumberValue;
  /** Merged over the API's properties. */
  properties?: Properties<'AWS::ApiGatewayV2::Api'>;
}

export interface RoutedApi {
  /** The API. */
  main: ResourceNode<'AWS::ApiGatewayV2::Api'>;
  api: ResourceNode<'AWS::ApiGatewayV2::Api'>;
  stage: ResourceNode<'AWS::ApiGatewayV2::Stage'>;
  /** With no slash at the end. */
  url: Expression;
  /** With a domain: the name that it must point at. */
  dnsName: Expression | undefined;
}

export const routedApi = dynamic(
  'routed_api',
  { description: 'An HTTP API whose routes call functions, with authorizers, CORS, access logs and a domain' },
  listing((t, name, config: RoutedApiConfig): RoutedApi => {
    checkConfig(
      config,
      ['routes'],
      ['authorizers', 'authorizer', 'cors', 'domain', 'accessLogs', 'logRetentionDays', 'properties'],
    );
    const { routes, cors, domain, accessLogs = true, logRetentionDays = 30, properties = {} } = config;
    const api = t.dynamic('api_gateway_v2_api', name, {
      name: t.str`${t.fn.stackName}-${name}`,
      protocolType: 'HTTP',
      corsConfiguration: cors && corsOf(Array.isArray(cors) ? { origins: cors } : (cors as Cors), Object.keys(routes)),
      disableExecuteApiEndpoint: domain && true,
    });
    api.properties(properties);
    addRoutes(t, name, api, config);

    const stage = t.dynamic('api_gateway_v2_stage', name, {
      apiId: t.ref(api),
      stageName: '$default',
      autoDeploy: true,
    });
    if (accessLogs) {
      const logGroup = t.dynamic('logs_log_group', `${name}_access`, { retentionInDays: logRetentionDays });
      stage.properties.accessLogSettings = { destinationArn: t.attr(logGroup, 'arn'), format: LOG_FORMAT };
    }
    const dnsName = domain && addDomain(t, name, domain, api, stage);
    // This is the attribute ApiEndpoint, spelled out because moto refuses a stack that reads it.
    const endpoint = t.str`https://${t.ref(api)}.execute-api.${t.fn.region}.${t.fn.urlSuffix}`;
    const url = domain ? t.str`https://${domain.name}` : endpoint;
    return { main: api, api, stage, url, dnsName };
  }),
);

function corsOf(cors: Cors, routes: readonly string[]): Properties<'AWS::ApiGatewayV2::Api'>['corsConfiguration'] {
  checkConfig(cors, ['origins'], ['methods', 'headers', 'credentials'], 'cors');
  const { origins, methods, headers = ['authorization', 'content-type'], credentials } = cors;
  if (credentials && Array.isArray(origins) && origins.includes('*')) {
    throw new Error("cors cannot allow credentials from '*': list the origins");
  }
  const used = [...new Set(routes.map((route) => route.replace(/ .*/, '').replace(/ANY|\$default/, '*')))].sort();
  const allowMethods = methods ?? (used.includes('*') ? ['*'] : used);
  return { allowOrigins: origins, allowMethods, allowHeaders: headers, allowCredentials: credentials };
}

function addDomain(
  t: Builder,
  name: string,
  domain: Domain,
  api: RoutedApi['api'],
  stage: RoutedApi['stage'],
): Expression {
  // A site may have the same name as its API, and has a certificate and a record too.
  const certificateArn = certificateFor(t, `${name}_api`, domain);
  const made = t.dynamic('api_gateway_v2_domain_name', name, {
    domainName: domain.name,
    domainNameConfigurations: [{ certificateArn, endpointType: 'REGIONAL', securityPolicy: 'TLS_1_2' }],
  });
  t.dynamic('api_gateway_v2_api_mapping', name, { apiId: t.ref(api), domainName: t.ref(made), stage: t.ref(stage) });
  const dnsName = t.attr(made, 'regionalDomainName');
  addAlias(t, `${name}_api`, domain, 'A', { dnsName, hostedZoneId: t.attr(made, 'regionalHostedZoneId') });
  return dnsName;
}
