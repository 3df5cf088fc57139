// `$(ref.NAME.PATH)`, which the service fills in after Jinja has run.

import { isMap, type Json, mapValues, own } from '../../../../support/values.js';
import { resolvedText } from '../../../../values/marks.js';

/** A mark may hold any text, so it is passed over, and inside a reference it counts as one character. */
const MARK = '\ufdd0[^\ufdd2]*\ufdd2';
const REFERENCE = new RegExp(`${MARK}|\\$\\(ref\\.((?:${MARK}|[^.)\ufdd0])+)\\.((?:${MARK}|[^)\ufdd0])+)\\)`, 'g');

/** The attributes that change only when their resource is replaced. */
export const IDENTITY_ATTRIBUTE = /^(name|id|selfLink)$/;

/** Replaces each reference for which `follow` has a value. One that stands alone keeps that value's type. */
export function fillReferences(value: Json, follow: (name: string, path: string) => Json | undefined): Json {
  if (Array.isArray(value)) return value.map((item) => fillReferences(item, follow));
  if (isMap(value)) return mapValues(value, (item) => fillReferences(item, follow));
  if (typeof value !== 'string') return value;
  let whole: Json | undefined;
  const text = value.replace(REFERENCE, (reference, name: string | undefined, path: string) => {
    const found = name === undefined ? undefined : follow(name, path);
    if (reference === value) whole = found;
    return found === undefined ? reference : found === null ? 'null' : resolvedText(found);
  });
  return whole === undefined ? text : whole;
}

/** The resources that a value reads, each with the first step of the path. */
export function referencesIn(value: Json | undefined): { name: string; key: string }[] {
  const found: { name: string; key: string }[] = [];
  fillReferences(value ?? null, (name, path) => void found.push({ name, key: stepsOf(path)[0] ?? '' }));
  return found;
}

/** The steps of `a.b[0]['c.d'][*]`. */
export function stepsOf(path: string): string[] {
  return [...path.matchAll(/\[(["']?)(.*?)\1\]|[^.[]+/g)].map(([whole, , inner]) => inner ?? whole);
}

/** What is at a path, or else what `missing` gives. A `*` takes every item of a list. */
export function valueAt(value: Json | undefined, steps: readonly string[], missing: () => Json): Json {
  const [step, ...rest] = steps;
  if (step === undefined) return value === undefined ? missing() : value;
  if (step === '*') return (Array.isArray(value) ? value : [undefined]).map((item) => valueAt(item, rest, missing));
  const next = Array.isArray(value) ? value[Number(step)] : isMap(value) ? own(value, step) : undefined;
  return valueAt(next, rest, missing);
}
