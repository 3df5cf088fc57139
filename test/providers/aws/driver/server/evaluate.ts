// Just enough of the template language for the tests' samples.
import { parse } from 'yaml';
import { invalid } from './wire.js';

export const STACK = 'AWS::CloudFormation::Stack';
/** What a change set puts for a value that only running it would give. */
export const UNKNOWN = '{{changeSet:KNOWN_AFTER_APPLY}}';

export function readTemplate(text: string) {
  if (Buffer.byteLength(text) > 1_000_000) throw invalid('Template may not exceed 1000000 bytes in size.');
  const template = text.startsWith('{') ? JSON.parse(text) : parse(text, { logLevel: 'silent' });
  const resources = Object.values(template.Resources ?? {});
  if (resources.length === 0) throw invalid('Template format error: At least one Resources member must be defined.');
  if (resources.some((each) => each.Properties?.Stack || each.Policy)) throw invalid('Template format error: bad key');
  return template;
}

/** `target` has the template, its parameters' values and `importValue`. `lookUp(id, attribute)` answers references to resources. */
export function evaluate(value, target, lookUp?) {
  const values = target.resolved;
  const inner = (item) => evaluate(item, target, lookUp);
  if (Array.isArray(value)) return value.map(inner);
  if (typeof value !== 'object' || value === null) return value;
  if (value.Ref) return values[value.Ref] ?? (value.Ref.startsWith('AWS::') ? value.Ref : lookUp(value.Ref));
  if (value['Fn::GetAtt']) return lookUp(...value['Fn::GetAtt']);
  if (value['Fn::ImportValue']) return target.importValue(inner(value['Fn::ImportValue']));
  if (value['Fn::Join']) return inner(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
  if (value['Fn::Sub']) {
    return value['Fn::Sub'].replace(/\$\{(\w+)(?:\.([\w.]+))?\}/g, (_, name, attribute) =>
      attribute ? lookUp(name, attribute) : inner({ Ref: name }),
    );
  }
  if (value['Fn::Equals']) return String(inner(value['Fn::Equals'][0])) === String(inner(value['Fn::Equals'][1]));
  if (value['Fn::Not']) return !inner(value['Fn::Not'][0]);
  if (value['Fn::If']) return inner(value['Fn::If'][inner(target.template.Conditions[value['Fn::If'][0]]) ? 1 : 2]);
  if ('Fn::GetAZs' in value) return ['us-east-1a', 'us-east-1b'];
  if (value['Fn::Split']) return inner(value['Fn::Split'][1]).split(value['Fn::Split'][0]);
  if (value['Fn::Select']) {
    const [index, list] = inner(value['Fn::Select']);
    if (index >= list.length)
      throw invalid(`Template error: Fn::Select cannot select nonexistent value at index ${index}`);
    return list[index];
  }
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
}

/** The resources whose condition, if they have one, is true. */
export function activeResources(target) {
  const { Resources, Conditions } = target.template;
  return Object.fromEntries(
    Object.entries(Resources).filter(([, { Condition }]) => !Condition || evaluate(Conditions[Condition], target)),
  );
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
/** Whether two templates differ in nothing that CloudFormation updates a stack for. */
export const sameButForRemarks = (...templates) =>
  same(...templates.map(({ Metadata: _, Description: __, ...rest } = {}) => rest));
export const changedKeys = (a = {}, b = {}) => Object.keys({ ...a, ...b }).filter((key) => !same(a[key], b[key]));
/** Here, as mostly on AWS, a new name or a new place in the network needs a new resource. */
export const replaces = (property: string) => /(Name|^CidrBlock|^VpcId|^AvailabilityZone)$/.test(property);
