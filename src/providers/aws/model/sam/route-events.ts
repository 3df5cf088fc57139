// The events `Api` and `HttpApi`. Each adds a route to an API, and lets that API call its target.

import { addTo } from '../../../../support/groups.js';
import { asMap, type Json, own } from '../../../../support/values.js';
import { resolvedText } from '../../../../values/marks.js';
import { arn, type Draft, idIn, omit, ref } from './drafts.js';
import { allow, type SamEvent, startingRole } from './event-target.js';
import { REVISION } from './expansion.js';
import { permit } from './policies.js';

export const IMPLICIT_APIS = { Api: 'ServerlessRestApi', HttpApi: 'ServerlessHttpApi' } as const;

/** Records a route for its API. Gives the API's ID, and the ARN by which a permission names the route. */
function addRoute({ source, type, properties, target }: SamEvent, key: string): { api: string; SourceArn: Draft } {
  const written = properties[key] ?? ref(IMPLICIT_APIS[type as keyof typeof IMPLICIT_APIS]);
  const api = typeof written === 'string' ? written : (idIn(written) ?? '');
  const { expansion } = source;
  const text = (value: Json | undefined, absent: string): string => resolvedText(expansion.read(value) ?? absent);
  const [method, path] = [text(properties.Method, 'any').toUpperCase(), text(properties.Path, '$default')];
  const { routes } = expansion;
  const route = { source, key: `${method} ${path}`, event: omit(properties, key), target: target.arn };
  addTo(routes, api, route);
  const pattern = path === '$default' ? '' : path.replace(/(?<=.)\/$/, '').replace(/\{[\w.-]+\+?\}/g, '*');
  const Route = `${method === 'ANY' ? '*' : method}${pattern}`;
  return { api, SourceArn: arn('execute-api:<Api>/*/<Route>', { Api: written, Route }) };
}

export function restRoute(event: SamEvent): void {
  const { source, id, target } = event;
  const { api, SourceArn } = addRoute(event, 'RestApiId');
  if (!target.role) return void startingRole(event, 'apigateway');
  const declared = own(asMap(source.expansion.template.Resources), api);
  const written = api === IMPLICIT_APIS.Api ? 'Prod' : source.expansion.propertiesOf(asMap(declared)).StageName;
  const stage = typeof written === 'string' ? written : 'Stage';
  const isPlain = /^[A-Za-z\d]+$/.test(stage);
  const name = isPlain ? `${id}Permission${stage}` : source.hashedId(`${id}Permission`, stage);
  permit(source, name, 'apigateway', { FunctionName: target.name, SourceArn }, isPlain ? {} : { [REVISION]: stage });
  if (stage !== written) source.alsoNamed(`${id}Permission*`, name);
}

export function httpRoute(event: SamEvent): void {
  const { source, target } = event;
  const { api, SourceArn } = addRoute(event, 'ApiId');
  // The permission of a function's default route covers its other routes.
  const isDefault = (other: Json): boolean => {
    const { Path = '$default', Method = 'any', ApiId = ref(IMPLICIT_APIS.HttpApi) } = asMap(asMap(other).Properties);
    const isAny = typeof Method === 'string' && /^(any|x-amazon-apigateway-any-method)$/i.test(Method);
    return asMap(other).Type === 'HttpApi' && Path === '$default' && isAny && (idIn(ApiId) ?? ApiId) === api;
  };
  const hasDefault = target.id === source.id && Object.values(asMap(source.properties.Events)).some(isDefault);
  if (!hasDefault || (event.properties.Path ?? '$default') === '$default') allow(event, 'apigateway', { SourceArn });
}
