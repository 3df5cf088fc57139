import { asList, asMap, isMap, type Json, type JsonMap, own } from '../../../support/values.js';
import { foldTypeName, type NamedType, snakeTypeName, suffixTable } from '../../shared/type-names.js';
import { TYPES } from './generated/types.js';
import type { TypeSchema } from './schema.js';
import { calledBy } from './syntax.js';

/** The type of what `t.nest` declares, until the child's file has a name. */
export const STACK_TYPE = 'sparkleformation::Stack';

export const TYPE_NAMES: readonly string[] = Object.keys(TYPES);

/** Types whose properties or attributes depend on the template, so that their schema does not list them all. */
export const OPEN_TYPES = /^OS::Heat::(None|(Software|Structured)Deployment\w*|\w+Group|ResourceChain)$|::Stack$/;

const STATEFUL =
  /::(Volume|Server|Secret|Share|Zone|Queue|Bucket|(Web)?Image|Swift::Container|(EC2|Trove)::Instance|Cluster)$/;

/** Properties that the schema lets change in place, but for which the type's code may choose a replacement. */
const MAY_REPLACE: Readonly<Record<string, RegExp>> = {
  'OS::Nova::Server': /^(flavor|image|user_data)$/,
  'OS::Heat::Stack': /^context$/,
  'OS::Heat::TestResource': /^value$/,
  'OS::Heat::SoftwareDeployment': /^(config|input_values)$/,
  'OS::Heat::StructuredDeployment': /^(config|input_values)$/,
  'OS::Mistral::ExternalResource': /^input$/,
  'AWS::EC2::EIPAssociation': /./,
};

let suffixes: Map<string, readonly string[]> | undefined;

export function schemaOf(type: unknown): TypeSchema | undefined {
  return typeof type === 'string' ? own(TYPES, type) : undefined;
}

/** The types that the name of a built-in dynamic may mean. */
export function typesNamed(name: string): readonly string[] {
  if (!suffixes) {
    const batches: NamedType[][] = [];
    for (const [type, { batch }] of Object.entries(TYPES)) batches[batch] = [...asList(batches[batch]), named(type)];
    suffixes = suffixTable(batches.filter(Boolean));
  }
  return suffixes.get(foldTypeName(name)) ?? [];
}

function named(type: string): NamedType {
  return [type, type.split('::')];
}

/** Such as `nova_server`. */
export function dynamicName(type: string): string {
  return snakeTypeName(type.replace(/^OS::/, '').split('::'));
}

/** The members of a new chain or group, which are named by their positions. Undefined where that is not known. */
export function membersOf(resource: Json | undefined): Json[] | undefined {
  const { type, properties } = asMap(resource);
  const { resources, resource_def: member, count = 1, removal_policies: skipped } = asMap(properties);
  if (type === 'OS::Heat::ResourceChain' && Array.isArray(resources)) return resources.map((each) => ({ type: each }));
  const isCounted = type === 'OS::Heat::ResourceGroup' && /^\d{1,4}$/.test(String(count)) && !skipped;
  return isCounted && isMap(member) && !calledBy(member) ? Array(Number(count)).fill(member) : undefined;
}

/** Whether a resource holds data. A group or a chain does if its members do. */
export function holdsData({ type, properties }: JsonMap): boolean {
  const { resource_def: member = asMap(properties).resource } = asMap(properties);
  const members = asList(member ?? membersOf({ type: type ?? null, properties: properties ?? null }));
  return STATEFUL.test(String(type)) || members.some((each) => holdsData(asMap(each)));
}

/** Whether a change to a property replaces its resource. */
export function replacesOn(type: string, property: string): 'yes' | 'maybe' | 'no' {
  const schema = own(schemaOf(type)?.keys ?? {}, property);
  if (type === 'OS::Heat::None') return 'no';
  if (!schema) return 'maybe';
  if (!schema.updates) return 'yes';
  return own(MAY_REPLACE, type)?.test(property) ? 'maybe' : 'no';
}
