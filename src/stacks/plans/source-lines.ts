import { relative, sep } from 'node:path';
import { parsePath } from '../../comparison/paths.js';
import type { Compilation } from '../../compiler/compilation.js';
import type { FinishedStack } from '../../compiler/emit/finished-stack.js';
import { describeLayer, type Origin } from '../../dsl/origin.js';
import { isInside } from '../../files/listing.js';
import { splitPath } from '../../providers/neutral/stack-paths.js';
import type { Problem } from '../../support/errors.js';
import { memoized } from '../../support/memo.js';
import { asMap, own, type Path } from '../../support/values.js';
import { keyOf } from '../parameters/slots.js';
import type { PlannedChange, SourceLine } from '../results.js';
import { nearestOwnPlace } from './own-place.js';
import type { PlacedResource, ResolvedResources } from './resolved-stack.js';
import { resourceOf } from './versions.js';

/** Where a resource, as a plan or an event names it, was declared. */
export function declarationOf(compilation: Compilation, path: string, id: string): Pick<Problem, 'place' | 'context'> {
  const { resources, type } = compilation.provider.dialect.keys;
  const stack = stackAt(compilation, path);
  const name = stack && logicalName(stack, resources, id);
  const origin = name === undefined ? undefined : stack?.originOf([resources, name, type]);
  return origin
    ? { place: nearestOwnPlace([origin, ...nestCalls(compilation, path)]), context: describeLayer(origin.layer) }
    : {};
}

/** Gives each change, and each of its values, the line that wrote it. A resource that left the template has none. */
export function withSourceLines(
  changes: readonly PlannedChange[],
  compilation: Compilation,
  resolved: ResolvedResources,
  folder: string,
): PlannedChange[] {
  return changes.map((change) => {
    const resource = change.action === 'remove' ? undefined : resourceOf(resolved, change);
    const lineOf = lineFinder(compilation, change, resource, folder);
    if (!lineOf) return change;
    const values = (change.values ?? []).map((value) => ({
      ...value,
      ...lineOf(parsePath(value.path, [resource?.body])),
    }));
    const edited = values.filter(({ causedBy }) => !causedBy);
    const { file, line } = edited.find(({ replaces }) => replaces !== 'no') ?? edited[0] ?? values[0] ?? lineOf();
    return { ...change, values, ...(file !== undefined && { file, line }) };
  });
}

/** Finds the line that wrote a resource's value at some keys, or without keys its declaration. */
export function lineFinder(
  compilation: Compilation,
  { stack: path, id }: Pick<PlannedChange, 'stack' | 'id'>,
  resource: PlacedResource | undefined,
  folder: string,
): ((keys?: Path) => SourceLine) | undefined {
  const { resources, type } = compilation.provider.dialect.keys;
  const stack = stackAt(compilation, path);
  const declared = (): string[] => Object.keys(asMap(stack?.body[resources]));
  // A computed name is not in the source, but resources are emitted in the order of their declarations.
  const name =
    stack && (logicalName(stack, resources, resource?.generatedBy ?? id) ?? (resource && declared()[resource.index]));
  if (!stack || name === undefined) return undefined;
  return (keys = [type]) => {
    const origins = [keys, [type]].map((below) => stack.originOf([resources, name, ...below]));
    const place = nearestOwnPlace([...origins, ...nestCalls(compilation, path)]);
    return place ? { file: shortNames(folder)(place.file), line: place.line } : {};
  };
}

/** The `t.nest` calls that lead to a stack, innermost first, and then the root's definition. */
function nestCalls(compilation: Compilation, path: string): (Origin | undefined)[] {
  const above = path === '' ? [] : nestCalls(compilation, splitPath(path)[0]);
  return [stackAt(compilation, path)?.origin, ...above];
}

function stackAt({ root, provider }: Compilation, path: string): FinishedStack | undefined {
  let stack: FinishedStack | undefined = root;
  for (const part of path.split('/').filter(Boolean)) {
    stack = stack?.children.get(logicalName(stack, provider.dialect.keys.resources, part) ?? part);
  }
  return stack;
}

function logicalName(stack: FinishedStack, section: string, id: string): string | undefined {
  const declared = asMap(stack.body[section]);
  // One of several instances has its key after its name, in brackets.
  const exact = [id, id.replace(/\[.*/s, '')].find((name) => own(declared, name) !== undefined);
  if (exact !== undefined) return exact;
  return Object.keys(declared).find((key) => keyOf(key) === keyOf(id) || asMap(declared[key]).name === id);
}

/** A plan may be saved, or posted for others to read, so a file in the project is named from the project's folder. */
const shortNames = memoized((folder: string) =>
  memoized((file: string) => (isInside(file, folder) ? relative(folder, file).replaceAll(sep, '/') : file)),
);
