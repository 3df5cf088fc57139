import { isMap, type Json, mapValues, type Path } from '../../support/values.js';
import type { ParameterInfo } from '../contract/templates.js';

/** Changes each member of a value that its parameter's type calls secret, if that member is set. */
export function mapSecretMembers(info: ParameterInfo | undefined, value: Json, change: (member: Json) => Json): Json {
  const changeAt = (part: Json, [step, ...rest]: Path): Json => {
    if (step === undefined) return part === null || part === '' ? part : change(part);
    const inner = (item: Json, key: string): Json =>
      step === '*' || step.toLowerCase() === key.toLowerCase() ? changeAt(item, rest) : item;
    if (Array.isArray(part)) return part.map((item, index) => inner(item, String(index)));
    return isMap(part) ? mapValues(part, inner) : part;
  };
  return (info?.secretPaths ?? []).reduce(changeAt, value);
}

export function secretMembers(info: ParameterInfo | undefined, value: Json | undefined): Json[] {
  const members: Json[] = [];
  mapSecretMembers(info, value ?? null, (member) => {
    members.push(member);
    return member;
  });
  return members;
}

export function hasSecretMember(info: ParameterInfo | undefined, value: Json | undefined): boolean {
  return secretMembers(info, value).length > 0;
}
