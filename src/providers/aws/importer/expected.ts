import { isMap, type Json, own } from '../../../support/values.js';
import { anything, type Expected } from '../../shared/code-writer.js';
import { alternativesOf, NEVER_BOOLEAN } from '../model/catalog/kinds.js';
import { withPolicyStructs } from '../model/catalog/policy.js';
import type { Catalog, Kind, Properties, ResourceSpec } from '../model/catalog/spec.js';

type Structs = ResourceSpec['structs'];

const NUMBER = /^-?\d+(\.\d+)?$/;
const BOOLEAN = /^([Tt]rue|[Ff]alse)$/;
const DYNAMIC_REFERENCE = /\{\{resolve:[^{}]*\}\}/;

/** What the declarations accept as the properties of a type. */
export function expectedProperties(catalog: Catalog, type: string): Expected {
  const spec = type === 'AWS::CloudFormation::CustomResource' ? undefined : catalog.spec(type);
  if (!spec) return anything;
  const { properties, structs } = withPolicyStructs(spec);
  const fields = expectedFields(properties, structs);
  return { ...fields, below: (key) => (key === 'Fn::Transform' ? anything : fields.below(key)) };
}

/** What the declarations accept for a property of this kind and name. */
export function expectedKind(kind: Kind, name: string, structs: Structs = {}): Expected {
  const kinds = alternativesOf(kind);
  if (kinds.includes('json') || kinds.includes('policy')) return anything;
  const nested = kinds.filter((one) => typeof one === 'object');

  function fit(value: Json): Expected | undefined {
    if (typeof value !== 'object') return kinds.some((one) => takesScalar(one, name, value)) ? anything : undefined;
    if (Array.isArray(value)) {
      const lists = nested.flatMap((one) => ('list' in one ? [expectedKind(one.list, name, structs)] : []));
      return containerOf(value, lists);
    }
    if (!isMap(value)) return undefined;
    const keys = Object.keys(value);
    const candidates = nested.flatMap((one) => ('struct' in one ? [own(structs, one.struct) ?? {}] : []));
    const whole = candidates.find((fields) => keys.every((key) => Object.hasOwn(fields, key)));
    if (whole) return expectedFields(whole, structs);
    const maps = nested.flatMap((one) => ('map' in one ? [expectedKind(one.map, '', structs)] : []));
    return containerOf(Object.values(value), maps);
  }
  return { fit, below: () => undefined };
}

function expectedFields(fields: Properties, structs: Structs): Expected {
  const expected: Expected = {
    fit: () => expected,
    below(key: string): Expected | undefined {
      const field = own(fields, key);
      return field && expectedKind(field.kind, key, structs);
    },
  };
  return expected;
}

/** A list or a map of the first choice that takes all its text. Any other item can be loosened by itself. */
function containerOf(items: readonly Json[], choices: readonly Expected[]): Expected | undefined {
  const item = choices.find((choice) => items.every((one) => typeof one !== 'string' || choice.fit(one)));
  return item && { fit: () => undefined, below: () => item };
}

function takesScalar(kind: Kind, name: string, value: string | number | boolean): boolean {
  if (kind === 'string') return typeof value !== 'boolean' || !NEVER_BOOLEAN.test(name);
  if (kind !== 'number' && kind !== 'boolean') return false;
  if (typeof value !== 'string') return typeof value === kind;
  return (kind === 'number' ? NUMBER : BOOLEAN).test(value) || DYNAMIC_REFERENCE.test(value);
}
