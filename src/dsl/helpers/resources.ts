import { SparkleError } from '../../support/errors.js';
import { suggest, upperName } from '../../support/names.js';
import { asMap, isMap } from '../../support/values.js';
import { NodeHandler, nodeOf } from '../builder/node.js';
import type { Workspace } from '../builder/workspace.js';
import { checkOptions } from '../definitions/options.js';
import type { BuiltIn, ResourceEditor } from '../dialect/dialect.js';
import { foldKey } from '../dialect/shape.js';
import type { Origin } from '../origin.js';
import type { Step } from '../tree/branch.js';
import { draft, isExact } from '../tree/draft.js';
import { addNames } from '../tree/name-list.js';
import { stepsTo } from '../tree/tree.js';
import type { ValueMap } from '../values/value.js';
import { describe, type Helpers, helper, nameArgument, takeBlock, targetArgument } from './arguments.js';
import { existingResourceHelpers } from './existing.js';

const SUFFIX_KEY = 'resourcenamesuffix';

/** `t.resource`, `t.dependsOn`, `t.tags`, `t.keepName` and `t.adopt`. */
export function resourceHelpers(space: Workspace): Helpers {
  const { dialect } = space.tree;
  return {
    ...existingResourceHelpers(space),
    resource: helper(space, (origin, name, type, ...optional) => {
      const { rest, block } = takeBlock('t.resource', optional, 1);
      if (typeof type !== 'string') throw new SparkleError(`t.resource takes a name and a type, not ${describe(type)}`);
      const steps = resourceSteps(space, nameArgument('t.resource', name, origin));
      const node = write(space, steps, type, mapArgument('the properties', rest[0]), 'resource', origin);
      return space.runBlock(block, node, origin);
    }),
    dependsOn: helper(space, (origin, resource, ...others) => {
      const names = others.flat().map((other) => nameOf(space, 't.dependsOn', other, origin));
      dialect.dependsOn(editor(space, 't.dependsOn', resource, origin), names);
    }),
    tags: helper(space, (origin, resource, tags, options = {}) => {
      checkOptions('t.tags', options, ['ifSupported']);
      const target = editor(space, 't.tags', resource, origin);
      if (dialect.tags(target, mapArgument('the tags', tags))) return true;
      if ((options as { ifSupported?: boolean }).ifSupported) return false;
      throw new SparkleError({
        message: `${target.name} cannot be tagged: ${target.type ? `${target.type} takes no tags` : 'it has no type yet'}`,
        hint: 'to pass over such resources, write t.tags(resource, tags, { ifSupported: true })',
      });
    }),
  };
}

/** Inserts or reopens the resource of a built-in dynamic, and gives its node. */
export function insertBuiltIn(
  space: Workspace,
  builtIn: BuiltIn,
  spelling: string,
  name: Step,
  input: unknown,
  origin: Origin,
): unknown {
  const config = mapArgument('the config', input);
  const suffixKey = Object.keys(config).find(isSuffixKey);
  const suffix = suffixKey === undefined ? (builtIn.suffix ?? spelling) : config[suffixKey];
  if (suffixKey !== undefined) delete config[suffixKey];
  if (suffix !== null && typeof suffix !== 'string') {
    throw new SparkleError(`resourceNameSuffix is text or null, not ${describe(suffix)}`);
  }
  const steps = resourceSteps(space, suffix ? suffixed(space, name, suffix) : name);
  return write(space, steps, builtIn.type, config, 'dynamic', origin);
}

function isSuffixKey(key: string): boolean {
  return key.length >= SUFFIX_KEY.length && foldKey(key) === SUFFIX_KEY;
}

/** A logical name with a suffix: `jobs` and `sqs_queue` give `JobsSqsQueue`. */
export function suffixed(space: Workspace, name: Step, suffix: string): Step {
  const { dialect } = space.tree;
  if (name.key === '') return { key: dialect.logicalName(suffix), exact: false };
  const start = name.exact ? name.key : dialect.logicalName(name.key);
  return { key: start + (dialect.nameSuffix ?? spelledSuffix)(suffix), exact: name.exact };
}

/** A cache, since a template uses a few suffixes many times. */
const suffixes = new Map<string, string>();

function spelledSuffix(suffix: string): string {
  const spelled = suffixes.get(suffix) ?? upperName(suffix, /[^A-Za-z0-9]/);
  suffixes.set(suffix, spelled);
  return spelled;
}

export function resourceSteps(space: Workspace, name: Step): Step[] {
  if (name.key === '') throw new SparkleError('a resource needs a name, and this one is empty');
  return [{ key: space.tree.dialect.keys.resources, exact: false }, name];
}

/** Throws if the resource is already declared, and shows the first declaration. */
export function refuseSecond(space: Workspace, steps: readonly Step[]): void {
  const first = space.tree.find([...steps, ...stepsTo([space.tree.dialect.keys.type])]);
  if (!first) return;
  const place = first.origin.place();
  throw new SparkleError({
    message: `the resource ${space.tree.spell(steps).at(-1)} is declared twice`,
    related: place && [place],
    hint: 'give one of them another name; to change the first, write through t.resources.<name>',
  });
}

export function mapArgument(what: string, input: unknown): ValueMap {
  const value = draft(input, () => what) ?? {};
  if (isMap(value)) return value;
  throw new SparkleError(`${what} must be an object, not ${describe(input)}`);
}

function typeAt(space: Workspace, steps: readonly Step[]): string | undefined {
  const type = space.tree.contentAt([...steps, ...stepsTo([space.tree.dialect.keys.type])]);
  return typeof type === 'string' ? type : undefined;
}

/** Declares a resource. A built-in dynamic may also reopen one of its type. */
function write(
  space: Workspace,
  steps: readonly Step[],
  type: string,
  config: ValueMap,
  how: 'resource' | 'dynamic',
  origin: Origin,
): unknown {
  const { tree } = space;
  const isNew = tree.find(steps) === undefined;
  const reopens = !isNew && how === 'dynamic' && typeAt(space, steps) === type;
  if (!isNew && !reopens) refuseSecond(space, steps);
  const { defaults, body } = tree.dialect.declare(type, config, how);
  const author = space.author(origin, isExact(config));
  const head: ValueMap = {};
  head[tree.dialect.keys.type] = type;
  // One write in place of two, for the usual case.
  if (isNew && !defaults && !author.exact && !isExact(body)) {
    tree.set(steps, Object.assign(head, body), author);
  } else {
    if (!reopens) {
      const early = asMap(tree.read(steps));
      for (const [key, value] of Object.entries(defaults ?? {})) if (!Object.hasOwn(early, key)) head[key] = value;
      tree.merge(steps, head, { origin, exact: false });
    }
    tree.merge(steps, body, author);
  }
  return new NodeHandler(space, steps).proxy();
}

/** The final name of a resource, which may be declared later. */
function nameOf(space: Workspace, what: string, resource: unknown, origin: Origin): string {
  const { name } = targetArgument(what, resource, space);
  const declared = space.tree.find(resourceSteps(space, { key: name, exact: false })) !== undefined;
  const exact = typeof resource !== 'string' || (origin.layer.exact && !declared);
  return space.tree.spell(resourceSteps(space, { key: name, exact })).at(-1) ?? name;
}

function editor(space: Workspace, what: string, resource: unknown, origin: Origin): ResourceEditor {
  const { tree } = space;
  const name = nameOf(space, what, resource, origin);
  const steps = nodeOf(resource)?.steps ?? resourceSteps(space, { key: name, exact: false });
  if (!tree.find(steps) && !nodeOf(resource)) {
    const declared = Object.keys(asMap(tree.read(steps.slice(0, 1))));
    throw new SparkleError({
      message: `${what} found no resource named '${targetArgument(what, resource, space).name}'`,
      hint: suggest(name, declared),
    });
  }
  return resourceEditor(space, steps, origin);
}

export function resourceEditor(space: Workspace, steps: readonly Step[], origin: Origin): ResourceEditor {
  const { tree } = space;
  const author = { origin, exact: false };
  return {
    name: tree.spell(steps).at(-1) as string,
    type: typeAt(space, steps),
    get: (path) => tree.read([...steps, ...stepsTo(path)]),
    set: (path, value) => tree.set([...steps, ...stepsTo(path)], value, author),
    append: (path, items) => tree.append([...steps, ...stepsTo(path)], items, author),
    addNames: (path, names, form) => addNames(tree, [...steps, ...stepsTo(path)], names, author, form),
  };
}
