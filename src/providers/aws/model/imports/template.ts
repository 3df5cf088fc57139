// An import may change nothing but the imported resources, so its template is the deployed one with only those added.

import { asList, asMap, isMap, type Json, type JsonMap, mapValues, own, put } from '../../../../support/values.js';
import type { Adoption } from '../../../contract/adoption.js';
import type { Change } from '../../../contract/changes.js';
import { cannotAdopt } from '../../../neutral/adoption.js';
import type { Catalog } from '../catalog/spec.js';
import { isSame } from '../equality.js';
import { LANGUAGE_EXTENSIONS } from '../keys.js';
import { conditionsIn, namesIn, targetOf } from '../references.js';
import { asStored, mapsIn, transformsOf } from '../templates.js';

/** How a value at the time of the import compares with its value after the update. `missing`: it has none yet. */
export type Availability = (typeof AVAILABILITY)[number];
const AVAILABILITY = ['same', 'uncertain', 'different', 'missing'] as const;

/** One stack, as it is and as it will be. */
export interface ImportTarget {
  /** The deployed template, with its children as URLs. It is empty for a new stack. */
  readonly before: JsonMap;
  readonly after: JsonMap;
  holds(id: string): boolean;
  parameter(name: string): Availability;
  /** For `Name` or `Name.Attribute` of a resource that the stack holds. */
  resource(reference: string): Availability;
}

export interface ImportTemplate {
  readonly template: JsonMap;
  /** What the update may do to the imported resources, since the import cannot give them their final values. */
  readonly later: readonly Change[];
}

/** Something that a value reads. `section` is set if the deployed template lacks it, and the import can add it. */
interface Need {
  readonly name: string;
  readonly availability: Availability;
  readonly section?: string;
}

/** Throws if a resource cannot be imported with a value that it is certain to keep. */
export function importTemplate(target: ImportTarget, adoptions: readonly Adoption[], catalog: Catalog): ImportTemplate {
  const { before, after } = target;
  const isNew = before.Resources === undefined;
  const extensions = transformsOf(isNew ? after : before).includes(LANGUAGE_EXTENSIONS);
  const template: JsonMap = isNew && extensions ? { Transform: LANGUAGE_EXTENSIONS } : withAccents(before, after);
  const add = (section: string, name: string, entry: Json): void => {
    template[section] = { ...asMap(template[section]), [name]: entry };
  };
  const exists = (id: string): boolean => target.holds(id) || adoptions.some((each) => each.id === id);
  const needsOf = (value: Json): Need[] => needsIn(value, target, exists, extensions);
  const include = (needs: readonly Need[]): void => {
    for (const { section, name } of needs) if (section) add(section, name, own(asMap(after[section]), name) ?? null);
  };

  const later = adoptions.flatMap((adoption): Change[] => {
    const { stack, id, type } = adoption;
    const { Properties, DependsOn, ...attributes } = asMap(own(asMap(after.Resources), id));
    const resource: JsonMap = {};
    for (const [key, value] of Object.entries(attributes)) {
      const needs = needsOf({ [key]: value });
      if (worstOf(needs)) continue;
      include(needs);
      put(resource, key, value);
    }
    const dependencies = asList(DependsOn).filter((each) => exists(String(each)));
    if (dependencies.length > 0) resource.DependsOn = dependencies;

    const kept: JsonMap = {};
    const unsettled: string[] = [];
    let mayReplace = false;
    for (const [key, value] of Object.entries(asMap(Properties))) {
      // An embedded template has references of its own.
      const needs = key === 'Stack' ? [] : needsOf(value);
      const worst = worstOf(needs);
      const spec = catalog.spec(type);
      const { replaces, required } = spec ? (own(spec.properties, key) ?? {}) : { replaces: 'maybe', required: false };
      const isMissing = worst?.availability === 'missing';
      if (worst && worst.availability !== 'uncertain' && (replaces === 'yes' || (isMissing && required))) {
        throw unavailable(adoption, key, worst, replaces === 'yes');
      }
      if (worst) unsettled.push(key);
      mayReplace ||= worst !== undefined && replaces !== undefined;
      if (isMissing) continue;
      include(needs);
      put(kept, key, value);
    }
    // Until the update has succeeded, nothing may delete it: a rollback removes it from a nested stack again.
    add('Resources', id, { ...resource, ...(Properties && { Properties: kept }), DeletionPolicy: 'Retain' });
    const action = mayReplace ? 'may-replace' : 'modify';
    return unsettled.length > 0 ? [{ stack, id, type, action, properties: unsettled }] : [];
  });
  return { template, later };
}

function unavailable(adoption: Adoption, key: string, { name, availability }: Need, replaces: boolean): Error {
  const isMissing = availability === 'missing';
  const state = isMissing ? 'the stack does not have yet' : 'this update changes';
  const effect = replaces ? 'setting it after the import would replace the resource' : 'an import needs it';
  return cannotAdopt(
    adoption,
    `its ${key} reads ${name}, which ${state}, and ${effect}`,
    `${isMissing ? `adopt ${name} too, ` : ''}write the value out, or first deploy without ${adoption.id}`,
  );
}

/** The least available need. Undefined if all are the same before and after. */
function worstOf(needs: readonly Need[]): Need | undefined {
  const rank = ({ availability }: Need): number => AVAILABILITY.indexOf(availability);
  return needs.filter(rank).sort((a, b) => rank(b) - rank(a))[0];
}

function needsIn(value: Json, target: ImportTarget, exists: (id: string) => boolean, extensions: boolean): Need[] {
  const { before, after } = target;
  const entries = (section: string, name: string): (Json | undefined)[] =>
    [before, after].map((template) => own(asMap(template[section]), name));
  const declared = (section: string, name: string, otherwise: Availability): Need => {
    const [old, next] = entries(section, name);
    if (old === undefined) return { name, section, availability: 'same' };
    return { name, availability: isSame(old, next) ? 'same' : otherwise };
  };
  const named = (reference: string): Need => {
    const name = targetOf(reference);
    if (name === '' || name === 'AWS::NotificationARNs') return { name, availability: 'uncertain' };
    if (name.startsWith('AWS::')) return { name, availability: 'same' };
    if (entries('Parameters', name)[1]) {
      return { ...declared('Parameters', name, 'same'), availability: target.parameter(name) };
    }
    return { name, availability: target.holds(name) ? target.resource(reference) : exists(name) ? 'same' : 'missing' };
  };

  const conditions = new Set(conditionsIn(value));
  const definitionOf = (name: string): Json => entries('Conditions', name)[1] ?? null;
  for (const name of conditions) for (const inner of conditionsIn(definitionOf(name))) conditions.add(inner);
  const values = [value, ...[...conditions].map(definitionOf)];
  const maps = [...mapsIn(values)];
  const mappings = maps.flatMap((map) => {
    const [name] = asList(map['Fn::FindInMap']);
    return name === undefined ? [] : typeof name === 'string' ? [name] : Object.keys(asMap(after.Mappings));
  });
  const needsExtensions = (map: JsonMap): boolean =>
    'Fn::ToJsonString' in map || 'Fn::Length' in map || asList(map['Fn::FindInMap']).length > 3;
  const lacksTransform = !extensions && maps.some(needsExtensions);
  return [
    ...namesIn(values).map(named),
    ...[...conditions].filter(definitionOf).map((name) => declared('Conditions', name, 'different')),
    ...mappings.map((name) => declared('Mappings', name, 'missing')),
    ...(lacksTransform ? [{ name: LANGUAGE_EXTENSIONS, availability: 'missing' as const }] : []),
  ];
}

/** CloudFormation gives back `?` for what is not ASCII. Where the new template differs only in that, its text is used. */
function withAccents(held: JsonMap, next: JsonMap): JsonMap {
  const restored = (old: Json, now: Json | undefined): Json => {
    if (typeof old === 'string') return typeof now === 'string' && asStored(now) === asStored(old) ? now : old;
    if (Array.isArray(old)) return old.map((item, index) => restored(item, asList(now)[index]));
    return isMap(old) ? mapValues(old, (item, key) => restored(item, own(asMap(now), key))) : old;
  };
  return asMap(restored(held, next));
}
