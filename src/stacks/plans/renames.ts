import type { Compilation } from '../../compiler/compilation.js';
import { family } from '../../compiler/compose/composed.js';
import type { FinishedStack } from '../../compiler/emit/finished-stack.js';
import type { Change } from '../../providers/contract/changes.js';
import { isWithin, pathOf } from '../../providers/neutral/stack-paths.js';
import { asMap, type Json, own } from '../../support/values.js';
import { editsOf, isInProperties } from '../../values/edits.js';
import { readable } from '../../values/marks.js';
import type { PossibleRename } from '../results.js';
import { effectOf } from './effects.js';
import type { PlacedResource, ResolvedResources } from './resolved-stack.js';
import type { Versions } from './versions.js';

/** A resource that comes or goes, in a form in which its logical name and those of the others do not count. */
interface Candidate {
  readonly id: string;
  readonly type: string;
  readonly body: Json;
  /** For a nested stack, the paths within it. */
  readonly contents: readonly string[];
}

/** The resources that a plan seems to remove and add again under another name. */
export function possibleRenames(
  changes: readonly Change[],
  versions: Versions,
  compilation: Compilation,
): PossibleRename[] {
  if (!changes.some(({ action }) => action === 'remove')) return [];
  return family(compilation.root).flatMap((stack) => {
    const path = stack.path.join('/');
    const resourcesWith = (wanted: Change['action'], version: ResolvedResources): PlacedResource[] =>
      changes.flatMap(
        ({ stack, id, action }) => (stack === path && action === wanted && version.get(pathOf(path, id))) || [],
      );
    const [gone, come] = [resourcesWith('remove', versions.before), resourcesWith('add', versions.after)];
    const types = new Map([...gone, ...come].map(({ id, type }) => [id, type]));
    const removed = gone.map((resource) => candidateOf(resource, versions.before, types));
    const added = come
      .filter(({ id }) => isNamedByLogicalName(stack, compilation.provider.dialect.keys.resources, id))
      .map((resource) => candidateOf(resource, versions.after, types));
    return pairs(removed, added, versions).map(([olds, { id }]) => renameOf(stack, olds, id));
  });
}

/** Keeping a logical name does not help a resource that the cloud knows by another. */
function isNamedByLogicalName(stack: FinishedStack, section: string, id: string): boolean {
  const declaration = own(asMap(stack.body[section]), id);
  return declaration !== undefined && asMap(declaration).name === undefined;
}

function candidateOf(resource: PlacedResource, all: ResolvedResources, types: ReadonlyMap<string, string>): Candidate {
  const { stack, id, type, body, source } = resource;
  const path = pathOf(stack, id);
  const anonymous = (value: Json): Json => {
    if (typeof value === 'string') return value.replace(/[\w-]+/g, (word) => types.get(word) ?? word);
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(anonymous);
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, anonymous(item)]));
  };
  const inside = source.child ? [...all].filter(([, each]) => isWithin(each.stack, path)) : [];
  return {
    id,
    type: source.child ? '' : type,
    body: source.child ? {} : anonymous(readable(body)),
    contents: inside.map(([each]) => each.slice(path.length)),
  };
}

/** Each added resource with the removed ones that it may be: those that are the same, or else those that are alike. */
function pairs(
  removed: readonly Candidate[],
  added: readonly Candidate[],
  versions: Versions,
): [string[], Candidate][] {
  const differences = (old: Candidate, next: Candidate): ReturnType<typeof editsOf> =>
    editsOf(old.body, next.body, versions.language);
  const isSame = (old: Candidate, next: Candidate): boolean =>
    String(old.contents.toSorted()) === String(next.contents.toSorted()) && differences(old, next).length === 0;
  // Alike: an update could make one of the other, and most of what the old one has stays.
  const isAlike = (old: Candidate, next: Candidate): boolean => {
    const edits = differences(old, next).filter(({ path }) => isInProperties(path));
    if (edits.some(({ path, before, after }) => effectOf(versions, old.type, path, before, after) === 'yes'))
      return false;
    const lost = edits.filter(({ before }) => before !== undefined).length;
    const properties = Object.entries(asMap(old.body)).find(([key]) => isInProperties([key]))?.[1];
    const missing = old.contents.filter((path) => !next.contents.includes(path)).length;
    return 2 * (lost + missing) <= Object.keys(asMap(properties)).length + old.contents.length;
  };
  const found = new Map<Candidate, Candidate[]>();
  for (const matches of [isSame, isAlike]) {
    const taken = new Set([...found.values()].flat());
    for (const next of added.filter((each) => !found.has(each))) {
      const olds = removed.filter((old) => old.type === next.type && !taken.has(old) && matches(old, next));
      if (olds.length > 0) found.set(next, olds);
    }
  }
  return [...found].map(([next, olds]) => [olds.map(({ id }) => id), next]);
}

function renameOf(stack: FinishedStack, from: readonly string[], id: string): PossibleRename {
  const inCode = [...stack.keptNames].find(([, kept]) => kept === id)?.[0] ?? id;
  const quoted = (name: string): string => `'${name.replace(/['\\]/g, '\\$&')}'`;
  const code = `t.keepName(${quoted(inCode)}, ${quoted(from.length === 1 ? String(from[0]) : '…')});`;
  return { stack: stack.path.join('/'), id, from, template: stack.template, code };
}
