import { show } from '../../../dsl/definitions/options.js';
import { foldKey } from '../../../dsl/dialect/shape.js';
import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { isMap, type Json, type JsonMap, own, type Path } from '../../../support/values.js';
import type { ViewedResource } from '../../contract/checks.js';
import { didYouMean, isTypo } from '../../shared/check-helpers.js';
import { schemaOf, TYPE_NAMES } from '../model/catalog.js';
import { RELEASE } from '../model/generated/types.js';
import type { PropertySchema } from '../model/schema.js';
import { calledBy, isTemplateFile } from '../model/syntax.js';

/** What Heat converts to each type. */
const FITS: Readonly<Record<PropertySchema['type'], (value: Json) => boolean>> = {
  string: (value) => typeof value !== 'object' && (typeof value !== 'number' || Number.isInteger(value)),
  integer: (value) => typeof value !== 'object' && (typeof value !== 'string' || /^\s*[-+]?[\d_]+\s*$/.test(value)),
  number: (value) => typeof value !== 'object' && (typeof value !== 'string' || /\d|inf|nan/i.test(value)),
  boolean: (value) => typeof value !== 'object' && /^(true|false)$/i.test(String(value)),
  list: Array.isArray,
  map: isMap,
  any: () => true,
};

/** A name that the catalog lacks may come from a plug-in or a newer Heat. Only a misspelling is certainly wrong. */
export function unknownName(
  rule: string,
  path: Path,
  message: string,
  name: string,
  known: readonly string[],
): Diagnostic {
  // Names that differ in a digit, as `sha256` and `sha512` do, are not typos.
  const isNearMiss = (each: string): boolean =>
    foldKey(each) === foldKey(name) ||
    (name.length > 3 && !/\d/.test(name + each) && isTypo(foldKey(name), foldKey(each)));
  const suggestion = known.find(isNearMiss);
  if (suggestion !== undefined) return error(rule, path, message, `did you mean '${suggestion}'?`);
  return warning(
    rule,
    path,
    message,
    didYouMean(name, known) ?? `Heat ${RELEASE} refuses it, but a newer Heat or a plug-in may not`,
  );
}

export function checkProperties({ type, path, body }: ViewedResource): Diagnostic[] {
  const schema = schemaOf(type);
  if (type === '' || type === 'OS::Heat::None' || isTemplateFile(type)) return [];
  if (!schema) return [unknownName('unknown-type', [...path, 'type'], `there is no type '${type}'`, type, TYPE_NAMES)];
  return checkValue(body.properties ?? {}, { type: 'map', keys: schema.keys }, [...path, 'properties'], type);
}

function checkValue(value: Json, schema: PropertySchema, path: Path, label: string): Diagnostic[] {
  if (value === null || calledBy(value)) return [];
  const invalid = (demand: string): Diagnostic[] => [error('invalid-value', path, `${label} must ${demand}`)];
  const { type, item, keys, values } = schema;
  if (!FITS[type](value)) return invalid(`be ${type === 'integer' ? 'an' : 'a'} ${type}, not ${show(value)}`);
  if (isMap(value)) return keys ? checkKeys(value, keys, path, label) : [];
  const isNumber = type === 'integer' || type === 'number';
  const { min = -Infinity, max = Infinity } = schema.range ?? schema.length ?? {};
  const size = isNumber ? Number(value) : (Array.isArray(value) ? value : [...String(value)]).length;
  const [verb, unit] = isNumber ? ['be', `, not ${value}`] : ['have', Array.isArray(value) ? ' items' : ' characters'];
  // An `if` among the items may leave itself out, and an integer drops its fraction.
  const isExact = Array.isArray(value) ? !value.some(calledBy) : type !== 'integer' || Number.isInteger(size);
  if (isExact && size < min) return invalid(`${verb} at least ${min}${unit}`);
  if (isExact && size > max) return invalid(`${verb} at most ${max}${unit}`);
  if (Array.isArray(value)) {
    const each = item ?? { type: 'any', values };
    return value.flatMap((member, index) => checkValue(member, each, [...path, String(index)], `an item of ${label}`));
  }
  const allowed = values?.map(String);
  if (!allowed || allowed.includes(String(isNumber ? size : value))) return [];
  return [
    unknownName(
      'invalid-value',
      path,
      `${label} must be one of ${allowed.join(', ')}, not '${value}'`,
      String(value),
      allowed,
    ),
  ];
}

function checkKeys(map: JsonMap, keys: NonNullable<PropertySchema['keys']>, path: Path, label: string): Diagnostic[] {
  const given = Object.entries(map).flatMap(([key, value]) => {
    const schema = own(keys, key);
    if (schema) return checkValue(value, schema, [...path, key], key);
    const owner = path.length === 3 ? `a property of ${label}` : `a key of ${label.replace('an item of ', '')}`;
    return [unknownName('unknown-property', [...path, key], `'${key}' is not ${owner}`, key, Object.keys(keys))];
  });
  // Heat fills some required properties from retired ones. A misspelt one has been reported already.
  const mayStandIn = (key: string, wanted: string): boolean =>
    own(keys, key)?.retired ?? isTypo(foldKey(key), foldKey(wanted));
  const missing = Object.keys(keys).filter(
    (wanted) => keys[wanted]?.required && !Object.keys(map).some((key) => key === wanted || mayStandIn(key, wanted)),
  );
  return [...given, ...missing.map((key) => error('required-property', path, `${label} needs the property '${key}'`))];
}
