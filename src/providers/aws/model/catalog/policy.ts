// IAM's grammar as structures, so that the declarations check policy documents like any other property.

import { mapValues } from '../../../../support/values.js';
import { unionOf } from './kinds.js';
import type { Kind, Properties, ResourceSpec } from './spec.js';

/** How the names of these structures start. */
export const POLICY = 'IamGrammar';

const DOCUMENT: Kind = { struct: `${POLICY}Document` };
const STATEMENT: Kind = { struct: `${POLICY}Statement` };
const STATEMENTS: Kind = { union: [{ list: STATEMENT }, STATEMENT] };

const text = { kind: 'string' } as const;
const texts = { kind: { union: ['string', { list: 'string' }] } } as const;
const principal = { kind: { union: ['string', { struct: `${POLICY}Principal` }] } } as const;

const STRUCTS: Readonly<Record<string, Properties>> = {
  [`${POLICY}Document`]: { Id: text, Statement: { kind: STATEMENTS, required: true }, Version: text },
  [`${POLICY}Statement`]: {
    Action: texts,
    Condition: { kind: 'json' },
    Effect: { ...text, required: true },
    NotAction: texts,
    NotPrincipal: principal,
    NotResource: texts,
    Principal: principal,
    Resource: texts,
    Sid: text,
  },
  [`${POLICY}Principal`]: { AWS: texts, CanonicalUser: texts, Federated: texts, Service: texts },
};

/** The properties that hold statements, and not a whole document. */
export const BARE_STATEMENTS = ['Statement', 'CustomStatements', 'PolicyTemplate'];

function spelledOut(kind: Kind, policy: Kind): Kind {
  if (typeof kind === 'string') return kind === 'policy' ? policy : kind;
  if ('list' in kind) return { list: spelledOut(kind.list, policy) };
  return 'union' in kind ? unionOf(kind.union.map((one) => spelledOut(one, policy))) : kind;
}

function fieldsOf(fields: Properties): Properties {
  return mapValues(fields, (held, key) => ({
    ...held,
    kind: spelledOut(held.kind, BARE_STATEMENTS.includes(key) ? STATEMENTS : DOCUMENT),
  }));
}

/** The spec, with structures where it has the kind `policy`. */
export function withPolicyStructs(spec: ResourceSpec): ResourceSpec {
  return {
    ...spec,
    properties: fieldsOf(spec.properties),
    structs: { ...mapValues(spec.structs, fieldsOf), ...STRUCTS },
  };
}
