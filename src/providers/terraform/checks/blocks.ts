import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { error, warning } from '../../../support/diagnostics.js';
import type { Diagnostic } from '../../../support/errors.js';
import { asList, asMap, dig, isMap, own, type Path } from '../../../support/values.js';
import { didYouMean } from '../../shared/check-helpers.js';
import { withoutOwnMetadata } from '../../shared/own-metadata.js';
import { type Declaration, providerOf } from '../emit/declarations.js';
import type { Module } from '../emit/module.js';
import type { Field } from '../model/schema.js';
import { META_ARGUMENTS, MODULE } from '../model/syntax.js';

/** Checks a resource, a data source or a module call: its meta-arguments, and the rest against its schema. */
export function checkBlock(block: Declaration, { stack, catalog }: Module): Diagnostic[] {
  const { path, type, address, body } = block;
  const found: Diagnostic[] = [];
  const written = withoutOwnMetadata(asMap(dig(stack.body, path)));
  const { type: _type, properties, ...beside } = written;
  const isResource = path[0] === 'resources';
  const pathOf = (key: string): Path => [
    ...path,
    ...(isResource && !Object.hasOwn(beside, key) ? ['properties'] : []),
    key,
  ];
  if (body.count !== undefined && body.for_each !== undefined) {
    found.push(error('invalid-value', pathOf('for_each'), `${address} has both count and for_each`, 'keep one'));
  }
  if (body.count !== undefined && body.count !== null) {
    const isValid =
      body.count instanceof Expression || (typeof body.count !== 'object' && /^\d+$/.test(`${body.count}`));
    if (!isValid) found.push(error('invalid-value', pathOf('count'), 'count must be a whole number, 0 or more'));
  }
  if (type === MODULE && body.source === undefined && !stack.children.has(path[1] as string)) {
    found.push(error('missing-property', path, `${address} needs 'source'`, 'to call a template of yours, use t.nest'));
  }

  const schema = catalog.schemaOf(type);
  const provider = providerOf(block);
  if (!catalog.sources.has(provider)) return found;
  if (!schema) {
    const message = `the provider ${provider} has no type '${type}'`;
    return [
      ...found,
      error('unknown-type', isResource ? [...path, 'type'] : path, message, didYouMean(type, catalog.types)),
    ];
  }
  const given = Object.entries(isResource ? { ...beside, ...asMap(properties) } : written);
  const own = Object.fromEntries(given.filter(([key]) => !META_ARGUMENTS.includes(key)));
  return [...found, ...checkObject(own, schema, path, `an argument of ${type}`, pathOf)];
}

function checkObject(
  value: ValueMap,
  schema: Field,
  at: Path,
  owner: string,
  pathOf = (key: string): Path => [...at, key],
): Diagnostic[] {
  const { fields = {}, isBlock } = schema;
  const dynamic = isBlock ? asMap(value.dynamic) : {};
  const missing = Object.entries(fields)
    .filter(([key, { required }]) => required && (value[key] ?? dynamic[key] ?? null) === null)
    .map(([key]) => error('missing-property', at, `${at.findLast((each) => !/^\d+$/.test(each))} needs '${key}'`));
  const wrong = Object.entries(value).flatMap(([key, item]) => {
    const [field, path] = [own(fields, key), pathOf(key)];
    if (isBlock && key === '//') return [];
    if (isBlock && key === 'dynamic') return checkDynamic(dynamic, schema, path);
    // Terraform drops the keys that an object type lacks, and refuses those that a block lacks.
    if (!field)
      return (isBlock ? error : warning)(
        'unknown-property',
        path,
        `'${key}' is not ${owner}`,
        didYouMean(key, Object.keys(fields)),
      );
    if (item === null) return [];
    if (field.readOnly)
      return error('read-only-property', path, `${key} is worked out by the provider, and cannot be set`);
    const notice = field.deprecated ? [warning('deprecated', path, `${key} is deprecated`)] : [];
    return [...notice, ...checkValue(item, field, path, key)];
  });
  return [...missing, ...wrong];
}

function checkDynamic(blocks: ValueMap, { fields = {} }: Field, at: Path): Diagnostic[] {
  const known = Object.keys(fields).filter((key) => fields[key]?.isBlock);
  return Object.entries(blocks).flatMap(([name, given]) => {
    const field = known.includes(name) ? fields[name] : undefined;
    if (!field)
      return error(
        'unknown-property',
        [...at, name],
        `there is no block '${name}' to generate`,
        didYouMean(name, known),
      );
    return asList(given).flatMap((block, index) => {
      const path = [...at, name, ...(Array.isArray(given) ? [String(index)] : [])];
      const { for_each: items, content } = asMap(block);
      if (items === undefined || content === undefined)
        return error('missing-property', path, `the dynamic block ${name} needs 'for_each' and 'content'`);
      return checkValue(content, field.item ?? field, [...path, 'content'], name);
    });
  });
}

function checkValue(value: Value, field: Field, at: Path, name: string): Diagnostic[] {
  const { kind, item, isBlock, maxItems = Infinity } = field;
  const mustBe = (what: string, hint?: string): Diagnostic[] => [
    error('invalid-value', at, `${name} must be ${what}`, hint),
  ];
  if (value instanceof Expression && isBlock) {
    return mustBe('a block, which no expression can give', `write dynamic: { ${name}: { for_each, content } }`);
  }
  if (value === null || value instanceof Expression || kind === 'dynamic') return [];
  if (kind === 'list' || kind === 'set' || (isBlock && Array.isArray(value))) {
    if (!Array.isArray(value))
      return isMap(value) && item?.fields ? checkValue(value, item, at, name) : mustBe('a list');
    if (value.length > maxItems) return mustBe(`given at most ${maxItems} time${maxItems === 1 ? '' : 's'}`);
    const each = kind === 'list' || kind === 'set' ? (item as Field) : field;
    return asList(value).flatMap((member, index) => checkValue(member, each, [...at, String(index)], name));
  }
  if (kind === 'object' || kind === 'map') {
    if (!isMap(value)) return mustBe('an object');
    if (!item) return checkObject(value, field, at, `a key of ${name}`);
    return Object.entries(value).flatMap(([key, member]) => checkValue(member, item, [...at, key], `${name}.${key}`));
  }
  // Terraform converts between text, numbers and booleans where it can.
  if (kind === 'string') return typeof value === 'object' ? mustBe('text') : [];
  if (kind === 'bool')
    return /^(true|false|"(true|false|[01])")$/.test(typeof value === 'object' ? '' : JSON.stringify(value))
      ? []
      : mustBe('true or false');
  return typeof value === 'number' || (typeof value === 'string' && !Number.isNaN(Number.parseFloat(value)))
    ? []
    : mustBe('a number');
}
