import { nearest } from '../../../support/names.js';
import { isMap, type Json, type JsonMap, own } from '../../../support/values.js';
import type { Catalog, Kind, ResourceSpec } from '../model/catalog/spec.js';
import { underlyingType } from '../model/serverless.js';
import { byConvention, ID_PREFIXES, NAME_LIMITS, PARTICULARS, type Thing } from './fake-attributes.js';
import { generatedName, letters, uuid } from './names.js';
import { ACCOUNT, hex, REGION, unknown } from './values.js';

/** What other resources can learn of one. It comes from the seed and the properties, so it is the same each time. */
export interface Identity {
  /** What `Ref` gives, which is also the physical ID. */
  readonly ref: string;
  attribute(name: string): Json;
}

export interface Subject {
  readonly stackName: string;
  readonly id: string;
  readonly type: string;
  readonly properties: JsonMap;
  readonly seed: string;
  /** Takes the rest of a sentence that starts with the resource's name. */
  note(message: string): void;
}

export function identityOf(catalog: Catalog, subject: Subject): Identity {
  const { stackName, id, seed } = subject;
  const type = underlyingType(subject.type);
  const custom = type.startsWith('Custom::') || type === 'AWS::CloudFormation::CustomResource';
  const spec = custom ? undefined : catalog.spec(type);
  if (!spec) {
    const what = custom
      ? 'is a custom resource, whose code was not run'
      : `has the type ${type}, which the catalog lacks`;
    subject.note(`${what}: its attributes are made up`);
    return { ref: generatedName(stackName, id, seed, 128), attribute: (name) => unknown(seed, name) };
  }
  const thing = thingOf(subject, spec);
  const keys = spec.identifier ?? [];
  return {
    ref: own(PARTICULARS, thing.type)?.Ref?.(thing) ?? (keys.map(thing.value).join('|') || thing.name),
    attribute(name) {
      const kind = own(spec.attributes, name);
      if (kind !== undefined) return attributeOf(thing, name, kind, own(subject.properties, name));
      const match = nearest(name, Object.keys(spec.attributes));
      subject.note(`has no attribute ${name} in the catalog${match ? ` (did you mean ${match}?)` : ''}: it is made up`);
      return unknown(seed, name);
    },
  };
}

function attributeOf(thing: Thing, name: string, kind: Kind, given: Json | undefined): Json {
  if (given !== undefined && typeof given === 'object') return given;
  if (typeof kind === 'object' && 'list' in kind) {
    const single = name.replace(/(ss)es$|s$/, '$1');
    return [0, 1].map((index) => byConvention({ ...thing, seed: hex(thing.seed, index) }, single));
  }
  if (kind === 'boolean') return String(given ?? true);
  return kind === 'number' && !/Port$/.test(name) ? String(given ?? 1) : thing.value(name);
}

function thingOf({ stackName, id, properties, seed }: Subject, spec: ResourceSpec): Thing {
  const [, service = '', kind = ''] = spec.type.split('::');
  const type = `${service}::${kind}`;
  const particulars = own(PARTICULARS, type) ?? {};
  const keys = spec.identifier ?? [];
  const given = (key: string): string | undefined => {
    const value = own(properties, key);
    return value === undefined || value === null || isMap(value) || Array.isArray(value) ? undefined : String(value);
  };
  // What can change in place must stay out of names and ARNs, or they would change with no replacement.
  const fixed = (key: string): string | undefined =>
    own(spec.properties, key)?.replaces || keys.includes(key) ? given(key) : undefined;

  const lastKey = keys.slice(-1).filter((key) => /(Name|Identifier)$/.test(key));
  const generated = generatedName(stackName, id, seed, own(NAME_LIMITS, type) ?? 128);
  const name =
    [...lastKey, `${kind}Name`, 'Name', 'Family'].map(fixed).find((each) => each !== undefined) ??
    (/^(S3|RDS|ECR|ElastiCache|Redshift|Neptune|DocDB)$/.test(service) ? generated.toLowerCase() : generated) +
      (given('FifoQueue') === 'true' || given('FifoTopic') === 'true' ? '.fifo' : '');

  const isOwn = (key: string, ending: string): boolean =>
    [ending, kind + ending].some((each) => each.toLowerCase() === key.toLowerCase()) ||
    (keys.at(-1) === key && key.toLowerCase().endsWith(ending.toLowerCase()));
  const prefix = own(ID_PREFIXES, kind);
  const ownId = (): string => {
    if (prefix && /^(EC2|EFS|FSx)$/.test(service)) return `${prefix}-0${hex(seed).slice(0, 16)}`;
    if (service === 'KMS') return uuid(seed);
    if (service === 'Route53') return `Z${letters(seed, 19)}`;
    return service === 'CloudFront' ? `E${letters(seed, 13)}` : letters(seed, 10).toLowerCase();
  };
  const arn = (): string =>
    spec.arn?.replace(/\$\{(\w+)\}(?=(.*\$\{)?)/g, (_, key: string, more?: string) => {
      const known = own({ Partition: 'aws', Region: REGION, Account: ACCOUNT }, key);
      if (known) return known;
      if (more) return fixed(key) ?? letters(seed + key, 10).toLowerCase();
      if (key.endsWith('WithPath')) return (fixed('Path') ?? '/').slice(1) + name;
      if (key.endsWith('WithoutLeadingSlash')) return name.replace(/^\//, '');
      return /Id$/i.test(key) && lastKey.length === 0 ? thing.id : name;
    }) ??
    `arn:aws:${service.toLowerCase().replace(/v2$/, '')}:${REGION}:${ACCOUNT}:${kind.toLowerCase()}/${name}/${hex(seed).slice(0, 16)}`;

  const thing: Thing = {
    type,
    service,
    seed,
    name,
    properties,
    given,
    get id() {
      return particulars.Id?.(thing) ?? ownId();
    },
    get arn() {
      return particulars.Arn?.(thing) ?? arn();
    },
    value(key) {
      const particular = own(particulars, key)?.(thing) ?? given(key);
      if (particular !== undefined) return particular;
      if (isOwn(key, 'Arn')) return thing.arn;
      if (isOwn(key, 'Id')) return thing.id;
      return isOwn(key, 'Name') || isOwn(key, 'Identifier') ? name : byConvention(thing, key);
    },
  };
  return thing;
}
