import { asList, asMap, isMap, type Json, type JsonMap } from '../../../../support/values.js';
import { resolvedText } from '../../../../values/marks.js';
import type { AccessRule } from '../../../contract/language.js';
import { choiceIn } from '../evaluator/values.js';
import { rulesOfEach } from './branches.js';

/** What a statement is about where it names no principal, or no resource. */
export interface PolicyOwner {
  readonly principals: readonly string[];
  readonly resource: string;
}

/** A policy document, also one that is written as JSON text. */
export function asPolicy(value: Json | undefined): JsonMap | undefined {
  if (isMap(value)) return Object.hasOwn(value, 'Statement') ? value : undefined;
  if (typeof value !== 'string' || !/^\s*\{/.test(value) || !value.includes('"Statement"')) return undefined;
  try {
    return asPolicy(asMap(JSON.parse(value)));
  } catch {
    // Part of it is not known yet, so it is shown whole.
    return { Statement: value };
  }
}

/** One rule for each principal, action and resource of each statement. */
export function policyRules(policy: JsonMap, owner: PolicyOwner): AccessRule[] {
  return rulesOfEach(policy.Statement, (statement) => {
    if (isMap(statement)) return statementRules(statement, owner);
    return owner.principals.map((principal) => ({
      principal,
      verb: 'has the statement',
      action: resolvedText(statement),
    }));
  });
}

function statementRules(statement: JsonMap, owner: PolicyOwner): AccessRule[] {
  const { Effect, Principal, NotPrincipal, Action, NotAction, Resource, NotResource, Condition } = statement;
  const principals = either(principalsOf(Principal), 'everyone', principalsOf(NotPrincipal)) ?? owner.principals;
  const actions = either(textsOf(Action), 'every action', textsOf(NotAction)) ?? [];
  const named = either(textsOf(Resource), 'everything', textsOf(NotResource));
  // In a resource's own policy, `*` is that resource.
  const isOwn = !named || ((Principal ?? NotPrincipal) !== undefined && named.join() === '*');
  const rest = { condition: conditionOf(Condition), denies: Effect === 'Deny' };
  return principals.flatMap((principal) =>
    (isOwn ? [owner.resource] : named).flatMap((resource) =>
      actions.map((action) => ({ principal, action, resource, ...rest })),
    ),
  );
}

function either(listed: string[], all: string, excepted: string[]): string[] | undefined {
  if (listed.length > 0) return listed;
  return excepted.length > 0 ? [`${all} but ${excepted.toSorted().join(', ')}`] : undefined;
}

export function textsOf(value: Json | undefined): string[] {
  return asList(value ?? undefined)
    .flat()
    .map(resolvedText);
}

export function principalsOf(value: Json | undefined): string[] {
  const names = isMap(value) && !choiceIn(value) ? Object.values(value).flatMap(textsOf) : textsOf(value);
  return names.map((name) => (name === '*' ? 'anyone' : name));
}

function conditionOf(condition: Json | undefined): string | undefined {
  const tests = Object.entries(asMap(condition)).flatMap(([operator, keys]) =>
    isMap(keys)
      ? Object.entries(keys).map(([key, values]) => `${key} ${operator} ${textsOf(values).sort().join(' or ')}`)
      : `${operator} ${resolvedText(keys)}`,
  );
  return tests.length > 0 ? `if ${tests.sort().join(' and ')}` : undefined;
}
