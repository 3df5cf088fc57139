import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { asList, asMap, isMap, type Json, type JsonMap, mapValues, own, type Path } from '../../../support/values.js';
import { type Field, spelled } from '../model/schema.js';
import { MODULE } from '../model/syntax.js';
import { asInstances } from './instances.js';
import type { ValueEmitter } from './values.js';

/** The arguments of a resource, a data source or a module call. Each meta-argument has its own way of being read. */
export function emitArguments(values: ValueEmitter, type: string, body: ValueMap, at: Path): JsonMap {
  const schema = values.catalog.schemaOf(type);
  return mapValues(body, (value, key) => {
    const here = [...at, key];
    if (key === 'depends_on') return emitDependencies(values, value, here);
    if (key === (type === MODULE ? 'providers' : 'provider')) return values.literal(value, here);
    if (type === MODULE && (key === 'source' || key === 'version')) return values.literal(value, here, true);
    if (key === 'lifecycle') return eachBlock(value, here, (rules, path) => emitLifecycle(values, rules, path, schema));
    if (key === 'for_each') return values.template(asInstances(values.stack, value), here);
    return values.template(completed(value, own(schema?.fields ?? {}, key)), here);
  });
}

/** Items are the names of resources, references, or addresses. */
export function emitDependencies(values: ValueEmitter, items: Value, at: Path): Json {
  const { references } = values;
  const site = { at, isIndirect: true };
  const addresses = asList(items).map((item) => {
    // `depends_on` takes whole resources only. `replace_triggered_by` takes their attributes too.
    if (item instanceof Expression && item.term.kind === 'attr' && at.at(-1) === 'depends_on')
      return references.toTarget(item.term.target, [], site);
    if (item instanceof Expression) return values.address(item, at);
    if (typeof item !== 'string') {
      return values.refuse(at, `${at.at(-1)} takes names and references`, 'write t.ref(resource), or use t.dependsOn');
    }
    return item.includes('.') ? (references.inCode(item, site) ?? item) : references.toTarget({ name: item }, [], site);
  });
  return [...new Set(addresses)];
}

/** A block may be written as an object, or as a list of them. */
export function eachBlock(value: Value, at: Path, emit: (block: ValueMap, at: Path) => Json): Json {
  if (!Array.isArray(value)) return emit(asMap(value), at);
  return value.map((block, index) => eachBlock(block, [...at, String(index)], emit));
}

function emitLifecycle(values: ValueEmitter, rules: ValueMap, at: Path, schema: Field | undefined): JsonMap {
  const spell = (name: Value): Value =>
    typeof name === 'string' && schema ? name.replace(/^\w+/, (key) => spelled(key, schema) ?? key) : name;
  return mapValues(rules, (value, key) => {
    const here = [...at, key];
    if (key === 'replace_triggered_by') return emitDependencies(values, value, here);
    if (key === 'ignore_changes') return value === 'all' ? value : values.literal(asList(value).map(spell), here);
    return values.template(value, here);
  });
}

/** Where the schema has an object type, JSON needs all its keys, and a list even of one. Native syntax needs neither. */
function completed(value: Value, field: Field | undefined): Value {
  if (!field || (!isMap(value) && !Array.isArray(value))) return value;
  const { kind, item, fields = {} } = field;
  if (Array.isArray(value)) return value.map((each) => completed(each, item));
  if (kind === 'map') return mapValues(value, (each) => completed(each, item));
  if (item) return item.fields && !field.isBlock ? [completed(value, item)] : completed(value, item);
  const given = mapValues(value, (each, key) => completed(each, own(fields, key)));
  return field.needsAllKeys ? { ...mapValues(fields, () => null), ...given } : given;
}
