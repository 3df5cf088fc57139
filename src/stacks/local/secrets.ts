import { scryptSync } from 'node:crypto';
import { isMap, type Json, mapValues } from '../../support/values.js';
import { MASK } from '../../values/secrets.js';
import { holdsStandIn, isStandIn, replaceStandIns, STAND_IN_PREFIX } from '../../values/stand-ins.js';

/** Part of the stored format: with other costs, every unchanged secret would look new. */
const COST = { N: 2 ** 14, r: 8, p: 1 };

export type Conceal = (text: string) => string;

/** Gives the stand-ins of one stack. Evaluation sees only these, so nothing made from a secret can hold it. */
export function concealer(salt: string): Conceal {
  const known = new Map<string, string>();
  return (text) => {
    // Templates often test whether a secret was given at all.
    if (text === '' || isStandIn(text)) return text;
    const standIn = known.get(text) ?? STAND_IN_PREFIX + scryptSync(text, salt, 16, COST).toString('hex');
    known.set(text, standIn);
    return standIn;
  };
}

export function mapScalars(value: Json, change: (scalar: string | number | boolean) => Json): Json {
  if (Array.isArray(value)) return value.map((item) => mapScalars(item, change));
  if (isMap(value)) return mapValues(value, (item) => mapScalars(item, change));
  return value === null ? null : change(value);
}

/** A list or an object keeps its shape, so that a template can still pick members from it. */
export function concealValue(value: Json, conceal: Conceal): Json {
  return mapScalars(value, (scalar) => conceal(String(scalar)));
}

export function isConcealed(value: Json): boolean {
  return holdsStandIn(JSON.stringify(value));
}

export function maskText(text: string): string {
  return replaceStandIns(text, MASK);
}

export function maskValue(value: Json): Json {
  return mapScalars(value, (scalar) => (typeof scalar === 'string' ? maskText(scalar) : scalar));
}
