import type { Kind, Properties, ResourceSpec } from './spec.js';

/** The kinds that a kind may be, with unions flattened. */
export function alternativesOf(kind: Kind): Kind[] {
  return typeof kind === 'object' && 'union' in kind ? kind.union.flatMap(alternativesOf) : [kind];
}

/** One kind that stands for any of these. With none, it is free-form. */
export function unionOf(kinds: readonly Kind[]): Kind {
  const distinct = [...new Map(kinds.flatMap(alternativesOf).map((kind) => [JSON.stringify(kind), kind])).values()];
  return distinct.length > 1 ? { union: distinct } : (distinct[0] ?? 'json');
}

/** The names under which services take an IAM policy document. Other JSON may only be called a policy. */
const POLICY_NAME =
  /^(Policy|PolicyText|AccessPolicies|\w*PolicyDocument|\w*(Access|AccessPoint|Resource|Key|Inline|FileSystem|Group|Destination)Policy|RepositoryPolicyText)$/;

/** The kind, with free-form JSON taken for an IAM policy document. */
export function asPolicy(kind: Kind): Kind {
  return unionOf(alternativesOf(kind).map((one) => (one === 'json' ? 'policy' : one)));
}

export function isPolicyName(property: string): boolean {
  return POLICY_NAME.test(property);
}

/** The form in which a property takes tags, if it is one that `t.tags` can write. */
export function tagsOf(
  property: string,
  properties: Properties,
  structs: ResourceSpec['structs'],
): ResourceSpec['tags'] {
  const held = properties[property];
  for (const kind of held ? alternativesOf(held.kind) : []) {
    if (kind === 'json' || (typeof kind === 'object' && 'map' in kind)) return { property, form: 'map' };
    if (typeof kind !== 'object' || !('list' in kind)) continue;
    for (const item of alternativesOf(kind.list)) {
      const fields = typeof item === 'object' && 'struct' in item ? structs[item.struct] : undefined;
      if (fields?.Key && fields.Value) return { property, form: fields.PropagateAtLaunch ? 'asg' : 'list' };
    }
  }
  return undefined;
}

/** The structures that a kind names directly. */
export function structsIn(kind: Kind): string[] {
  if (typeof kind === 'string') return [];
  if ('struct' in kind) return [kind.struct];
  return 'union' in kind ? kind.union.flatMap(structsIn) : structsIn('list' in kind ? kind.list : kind.map);
}

/** CloudFormation turns a boolean into text, and templates rely on that, but never for a key like these. */
export const NEVER_BOOLEAN: RegExp = /(Name|Arn|Id|Identifier|Url|Uri|Description|Role|Type)s?$/i;
