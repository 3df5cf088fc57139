import { memoized, memoizedWeakly } from '../../../../support/memo.js';
import { own } from '../../../../support/values.js';
import type { Catalog, ResourceSpec } from '../catalog/spec.js';
import { COMPOUND_ARNS, namespaceOf } from './arns.js';
import { CORRECTIONS, foreignArn } from './corrections.js';
import { type FakeResource, OVERRIDES, type Overrides } from './fake-attributes.js';

/** How one type's name, ID and ARN follow from the catalog. */
export interface Naming {
  readonly overrides: Overrides;
  /** The properties that may hold the resource's name, the likeliest first. */
  readonly nameKeys: readonly string[];
  /** The properties that may hold its ID. */
  readonly idKeys: readonly string[];
  /** Whether an attribute is the resource's own `Arn`, `Id` or `Name`, and not another's. */
  isOwn(key: string, ending: string): boolean;
  /** The value of the variable in the catalog's ARN template. */
  variable(it: FakeResource, name: string): string;
  /** The service's name in an ARN that has no template. */
  namespace(): string;
  /** An attribute that is the ARN of something in another service. */
  foreignArn?(it: FakeResource, attribute: string): string | undefined;
}

/** The rules for a resource whose seed has this version. */
export function namingFor(version: number, spec: ResourceSpec, catalog: Catalog): Naming {
  return namings(catalog)(spec)(version);
}

const namings = memoizedWeakly((catalog: Catalog) =>
  memoized((spec: ResourceSpec) => memoized((version: number) => makeNaming(version, spec, catalog))),
);

function makeNaming(version: number, spec: ResourceSpec, catalog: Catalog): Naming {
  if (version === 1) return firstNaming(spec);
  const second = secondNaming(spec, catalog);
  if (version === 2) return second;
  return {
    ...second,
    foreignArn,
    overrides: { ...second.overrides, ...own(CORRECTIONS, spec.type.replace('AWS::', '')) },
  };
}

/** The rules for resources that were stored with a seed of version 1. A change here would show in their plans. */
function firstNaming({ type, identifier: keys = [] }: ResourceSpec): Naming {
  const [, service = '', kind = ''] = type.split('::');
  const named = keys.slice(-1).filter((key) => /(Name|Identifier)$/.test(key));
  return {
    overrides: own(OVERRIDES, `${service}::${kind}`) ?? {},
    nameKeys: [...named, `${kind}Name`, 'Name', 'Family'],
    idKeys: [],
    isOwn: (key, ending) =>
      [ending, kind + ending].some((each) => isSame(each, key)) || (keys.at(-1) === key && endsWith(key, ending)),
    variable(it, name): string {
      if (name.endsWith('WithPath')) return (it.fixed('Path') ?? '/').slice(1) + it.name;
      if (name.endsWith('WithoutLeadingSlash')) return it.name.replace(/^\//, '');
      return /Id$/i.test(name) && named.length === 0 ? it.id : it.name;
    },
    namespace: () => service.toLowerCase().replace(/v2$/, ''),
  };
}

function secondNaming(spec: ResourceSpec, catalog: Catalog): Naming {
  const first = firstNaming(spec);
  const [, service = '', kind = ''] = spec.type.split('::');
  const { identifier: keys = [] } = spec;
  const [properties, attributes] = [Object.keys(spec.properties), Object.keys(spec.attributes)];
  const variable = /\$\{(?!Partition|Region|Account\})(\w+)\}/.exec(spec.arn ?? '')?.[1] ?? '';
  const isNamed = /Name/.test(variable);
  // Such as `ArchiveArn` on a `MailManagerArchive`.
  const isShortened = (key: string, ending: string): boolean =>
    key.endsWith(ending) && kind.endsWith(key.slice(0, -ending.length).replace(/.*\./, ''));
  // Older schemas call the identifier `Id` whatever it is. If the ARN ends in the name, the name is the identifier.
  const isIdName = keys.join() === 'Id' && isNamed && !properties.includes('Id') && spec.type !== 'AWS::Lex::Bot';
  const isOwnOf = memoized((ending: string) =>
    memoized((key: string) => first.isOwn(key, ending) || (!properties.includes(key) && isShortened(key, ending))),
  );
  const namesakesOf = memoized((name: string) => ({
    property: properties.find((key) => isSame(key, name)) ?? '',
    attribute: attributes.find((key) => isSame(key, name) && !properties.includes(key) && !endsWith(key, 'Arn')),
  }));
  return {
    overrides: {
      ...(isIdName && { Id: (it: FakeResource): string => it.name }),
      ...first.overrides,
      ...own(COMPOUND_ARNS, `${service}::${kind}`),
    },
    nameKeys: [
      ...first.nameKeys,
      `${kind}Identifier`,
      ...properties.filter((key) => (isNamed && isSame(key, variable)) || isShortened(key, 'Name')),
    ],
    idKeys: properties.filter((key) => first.isOwn(key, 'Id') && keys.at(-1) === key),
    isOwn: (key, ending) => isOwnOf(ending)(key),
    variable(it, name): string {
      // Where the variable is also a property or an attribute, the ARN must agree with it.
      const { property, attribute } = namesakesOf(name);
      const known = it.fixed(property) ?? (attribute && it.value(attribute));
      if (known !== undefined && !/WithPath|WithoutLeadingSlash/.test(name)) return known;
      return !isNamed && /Id$/.test(keys.at(-1) ?? '') ? it.id : first.variable(it, name);
    },
    namespace: () => namespaceOf(service, catalog),
  };
}

function isSame(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

function endsWith(key: string, ending: string): boolean {
  return key.toLowerCase().endsWith(ending.toLowerCase());
}
