import type { Compilation } from '../../compiler/compilation.js';
import type { Change } from '../../providers/contract/changes.js';
import type { CloudIdentity } from '../../providers/contract/driver.js';
import type { Language } from '../../providers/contract/language.js';
import type { Rehearsal } from '../../providers/contract/rehearsal.js';
import { pathOf } from '../../providers/neutral/stack-paths.js';
import type { Session } from '../operations/session.js';
import type { Target } from '../operations/target.js';
import { Masker } from './masker.js';
import {
  couldBeNamed,
  evaluatedPath,
  type PlacedResource,
  type ResolvedResources,
  type ResolvedStack,
  resolveStack,
  type StackVersion,
} from './resolved-stack.js';

/** A stack as it is and as it will be, with the means to compare the two. */
export interface Versions {
  readonly before: ResolvedResources;
  readonly after: ResolvedResources;
  /** Each version whole, with its outputs and imports. */
  readonly stacks: Readonly<Record<'before' | 'after', ResolvedStack>>;
  /** Both versions with every attribute left as a mark, to tell which resource a known value comes from. */
  withAttributes?(): readonly [ResolvedResources, ResolvedResources];
  readonly masker: Masker;
  readonly language: Language;
  readonly identity: CloudIdentity;
  /** What a change of values does to a resource. Absent if the provider cannot say. */
  readonly compare?: Rehearsal['compare'];
  /** What `after` was compiled from, and the project's folder. Absent if no template was compiled. */
  readonly source?: { readonly compilation: Compilation; readonly folder: string };
}

export const NO_VERSION: StackVersion = { outline: undefined, parameters: {} };

/** Evaluates two versions of a stack. Unless `knownIdentity` is given, the cloud is asked for the account and region. */
export async function resolveVersions(
  session: Session,
  { name, location }: Pick<Target, 'name' | 'location'>,
  provider: string,
  [before, after]: readonly [StackVersion, StackVersion],
  knownIdentity?: CloudIdentity,
): Promise<Versions> {
  const [language, identity] = await Promise.all([session.language(provider), knownIdentity ?? location.identity()]);
  const options = { ...identity, language, stackName: name, outlines: [before.outline, after.outline] };
  const rehearsal = before.outline && after.outline && (await (await session.provider(provider)).rehearsal?.());
  const [old, next] = [resolveStack(before, options), resolveStack(after, options)];
  const marked = (version: StackVersion): ResolvedResources =>
    resolveStack(version, { ...options, keepsAttributes: true }).resources;
  let withAttributes: [ResolvedResources, ResolvedResources] | undefined;
  return {
    withAttributes: () => (withAttributes ??= [marked(before), marked(after)]),
    before: old.resources,
    after: next.resources,
    stacks: { before: old, after: next },
    masker: new Masker([old, next], session.secretsOf({ name, location: location.name })),
    language,
    identity,
    compare: rehearsal?.compare.bind(rehearsal),
  };
}

/** The resource that a change is about. If only the cloud can compute its name, it is the only one that could have it. */
export function resourceOf(
  resources: ResolvedResources,
  { stack, id, type }: Pick<Change, 'stack' | 'id' | 'type'>,
): PlacedResource | undefined {
  const exact = resources.get(pathOf(stack, id));
  if (exact) return exact;
  const holder = evaluatedPath(resources, stack);
  const mayBeIt = (each: PlacedResource): boolean =>
    each.id === id || couldBeNamed(each.id, id) || each.isKnownAs?.(id) === true;
  const candidates = [...resources.values()].filter(
    (each) => each.stack === holder && each.type === type && mayBeIt(each),
  );
  return candidates.length === 1 ? candidates[0] : undefined;
}
