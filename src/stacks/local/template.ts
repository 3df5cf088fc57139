import { isDeepStrictEqual } from 'node:util';
import type { Literal, Literals } from '../../providers/contract/language.js';
import type { Bundle } from '../../providers/contract/templates.js';
import { type Json, own } from '../../support/values.js';
import { isSecret, rewritten } from '../plans/written-secrets.js';
import { shaped } from './inputs.js';
import { type Conceal, isConcealed, mapScalars } from './secrets.js';

/** A template as it is evaluated and stored, with a stand-in for each secret that it spells out. */
export function concealedTemplate(literals: Literals, bundle: Bundle, conceal: Conceal): Bundle {
  return rewritten(literals, bundle, (literal) => (isSecret(literal) ? standInOf(literal, conceal) : literal.value));
}

/** Rewrites `old` to match `next` wherever the only difference is that one has a secret and the other its stand-in. */
export function alignedTemplate(literals: Literals, old: Bundle, next: Bundle, conceal: Conceal): Bundle {
  const placeOf = ({ stack, name, role }: Literal): string => JSON.stringify([stack, name, role]);
  const others = new Map(literals.literalsIn(next.document).map((literal) => [placeOf(literal), literal]));
  return rewritten(literals, old, (literal) => {
    const other = others.get(placeOf(literal));
    if (!other || isConcealed(other.value) === isConcealed(literal.value)) return literal.value;
    const isSame = isDeepStrictEqual(standInOf(literal, conceal), standInOf(other, conceal));
    return isSame ? own(other.holder, other.key) : literal.value;
  });
}

function standInOf({ value, info }: Literal, conceal: Conceal): Json {
  const hidden = mapScalars(shaped(value, info), (each) => (typeof each === 'boolean' ? each : conceal(String(each))));
  return typeof value === 'string' && Array.isArray(hidden) ? hidden.join(',') : hidden;
}
