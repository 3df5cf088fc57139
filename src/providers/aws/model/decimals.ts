import { asMap, type Json, type JsonMap, own, type Path, put } from '../../../support/values.js';
import { alternativesOf } from './catalog/kinds.js';
import type { Catalog, Kind } from './catalog/spec.js';

/**
 * Where CloudFormation wants text, it takes `8.0` and `8` for different texts, such as two engine versions. So a round
 * decimal becomes text, unless it is known to be read as a number. One that YAML left as text is a number again only
 * where a state machine demands one.
 */
export function settleDecimals(template: JsonMap, paths: readonly Path[], catalog: Catalog): void {
  for (const path of paths) {
    const key = path.at(-1) ?? '';
    const holder = path.slice(0, -1).reduce<JsonMap>((above, step) => above[step] as JsonMap, template);
    const value = holder[key] as Json;
    const [section, id = '', part, ...within] = path;
    const type = section === 'Resources' ? String(asMap(own(asMap(template.Resources), id)).Type) : '';
    const kinds = part === 'Properties' ? kindsAt(type, within, catalog) : [];
    if (typeof value === 'number') {
      const isNumber = section === 'Metadata' || part === 'Metadata' || kinds.some(isReadAsNumber);
      if (!isNumber) put(holder, key, value.toFixed(1));
    } else if (
      type.endsWith('::StateMachine') &&
      within[0] === 'Definition' &&
      /^(BackoffRate|Numeric\w+)$/.test(key)
    ) {
      put(holder, key, Number(value));
    }
  }
}

function isReadAsNumber(kind: Kind): boolean {
  return kind === 'number' || kind === 'json' || kind === 'policy';
}

/** What the catalog allows at a path among a type's properties. Free-form data holds more of the same. */
function kindsAt(type: string, [first = '', ...rest]: Path, catalog: Catalog): readonly Kind[] {
  const { properties = {}, structs = {} } = catalog.spec(type) ?? {};
  const choices = (kind: Kind | undefined): readonly Kind[] => (kind === undefined ? [] : alternativesOf(kind));
  const below = (kind: Kind, key: string): readonly Kind[] => {
    if (typeof kind === 'string') return kind === 'json' || kind === 'policy' ? [kind] : [];
    if ('struct' in kind) return choices(own(own(structs, kind.struct) ?? {}, key)?.kind);
    return choices('list' in kind ? kind.list : 'map' in kind ? kind.map : undefined);
  };
  // A branch of a conditional is a value of the property that holds it.
  const keys = rest.filter((key, index) => key !== 'Fn::If' && rest[index - 1] !== 'Fn::If');
  return keys.reduce((kinds, key) => kinds.flatMap((kind) => below(kind, key)), choices(own(properties, first)?.kind));
}
