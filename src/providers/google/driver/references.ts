import { isMap, type Json, mapValues, own } from '../../../support/values.js';
import type { Placed } from './manifest.js';

const REFERENCE = /\$\(ref\.([^.)]+)\.([^.[)]*)([^)]*)\)/g;

/** The resources that a value reads through `$(ref.name.key…)`. */
export function referencesIn(value: Json | undefined): { name: string; key: string }[] {
  if (typeof value === 'object' && value !== null) return Object.values(value).flatMap(referencesIn);
  return typeof value === 'string'
    ? [...value.matchAll(REFERENCE)].map(([, name = '', key = '']) => ({ name, key }))
    : [];
}

/** Replaces each reference to a template's output with what the template wrote for it. */
export function withOutputs(value: Json, placed: readonly Placed[], above: readonly string[] = []): Json {
  if (Array.isArray(value)) return value.map((item) => withOutputs(item, placed, above));
  if (isMap(value)) return mapValues(value, (item) => withOutputs(item, placed, above));
  if (typeof value !== 'string') return value;
  let whole: Json | undefined;
  const text = value.replace(REFERENCE, (reference, name: string, key: string, rest: string) => {
    const written = own(placed.find((each) => each.name === name)?.writtenOutputs ?? {}, key);
    if (written === undefined || above.includes(reference)) return reference;
    const output = withOutputs(written, placed, [...above, reference]);
    if (reference === value && rest === '') whole = output;
    return (typeof output === 'string' ? output : JSON.stringify(output)) + rest;
  });
  return whole === undefined ? text : whole;
}
