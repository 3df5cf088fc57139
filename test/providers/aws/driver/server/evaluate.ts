// Just enough of the template language for the tests' samples.
import { parse } from 'yaml';
import { invalid } from './wire.js';

export const STACK = 'AWS::CloudFormation::Stack';
/** What a change set puts for a value that only running it would give. */
export const UNKNOWN = '{{changeSet:KNOWN_AFTER_APPLY}}';

export function readTemplate(text: string) {
  const template = text.startsWith('{') ? JSON.parse(text) : parse(text, { logLevel: 'silent' });
  const resources = Object.values(template.Resources ?? {});
  if (resources.length === 0) throw invalid('Template format error: At least one Resources member must be defined.');
  if (resources.some((each) => each.Properties?.Stack || each.Policy)) throw invalid('Template format error: bad key');
  return template;
}

/** `values` has the parameters; `lookUp(id, attribute)` gives what a resource does. */
export function evaluate(value, values, lookUp) {
  const inner = (item) => evaluate(item, values, lookUp);
  if (Array.isArray(value)) return value.map(inner);
  if (typeof value !== 'object' || value === null) return value;
  if (value.Ref) return values[value.Ref] ?? (value.Ref.startsWith('AWS::') ? value.Ref : lookUp(value.Ref));
  if (value['Fn::GetAtt']) return lookUp(...value['Fn::GetAtt']);
  if (value['Fn::Join']) return inner(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
  if (value['Fn::Split']) return inner(value['Fn::Split'][1]).split(value['Fn::Split'][0]);
  if (value['Fn::Select']) {
    const [index, list] = inner(value['Fn::Select']);
    if (index >= list.length)
      throw invalid(`Template error: Fn::Select cannot select nonexistent value at index ${index}`);
    return list[index];
  }
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
}

/** The given values and the defaults, checked. */
export function bind(template, given) {
  const declared = template.Parameters ?? {};
  const unknown = Object.keys(given).filter((name) => !declared[name]);
  if (unknown.length > 0) throw invalid(`Parameters: [${unknown}] do not exist in the template`);
  const values = {};
  for (const [name, { Default, AllowedPattern }] of Object.entries(declared)) {
    if ((given[name] ?? Default) === undefined) throw invalid(`Parameters: [${name}] must have values`);
    values[name] = String(given[name] ?? Default);
    if (AllowedPattern && !new RegExp(`^${AllowedPattern}$`).test(values[name])) {
      throw invalid(`Parameter '${name}' value '${values[name]}' must match pattern ${AllowedPattern}`);
    }
  }
  return values;
}

export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
export const changedKeys = (a = {}, b = {}) => Object.keys({ ...a, ...b }).filter((key) => !same(a[key], b[key]));
/** Here, as mostly on AWS, a new name needs a new resource. */
export const replaces = (property: string) => property.endsWith('Name');
