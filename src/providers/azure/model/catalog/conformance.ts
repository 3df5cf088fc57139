// Compares an emitted resource with the catalog. Every result is a warning: the SDKs lag behind the services, and most
// services pass over a key that they do not know.

import { show } from '../../../../dsl/definitions/options.js';
import { warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import { nearest, suggest } from '../../../../support/names.js';
import { asList, asMap, isMap, type Json, type JsonMap, type Path } from '../../../../support/values.js';
import { describeKind, isTypo } from '../../../shared/check-helpers.js';
import { isExpression, unescapeText } from '../expression/index.js';
import { field, isDeployment, sameText, spellingOf } from '../keys.js';
import { catalog } from './index.js';
import { bodyOf, type Kind, type Struct, specOf, type TypeSpec } from './spec.js';

/** ARM's own keys, which have checks of their own, and `resources`, whose children are checked by themselves. */
const NOT_CHECKED = /^(id|name|type|location|tags|resources)$/i;

const KIND_NAMES: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  boolean: 'a boolean',
  list: 'a list',
  map: 'an object',
  struct: 'an object',
};

/** What the catalog says of a type, if the resource has the API version that it describes. */
export function pinnedSpec(type: string, apiVersion: unknown): TypeSpec | undefined {
  return apiVersion === catalog().find(type)?.apiVersion ? specOf(type) : undefined;
}

/** The known key that an unknown one is a typo of, where the catalog may lack real keys. */
export function misspeltKey(typed: string, known: readonly string[]): string | undefined {
  const match = nearest(typed, known);
  if (match === undefined) return undefined;
  const [a, b] = [typed.replaceAll('_', '').toLowerCase(), match.toLowerCase()];
  const isPlural = a === `${b}s` || b === `${a}s`;
  return a.length > 5 && !isPlural && (isTypo(a, b) || a === b) ? match : undefined;
}

export function checkProperties(type: string, resource: JsonMap, path: Path): Diagnostic[] {
  const spec = pinnedSpec(type, field(resource, 'apiVersion'));
  const body = bodyOf(spec, /(\w+)('\)\])?$/.exec(String(field(resource, 'name')))?.[1]);
  if (!spec || !body || field(resource, 'existing') === true) return [];
  const checker = new Checker(catalog().find(type)?.type ?? type, spec);
  // What a nested template is given is checked against that template.
  const skipped = isDeployment(resource) ? /^(parameters|template)$/ : undefined;
  for (const { key, kind, required, readOnly } of body.properties.values()) {
    if (readOnly || NOT_CHECKED.test(key)) continue;
    const written = spellingOf(resource, key);
    if (key === 'properties' && kind.is === 'struct' && (written ? isMap(resource[written]) : required)) {
      checker.struct(asMap(field(resource, key)), kind.struct, [...path, written ?? key], skipped);
    } else if (written !== undefined) checker.value(resource[written] as Json, kind, [...path, written]);
    else if (required && key !== 'properties') checker.missing(key, path);
  }
  return checker.diagnostics;
}

class Checker {
  readonly diagnostics: Diagnostic[] = [];

  constructor(
    private readonly type: string,
    private readonly spec: TypeSpec,
  ) {}

  value(value: Json, kind: Kind, path: Path): void {
    if (value === null || isExpression(value) || kind.is === 'json' || kind.is === 'mixed') return;
    if (!hasKind(value, kind)) {
      const key = path.findLast((each) => /\D/.test(each));
      const what = key === path.at(-1) ? key : `an item of ${key}`;
      const given = describeKind(value);
      this.diagnostics.push(warning('invalid-value', path, `${what} should be ${KIND_NAMES[kind.is]}, not ${given}`));
    } else if (kind.is === 'struct') this.struct(asMap(value), kind.struct, path);
    else if (kind.is === 'list' || kind.is === 'map') {
      for (const [key, item] of Object.entries(value)) if (key !== 'copy') this.value(item, kind.of, [...path, key]);
    } else if (kind.is === 'string' && kind.choices && typeof value === 'string')
      this.choice(unescapeText(value), kind.choices, path);
  }

  struct(map: JsonMap, struct: Struct, path: Path, skipped?: RegExp): void {
    const loops = asList(field(map, 'copy')).map((loop) => field(loop, 'name'));
    const misspelt = new Set<string | undefined>();
    for (const [key, item] of Object.entries(map)) {
      if (skipped?.test(key) || isExpression(key)) continue;
      const property = struct.find(key);
      if (property && sameText(key, property.key)) {
        if (!property.readOnly) this.value(item, property.kind, [...path, key]);
      } else if (sameText(key, 'copy') && Array.isArray(item)) this.loops(item, struct, [...path, key]);
      else misspelt.add(this.unknown(key, struct, [...path, key]));
    }
    for (const { key, required } of struct.properties.values()) {
      const isGiven = field(map, key) !== undefined || misspelt.has(key) || loops.some((name) => sameText(name, key));
      // An object with an ID refers to something that is declared elsewhere.
      if (required && !isGiven && field(map, 'id') === undefined) this.missing(key, path);
    }
  }

  missing(key: string, path: Path): void {
    const holder = path.length > 3 ? path.findLast((each) => /\D/.test(each) && each !== 'properties') : undefined;
    const message = `${holder ?? path[1]} has no ${key}, which a ${this.type} needs${holder ? ' there' : ''}`;
    this.diagnostics.push(warning('required-property', path, message));
  }

  private loops(loops: readonly Json[], struct: Struct, path: Path): void {
    for (const [index, loop] of loops.entries()) {
      const kind = struct.find(String(field(loop, 'name')))?.kind;
      if (kind?.is === 'list') this.value(field(loop, 'input') ?? null, kind.of, [...path, String(index), 'input']);
    }
  }

  /** Reports an unknown key, and gives the one that was probably meant. */
  private unknown(key: string, struct: Struct, path: Path): string | undefined {
    const known = [...struct.properties.values()].filter(({ readOnly }) => !readOnly).map((each) => each.key);
    const intendedKey = misspeltKey(key, known);
    if (intendedKey !== undefined || (this.spec.complete && !struct.others)) {
      const message = `'${key}' is not a property of ${this.type}${whereIn(path)}`;
      this.diagnostics.push(warning('unknown-property', path, message, suggest(key, known)));
    }
    return intendedKey;
  }

  /** Where the catalog may lack some choices, only a typo of a known one is reported. */
  private choice(value: string, choices: readonly string[], path: Path): void {
    const squeezed = (text: string): string => text.replaceAll(' ', '').toLowerCase();
    if (value === '' || choices.some((choice) => squeezed(choice) === squeezed(value))) return;
    if (!this.spec.complete && (/\d/.test(value) || misspeltKey(value, choices) === undefined)) return;
    const message = `${show(value)} is not a known choice for ${path.findLast((each) => /\D/.test(each))}`;
    this.diagnostics.push(warning('invalid-value', path, message, suggest(value, choices)));
  }
}

function whereIn(path: Path): string {
  const holder = path.slice(2, -1).findLast((key) => /\D/.test(key) && key !== 'properties');
  return holder === undefined ? '' : ` under ${holder}`;
}

/** The services read text as a number or a boolean, and either of those as text. */
function hasKind(value: Json, { is }: Kind): boolean {
  if (is === 'list') return Array.isArray(value);
  if (is === 'map' || is === 'struct') return isMap(value);
  if (typeof value === 'object') return false;
  if (is === 'number') return !Number.isNaN(Number(String(value)));
  return is === 'string' || /^(true|false|0|1)$/i.test(String(value));
}
