import type { Numeral } from '../../../support/numerals.js';
import { asMap, dig, type Json, type JsonMap, type Path } from '../../../support/values.js';
import { bodyOf, type Kind, specOf } from '../model/catalog/spec.js';
import { field } from '../model/keys.js';
import { asInteger } from '../model/long-integers.js';
import { armType } from '../model/parameters.js';

/** ARM's values have types, so a number keeps its spelling only where text is declared. */
export function settleNumeral(template: JsonMap, { text, value }: Numeral, path: Path): Json {
  if (typeof value === 'string') return asInteger(value);
  return wantsText(template, path) ? text : value;
}

function wantsText(template: JsonMap, [section = '', name = '', ...within]: Path): boolean {
  const entry = asMap(dig(template, [section, name]));
  if (/^resources$/i.test(section)) return resourceWantsText(entry, within, '');
  const isValue =
    /^(parameters|outputs)$/i.test(section) && /^(defaultValue|allowedValues|value)$/i.test(within[0] ?? '');
  return isValue && armType(field(entry, 'type')) === 'string';
}

/** A resource that is written inside its parent may have only the last part of its type. */
function resourceWantsText(resource: JsonMap, path: Path, parentType: string): boolean {
  const [first = '', second = '', ...rest] = path;
  const written = String(field(resource, 'type'));
  const type = written.includes('.') ? written : `${parentType}/${written}`;
  const inner = asMap(dig(resource, [first, second]));
  if (/^resources$/i.test(first)) return resourceWantsText(inner, rest, type);
  if (/^properties$/i.test(first) && /^template$/i.test(second) && field(inner, 'resources')) {
    return wantsText(inner, rest);
  }
  const struct = bodyOf(specOf(type), String(field(resource, 'name')));
  return /^tags$/i.test(first) || path.reduce(kindBelow, struct && { is: 'struct', struct })?.is === 'string';
}

function kindBelow(kind: Kind | undefined, key: string): Kind | undefined {
  if (kind && 'struct' in kind) return kind.struct.find(key)?.kind ?? kind.struct.others;
  return kind && 'of' in kind ? kind.of : undefined;
}
