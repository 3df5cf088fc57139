// AWS's validator tries every combination of conditions. That takes minutes on a large template, and reports
// combinations that nobody deploys. So it is given copies of the template in which each `Fn::If` is already decided,
// and the other functions are filled in.
import { Memo } from '../../../../support/memo.js';
import {
  asList,
  asMap,
  descend,
  isMap,
  type Json,
  type JsonMap,
  mapValues,
  type Path,
} from '../../../../support/values.js';
import type { StackView } from '../../../contract/checks.js';
import { isNative } from '../../model/keys.js';
import { type Guard, guardsAt } from '../scenario.js';
import { pathKey, type TypedValue } from '../typed-values.js';
import { fillIn } from './fill-in.js';
import type { Subject } from './index.js';
import type { Filled } from './made-up-values.js';

/** A child has no address until it is uploaded. */
const CHILD_URL = 'https://templates.s3.amazonaws.com/child.json';
const MAX_PASSES = 12;
const REPLACEABLE = /"(Ref|Fn::\w+)":|"(true|false)"/;

/** One copy of a template for the validator. */
export interface Pass {
  readonly template: JsonMap;
  /** The values of the copy that hold stand-ins. */
  readonly filled: readonly Filled[];
  /** Where a path of the copy is in the original. */
  originalPath(path: Path): Path;
  /** Whether a path of the original is seen for the first time in this pass. */
  isNew(path: Path): boolean;
}

/** The first pass is the template as it would be deployed. The others take the branches that it left out. */
export function passesOf(subject: Subject): Pass[] {
  const { view, scenarios, expanded, evaluatedTyped: typed } = subject;
  const template = withChildUrls({ ...view, template: expanded.template });
  const loneItems = new Set(typed.filter(({ isLoneItem }) => isLoneItem).map(({ path }) => pathKey(path)));
  const textFlags = new Set(typed.filter(mayBeFlagAsText).map(({ path }) => pathKey(path)));
  const unseen = new Map<string, Guard[]>();
  // Most templates have no conditions, and this finds that out much sooner than a search.
  const hasChoices = JSON.stringify(template).includes('"Fn::If"');
  for (const [path, value] of hasChoices ? descend(template, [], (key) => key === '1' || key === '2') : []) {
    const isBranch = path.at(-2) === 'Fn::If' && isExpanded(path);
    if (isBranch && !isNoValue(value)) unseen.set(pathKey(path), guardsAt(template, path));
  }

  /** Most functions are the same in every pass. */
  const fillings = new Memo<ReturnType<typeof fillIn>>();
  const fillOnce = (call: Json, path: Path): ReturnType<typeof fillIn> =>
    fillings.get(JSON.stringify([call, path]), undefined, () => fillIn(call, path, subject));

  function makePass(isFirst: boolean): Pass {
    const moved = new Map<string, Path>();
    const entered: string[] = [];
    const filled: Filled[] = [];
    const chosen = truthsFor(isFirst ? [] : unseen.values());

    function branchOf(name: string, from: Path): number {
      const guard = guardsAt(template, from).find(([condition]) => condition === name);
      return (guard?.[1] ?? chosen.get(name) ?? scenarios.assumed.condition(name) ?? true) ? 1 : 2;
    }

    function copy(value: Json, from: Path, to: Path, isArgument: boolean): Json {
      const copied = replaced(value, from, to, isArgument);
      // CloudFormation reads such text as a boolean, where the validator's rules take it for false.
      return (copied === 'true' || copied === 'false') && textFlags.has(pathKey(from)) ? copied === 'true' : copied;
    }

    function replaced(value: Json, from: Path, to: Path, isArgument: boolean): Json {
      if (typeof value !== 'object' || value === null) return value;
      // Most resources have nothing to replace, and this finds that out much sooner than copying them.
      if (from.length === 2 && loneItems.size === 0 && !REPLACEABLE.test(JSON.stringify(value))) return value;
      const isCall = isMap(value) && isNative(value);
      const choice = isCall ? asList<Json>(value['Fn::If']) : [];
      if (choice.length === 3 && typeof choice[0] === 'string') {
        const index = branchOf(choice[0], from);
        const branch = [...from, 'Fn::If', String(index)];
        if (unseen.delete(pathKey(branch))) entered.push(pathKey(branch));
        moved.set(pathKey(to), branch);
        return copy(choice[index] as Json, branch, to, isArgument);
      }
      if (Array.isArray(value) && !isArgument) return copyItems(value, from, to);
      const isLone = loneItems.size > 0 && loneItems.has(pathKey(from));
      const at = isLone ? [...to, '0'] : to;
      if (isLone) moved.set(pathKey(at), from);
      const member = (item: Json, key: string | number): Json =>
        copy(item, [...from, String(key)], [...at, String(key)], isArgument || isCall);
      const result = Array.isArray(value) ? value.map(member) : mapValues(value, member);
      // The functions within a loop that was not unrolled are not under `Properties` of a resource.
      const given = isCall && !isArgument && from[2] === 'Properties' ? fillOnce(result, to) : undefined;
      if (given?.marked) filled.push({ path: from, marked: given.marked, text: String(given.value) });
      if (given) return given.value;
      const kept = isMap(result) && !isArgument && from[0] === 'Resources' ? withoutNoValue(result) : result;
      return isLone ? [kept] : kept;
    }

    /** CloudFormation leaves `AWS::NoValue` out of a list, where the validator would count it. */
    function copyItems(list: readonly Json[], from: Path, to: Path): Json[] {
      const items: Json[] = [];
      for (const [index, item] of list.entries()) {
        const [source, target] = [
          [...from, String(index)],
          [...to, String(items.length)],
        ];
        if (index > items.length) moved.set(pathKey(target), source);
        const copied = copy(item, source, target, false);
        if (!isNoValue(copied)) items.push(copied);
      }
      return items;
    }

    const copied = mapValues(template, (section, key) =>
      isExpanded([key]) ? copy(section, [key], [key], false) : section,
    );
    return {
      template: asCloudFormationReads(copied),
      filled,
      originalPath(path) {
        const depth = [...path.keys()].findLast((index) => moved.has(pathKey(path.slice(0, index + 1))));
        return depth === undefined
          ? path
          : [...(moved.get(pathKey(path.slice(0, depth + 1))) ?? []), ...path.slice(depth + 1)];
      },
      isNew: (path) => isFirst || entered.some((key) => isKeyWithin(pathKey(path), key)),
    };
  }

  const passes = [makePass(true)];
  while (unseen.size > 0 && passes.length < MAX_PASSES) {
    const before = unseen.size;
    const pass = makePass(false);
    if (unseen.size === before) break;
    passes.push(pass);
  }
  return passes;
}

function mayBeFlagAsText({ kinds, value }: TypedValue): boolean {
  return typeof value !== 'boolean' && kinds.length === 1 && kinds[0] === 'boolean';
}

/** One truth for each condition, so that a pass reaches many of these branches and never mixes two cases. */
function truthsFor(branches: Iterable<readonly Guard[]>): Map<string, boolean> {
  const truths = new Map<string, boolean>();
  for (const guards of branches) {
    const wanted = new Map(guards);
    const agrees = guards.every(([name, truth]) => (truths.get(name) ?? wanted.get(name)) === truth);
    if (agrees) for (const guard of guards) truths.set(...guard);
  }
  return truths;
}

/** CloudFormation leaves out a key whose value is `AWS::NoValue`, where some of the validator's rules see it as set. */
function withoutNoValue(map: JsonMap): JsonMap {
  if (!Object.values(map).some(isNoValue)) return map;
  return Object.fromEntries(Object.entries(map).filter(([, value]) => !isNoValue(value)));
}

function isNoValue(value: Json): boolean {
  return isMap(value) && value.Ref === 'AWS::NoValue';
}

function isExpanded([section]: Path): boolean {
  return section === 'Resources' || section === 'Outputs';
}

function isKeyWithin(key: string, outer: string): boolean {
  return key === outer || key.startsWith(`${outer}\0`);
}

export function withChildUrls({ template, children }: StackView): JsonMap {
  if (children.size === 0) return template;
  const Resources = mapValues(asMap(template.Resources), (resource, id) =>
    children.has(id)
      ? { ...asMap(resource), Properties: { ...asMap(asMap(resource).Properties), TemplateURL: CHILD_URL } }
      : resource,
  );
  return { ...template, Resources };
}

/** CloudFormation ignores a resource's `Description` and `Version`. */
function asCloudFormationReads(template: JsonMap): JsonMap {
  const { Globals: _globals, Conditions: _conditions, ...rest } = template;
  const read = (resource: Json): Json => {
    if (!isMap(resource) || typeof resource.Type !== 'string') return resource;
    const { Description: _description, Version: _version, ...kept } = resource;
    return kept;
  };
  return { ...rest, ...(isMap(rest.Resources) && { Resources: mapValues(rest.Resources, read) }) };
}
