import type { Numeral } from '../../../support/numerals.js';
import { dig, type Json, type JsonMap, own, type Path } from '../../../support/values.js';
import { alternativesOf } from './catalog/kinds.js';
import type { Catalog, Kind } from './catalog/spec.js';

/**
 * CloudFormation takes most values as text, and `8.10` and `8.1` are two engine versions. So a number keeps its spelling,
 * unless it is known to be read as a number. One that YAML left as text is a number only where a state machine demands one.
 */
export function settleNumeral(template: JsonMap, { text, value }: Numeral, path: Path, catalog: Catalog): Json {
  const [section = '', id = '', part, ...within] = path;
  const type = String(dig(template, [section, id, 'Type']));
  if (typeof value === 'string') {
    const isInDefinition = type.endsWith('::StateMachine') && within[0] === 'Definition';
    return isInDefinition && /^(BackoffRate|Numeric\w+)$/.test(path.at(-1) ?? '') ? Number(text) : text;
  }
  if (section === 'Metadata' || part === 'Metadata') return value;
  // A whole number such as `1.0` is text even here, since deployed templates have it so.
  if (section === 'Parameters') return type === 'Number' && !/\.0+$/.test(text) ? value : text;
  return part === 'Properties' && kindsAt(type, within, catalog).some(isReadAsNumber) ? value : text;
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
