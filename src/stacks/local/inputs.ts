import { isDeepStrictEqual } from 'node:util';
import type { DeployRequest } from '../../providers/contract/driver.js';
import type { Outline, ParameterInfo, Values } from '../../providers/contract/templates.js';
import { hasSecretMember, mapSecretMembers } from '../../providers/neutral/secret-members.js';
import { SparkleError } from '../../support/errors.js';
import { type Json, mapValues, own, put } from '../../support/values.js';
import type { StackRecord } from './record.js';
import { type Conceal, concealValue, isConcealed } from './secrets.js';

export function secretNames(request: DeployRequest, outline: Outline): string[] {
  const declared = Object.entries(outline.parameters).flatMap(([name, info]) => (info.secret ? name : []));
  return [...new Set([...request.secrets, ...declared])];
}

/** The stand-ins for a request's secrets, whether they are new, kept or left to their default. */
export function standInsFor(
  request: DeployRequest,
  outline: Outline,
  before: StackRecord | undefined,
  conceal: Conceal,
): Record<string, Json> {
  const standIns: Record<string, Json> = {};
  for (const name of secretNames(request, outline)) {
    const info = own(outline.parameters, name);
    const given = own(request.parameters, name);
    const kept = given === undefined && request.keep.includes(name) ? keptValue(name, before) : undefined;
    const value = given ?? kept ?? (info?.default as Json | undefined);
    if (value === undefined) continue;
    put(standIns, name, kept !== undefined && isConcealed(kept) ? kept : concealed(value, info, conceal));
  }
  return standIns;
}

/** The values to evaluate with. No secret of the request is among them. */
export function parametersFor(
  request: DeployRequest,
  secrets: readonly string[],
  standIns: Values,
  before: StackRecord | undefined,
): Values {
  const kept = request.keep.map((name): [string, Json] => [name, keptValue(name, before)]);
  const plain = [...kept, ...Object.entries(request.parameters)].filter(([name]) => !secrets.includes(name));
  return Object.fromEntries([...plain, ...Object.entries(standIns)]);
}

/**
 * The old values, with each that only became or ceased to be a secret put in its new form. Undefined if there
 * is none. Compared as they are, a text and its stand-in would pass for a change.
 */
export function realigned(old: Values, next: Values, outline: Outline, conceal: Conceal): Values | undefined {
  const values = mapValues(old, (before, name) => {
    const after = own(next, name);
    if (after === undefined || isConcealed(before) === isConcealed(after)) return before;
    const [plain, standIn] = isConcealed(after) ? [before, after] : [after, before];
    const info = own(outline.parameters, name);
    return isDeepStrictEqual(concealed(plain, info, conceal), shaped(standIn, info)) ? after : before;
  });
  return isDeepStrictEqual(values, old) ? undefined : values;
}

/** A value of which only some members are secret keeps the others, since they may name resources. */
function concealed(value: Json, info: ParameterInfo | undefined, conceal: Conceal): Json {
  const whole = (secret: Json): Json => concealValue(secret, conceal);
  return hasSecretMember(info, value) ? mapSecretMembers(info, value, whole) : whole(shaped(value, info));
}

export function shaped(value: Json, info: ParameterInfo | undefined): Json {
  return info?.kind === 'list' && typeof value === 'string' ? value.split(',').map((item) => item.trim()) : value;
}

function keptValue(name: string, before: StackRecord | undefined): Json {
  const value = own(before?.stack.parameters ?? {}, name);
  if (value !== undefined) return value;
  throw new SparkleError({ message: `the parameter '${name}' has no earlier value to keep`, hint: 'give it a value' });
}
