import { show } from '../../../../dsl/definitions/options.js';
import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { parseJsonOrUndefined } from '../../../../support/json.js';
import { asList, asMap, isMap, type Json, type Path } from '../../../../support/values.js';
import { didYouMean } from '../../../shared/check-helpers.js';
import { conditionOperator, conditionOperators } from '../../model/iam-operators.js';
import { isNative } from '../../model/keys.js';
import type { TypedValue } from '../typed-values.js';

const EFFECTS = ['Allow', 'Deny'];
/** Text that `Fn::Sub`, a loop or a dynamic reference fills in. */
const COMPUTED = /[$&{]\{/;

/** Checks the effects, actions, resources and condition operators of every IAM policy, also of one that is given as JSON text. */
export function checkPolicies(typed: readonly TypedValue[]): Diagnostic[] {
  return typed.flatMap(({ value, path, kinds }) => {
    if (!kinds.includes('policy')) return [];
    const [text] = asList<Json>(asMap(value)['Fn::Sub'] ?? value);
    const parsed = jsonIn(text);
    if (parsed !== undefined) return checkPolicy(parsed, path).map((diagnostic) => ({ ...diagnostic, path }));
    // The items of a list are typed values too.
    const hasTypedItems = Array.isArray(value) && kinds.some((kind) => typeof kind === 'object' && 'list' in kind);
    return hasTypedItems ? [] : checkPolicy(asMap(value)['Fn::ToJsonString'] ?? value, path);
  });
}

/** The object or list that a text holds as JSON. */
export function jsonIn(text: Json | undefined): Json | undefined {
  return typeof text === 'string' && /^\s*[[{]/.test(text) ? parseJsonOrUndefined(text) : undefined;
}

/** Some properties hold a document, and others hold bare statements. */
function checkPolicy(policy: Json, path: Path): Diagnostic[] {
  return alternatives(policy, path).flatMap(([value, at]) => {
    if (Array.isArray(value)) return value.flatMap((item, index) => checkPolicy(item, [...at, String(index)]));
    const { Statement, Effect = null, Condition = null, Action = null, Resource = null } = asMap(value);
    if (Statement !== undefined) return checkPolicy(Statement, [...at, 'Statement']);
    // Some services have policies in a grammar of their own.
    if (Effect === null) return [];
    return [
      ...alternatives(Effect, [...at, 'Effect']).flatMap(checkEffect),
      ...itemsOf(Action, [...at, 'Action']).flatMap(checkAction),
      ...itemsOf(Resource, [...at, 'Resource']).flatMap(checkResource),
      ...alternatives(Condition, [...at, 'Condition']).flatMap(checkOperators),
    ];
  });
}

/** A value, or each branch of it if it is an `Fn::If`. */
function alternatives(value: Json, path: Path): [Json, Path][] {
  if (!isMap(value) || !isNative(value)) return [[value, path]];
  const branches = asList<Json>(value['Fn::If']).slice(1);
  return branches.flatMap((branch, index) => alternatives(branch, [...path, 'Fn::If', String(index + 1)]));
}

function checkEffect([effect, path]: [Json, Path]): Diagnostic[] {
  if (typeof effect !== 'string' || EFFECTS.includes(effect) || COMPUTED.test(effect)) return [];
  const hint = didYouMean(effect, EFFECTS) ?? "write 'Allow' or 'Deny'";
  // Some services ignore letter case.
  const report = /^(allow|deny)$/i.test(effect) ? warning : error;
  return [report('invalid-value', path, `${show(effect)} is not the effect of a statement`, hint)];
}

/** The values of an element that takes one or a list, in every branch. */
function itemsOf(element: Json, path: Path): [Json, Path][] {
  return alternatives(element, path).flatMap(([value, at]): [Json, Path][] =>
    Array.isArray(value) ? value.flatMap((item, index) => itemsOf(item, [...at, String(index)])) : [[value, at]],
  );
}

/** IAM completes a short ARN with wildcards, so a name that comes too early is taken for a region or an account. */
function checkResource([resource, path]: [Json, Path]): Diagnostic[] {
  if (typeof resource !== 'string' || COMPUTED.test(resource)) return [];
  const [, start, service, name] = /^(arn:[\w-]+):([\w-]+)::?([^:*][^:]*)$/.exec(resource) ?? [];
  if (name === undefined || (service !== 's3' && !name.includes('/'))) return [];
  const hint = `write '${start}:${service}:${service === 's3' ? ':' : 'REGION:ACCOUNT'}:${name}'`;
  return [warning('invalid-value', path, `the ARN ${show(resource)} has too few colons to name a resource`, hint)];
}

function checkAction([action, path]: [Json, Path]): Diagnostic[] {
  if (typeof action !== 'string' || /:|^\*?$/.test(action) || COMPUTED.test(action)) return [];
  const hint = /^[\w-]+[./ ][\w*]+$/.test(action)
    ? `write '${action.replace(/[./ ]/, ':')}'`
    : "write it as 's3:GetObject'";
  return [error('invalid-value', path, `the action ${show(action)} does not start with a service and a colon`, hint)];
}

function checkOperators([condition, path]: [Json, Path]): Diagnostic[] {
  return Object.keys(asMap(condition)).flatMap((key) => {
    const operator = conditionOperator(key);
    if (operator === key || key.startsWith('Fn::') || COMPUTED.test(key)) return [];
    const report = operator?.toLowerCase() === key.toLowerCase() ? warning : error;
    const hint = didYouMean(key, conditionOperators()) ?? 'write { StringEquals: { KEY: VALUE } }, or another operator';
    return report('invalid-value', [...path, key], `${show(key)} is not a condition operator`, hint);
  });
}
