// The access that a SAM template asks for in SAM's own words, and that SAM turns into policies and permissions.

import { asList, asMap, isMap, type Json, type JsonMap } from '../../../../support/values.js';
import { resolvedText } from '../../../../values/marks.js';
import type { AccessRule } from '../../../contract/language.js';
import { samKind } from '../serverless.js';
import { policyRules, textsOf } from './statements.js';

/** The properties of an event that say who sends it. */
const EVENT_SOURCE =
  /^(Method|Path|Auth|(Rest)?ApiId|Bucket|Topic|Queue|Stream|Broker|Cluster|UserPool|LogGroupName|EventBusName)$/;

export function serverlessRules(type: string, properties: JsonMap, name: string): AccessRule[] {
  const kind = samKind(type);
  if (kind === undefined) return [];
  if (kind === 'Connector') return connectorRules(properties, endOf(properties.Source));
  return [...eventRules(asMap(properties.Events), name), ...authRules(asMap(properties.Auth), name)];
}

export function connectorRules({ Destination, Permissions }: JsonMap, principal: string): AccessRule[] {
  return asList(Destination).flatMap((destination) =>
    textsOf(Permissions).map((action) => ({ principal, action, resource: endOf(destination) })),
  );
}

/** The source or the destination of a connector. */
function endOf(end: Json | undefined): string {
  const { Id, Arn, Name } = asMap(end);
  return resolvedText(Id ?? Arn ?? Name ?? end);
}

function eventRules(events: JsonMap, target: string): AccessRule[] {
  return Object.entries(events).map(([name, event]) => {
    const { Type, Properties } = asMap(event);
    const source = Object.entries(asMap(Properties))
      .filter(([key]) => EVENT_SOURCE.test(key))
      .map(([key, value]) => `${key} ${resolvedText(value)}`);
    return {
      principal: `the ${resolvedText(Type)} event ${name}`,
      verb: 'may invoke',
      action: target,
      condition: source.length > 0 ? `(${source.sort().join(', ')})` : undefined,
    };
  });
}

/** An API's default authorizer and resource policy. */
function authRules({ DefaultAuthorizer, ResourcePolicy }: JsonMap, principal: string): AccessRule[] {
  const { CustomStatements: Statement = [], ...lists } = isMap(ResourcePolicy) ? ResourcePolicy : ({} as JsonMap);
  const limit = (verb: string, action: string): AccessRule => ({ principal, verb, action, denies: true });
  return [
    ...textsOf(DefaultAuthorizer).map((authorizer) => limit('has the default authorizer', authorizer)),
    ...policyRules({ Statement }, { principals: [principal], resource: principal }),
    ...Object.entries(lists).flatMap(([key, entries]) =>
      key.endsWith('Blacklist')
        ? textsOf(entries).map((entry) => limit('refuses', entry))
        : [limit('has the', key), ...textsOf(entries).map((action) => ({ principal, verb: 'admits', action }))],
    ),
  ];
}
