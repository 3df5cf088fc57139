import { nearest } from '../../../../support/names.js';
import { isMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import { namingVersion } from '../../../../values/seeds.js';
import type { Catalog, Kind, ResourceSpec } from '../catalog/spec.js';
import { byConvention, type FakeResource, ID_PREFIXES, NAME_LIMITS } from './fake-attributes.js';
import { ACCOUNT, hex, REGION, unknown } from './made-up.js';
import { generatedName, letters, uuid } from './names.js';
import { type Naming, namingFor } from './naming.js';

const ARN_VARIABLES: Readonly<Record<string, string>> = { Partition: 'aws', Region: REGION, Account: ACCOUNT };

/** A resource's `Ref` and attributes. They are derived from its seed and properties, so they are stable. */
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
  /** What it was imported by. Its name, ID and ARN agree with that. */
  readonly identifier?: Readonly<Record<string, string>>;
  /** Takes the rest of a sentence that starts with the resource's name. */
  note(message: string): void;
}

export function identityOf(catalog: Catalog, subject: Subject): Identity {
  const { stackName, id, type, seed } = subject;
  const custom = type.startsWith('Custom::') || type === 'AWS::CloudFormation::CustomResource';
  const spec = custom ? undefined : catalog.spec(type);
  if (!spec) {
    const what = custom
      ? 'is a custom resource, whose code was not run'
      : `has the type ${type}, which the catalog lacks`;
    subject.note(`${what}: its attributes are made up`);
    const ref = Object.values(subject.identifier ?? {}).join('|') || generatedName(stackName, id, seed, 128);
    return { ref, attribute: (name) => unknown(seed, name) };
  }
  const naming = namingFor(namingVersion(seed), spec, catalog);
  const fake = fakeOf(subject, spec, naming);
  const keys = spec.identifier ?? [];
  return {
    ref: naming.overrides.Ref?.(fake) ?? (keys.map(fake.value).join('|') || fake.name),
    attribute(name) {
      const kind = own(spec.attributes, name);
      if (kind !== undefined) return attributeOf(fake, name, kind, own(subject.properties, name));
      const match = nearest(name, Object.keys(spec.attributes));
      subject.note(`has no attribute ${name} in the catalog${match ? ` (did you mean ${match}?)` : ''}: it is made up`);
      return unknown(seed, name);
    },
  };
}

function attributeOf(fake: FakeResource, name: string, kind: Kind, given: Json | undefined): Json {
  if (given !== undefined && typeof given === 'object') return given;
  if (typeof kind === 'object' && 'list' in kind) {
    const single = name.replace(/(ss)es$|s$/, '$1');
    return [0, 1].map((index) => byConvention({ ...fake, seed: hex(fake.seed, index) }, single));
  }
  if (kind === 'boolean') return String(given ?? true);
  return kind === 'number' && !/Port$/.test(name) ? String(given ?? 1) : fake.value(name);
}

function fakeOf(
  { stackName, id, properties, seed, identifier = {} }: Subject,
  spec: ResourceSpec,
  naming: Naming,
): FakeResource {
  const [, service = '', kind = ''] = spec.type.split('::');
  const type = `${service}::${kind}`;
  const { overrides, isOwn } = naming;
  const keys = spec.identifier ?? [];
  const given = (key: string): string | undefined => {
    const value = own(identifier, key) ?? own(properties, key);
    return value === undefined || value === null || isMap(value) || Array.isArray(value) ? undefined : String(value);
  };
  const fixed = (key: string): string | undefined =>
    own(spec.properties, key)?.replaces || keys.includes(key) ? given(key) : undefined;

  const firstFixed = (candidates: readonly string[]): string | undefined =>
    candidates.map(fixed).find((each) => each !== undefined);

  const imported = (ending: string): string | undefined =>
    Object.entries(identifier).find(([key]) => isOwn(key, ending))?.[1];

  const generated = generatedName(stackName, id, seed, own(NAME_LIMITS, type) ?? 128);
  const name =
    firstFixed(naming.nameKeys) ??
    (imported('Arn') ?? imported('Url'))?.split(/[:/]/).at(-1) ??
    (/^(S3|RDS|ECR|ElastiCache|Redshift|Neptune|DocDB)$/.test(service) ? generated.toLowerCase() : generated) +
      (given('FifoQueue') === 'true' || given('FifoTopic') === 'true' ? '.fifo' : '');

  const prefix = own(ID_PREFIXES, kind);
  const ownId = (): string => {
    if (prefix && /^(EC2|EFS|FSx)$/.test(service)) return `${prefix}-0${hex(seed).slice(0, 16)}`;
    if (service === 'KMS') return uuid(seed);
    if (service === 'Route53') return `Z${letters(seed, 19)}`;
    return service === 'CloudFront' ? `E${letters(seed, 13)}` : letters(seed, 10).toLowerCase();
  };
  const arn = (): string =>
    spec.arn?.replace(/\$\{(\w+)\}/g, (_, key: string) => own(ARN_VARIABLES, key) ?? naming.variable(fake, key)) ??
    `arn:aws:${naming.namespace()}:${REGION}:${ACCOUNT}:${kind.toLowerCase()}/${name}/${hex(seed).slice(0, 16)}`;

  const fake: FakeResource = {
    type,
    service,
    seed,
    name,
    properties,
    given,
    fixed,
    get id() {
      return imported('Id') ?? overrides.Id?.(fake) ?? firstFixed(naming.idKeys) ?? ownId();
    },
    get arn() {
      return imported('Arn') ?? overrides.Arn?.(fake) ?? arn();
    },
    value(key) {
      const special = own(identifier, key) ?? own(overrides, key)?.(fake) ?? given(key);
      if (special !== undefined) return special;
      if (isOwn(key, 'Arn')) return fake.arn;
      if (isOwn(key, 'Id')) return fake.id;
      return isOwn(key, 'Name') || isOwn(key, 'Identifier')
        ? name
        : (naming.foreignArn?.(fake, key) ?? byConvention(fake, key));
    },
  };
  return fake;
}
