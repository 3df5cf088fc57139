// Who may call an API. SAM writes that into the OpenAPI document, so it is read here from the `Auth` settings.

import { asMap, type JsonMap } from '../../../../support/values.js';
import { resolvedText } from '../../../../values/marks.js';
import type { AccessRule } from '../../../contract/language.js';
import { rulesOfEach } from '../semantics/branches.js';
import { policyRules, textsOf } from '../semantics/statements.js';
import { SAM_ADDITIONS } from './apis.js';

export function samApiRules({ Body }: JsonMap, api: string): AccessRule[] {
  const { Auth, Routes } = asMap(asMap(Body)[SAM_ADDITIONS]);
  const { DefaultAuthorizer, ApiKeyRequired: needsKey, ResourcePolicy } = asMap(Auth);
  const routes = Object.entries(asMap(Routes)).flatMap(([action, route]) =>
    rulesOfEach(route, (event) => {
      const {
        Authorizer = DefaultAuthorizer ?? 'NONE',
        ApiKeyRequired = needsKey,
        ...limits
      } = asMap(asMap(event).Auth);
      const demands = [
        ...(Authorizer === 'NONE' ? [] : [`the authorizer ${resolvedText(Authorizer)}`]),
        ...(ApiKeyRequired ? ['an API key'] : []),
        ...Object.entries(limits).map(([key, value]) => `${key} ${resolvedText(value)}`),
      ];
      const condition = demands.length > 0 ? `with ${demands.join(' and ')}` : undefined;
      return [{ principal: 'anyone', verb: 'may call', action, resource: api, condition }];
    }),
  );
  const { CustomStatements: Statement = [], ...lists } = asMap(ResourcePolicy);
  const limit = (verb: string, action: string): AccessRule => ({ principal: api, verb, action, denies: true });
  return [
    ...routes,
    ...textsOf(DefaultAuthorizer).map((authorizer) => limit('has the default authorizer', authorizer)),
    ...policyRules({ Statement }, { principals: [api], resource: api }),
    ...Object.entries(lists).flatMap(([key, entries]) =>
      key.endsWith('Blacklist')
        ? textsOf(entries).map((entry) => limit('refuses', entry))
        : [limit('has the', key), ...textsOf(entries).map((action) => ({ principal: api, verb: 'admits', action }))],
    ),
  ];
}
