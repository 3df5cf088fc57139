// AWS's validator tries every combination of conditions. That takes minutes on a large template, and reports
// combinations that nobody deploys. So it is given copies of the template in which each `Fn::If` is already decided.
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
import { samKind, withGlobals } from '../../model/sam/index.js';
import { type Guard, guardsAt, type Scenarios } from '../scenario.js';
import { pathKey, type TypedValue } from '../typed-values.js';

/** A child has no address until it is uploaded. */
const CHILD_URL = 'https://templates.s3.amazonaws.com/child.json';
const MAX_PASSES = 12;
const REPLACEABLE = /"(Ref|Fn::If)":/;

/** One copy of a template for the validator. */
export interface Pass {
  readonly template: JsonMap;
  /** Where a path of the copy is in the original. */
  originalPath(path: Path): Path;
  /** Whether a path of the original is seen for the first time in this pass. */
  isNew(path: Path): boolean;
}

/** The first pass is the template as it would be deployed. The others take the branches that it left out. */
export function passesOf(view: StackView, scenarios: Scenarios, typed: readonly TypedValue[]): Pass[] {
  const template = withChildUrls(view);
  const loneItems = new Set(typed.filter(({ isLoneItem }) => isLoneItem).map(({ path }) => pathKey(path)));
  const unseen = new Map<string, Guard[]>();
  for (const [path, value] of descend(template, [], (key) => key === '1' || key === '2')) {
    const isBranch = path.at(-2) === 'Fn::If' && isExpanded(path);
    if (isBranch && asMap(value).Ref !== 'AWS::NoValue') unseen.set(pathKey(path), guardsAt(template, path));
  }

  function makePass(isFirst: boolean): Pass {
    const moved = new Map<string, Path>();
    const entered: string[] = [];
    const chosen = truthsFor(isFirst ? [] : unseen.values());

    function branchOf(name: string, from: Path): number {
      const guard = guardsAt(template, from).find(([condition]) => condition === name);
      return (guard?.[1] ?? chosen.get(name) ?? scenarios.assumed.condition(name) ?? true) ? 1 : 2;
    }

    function copy(value: Json, from: Path, to: Path, isArgument: boolean): Json {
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
      const isValue = isCall && !isArgument && from[0] === 'Resources' && !String(value.Ref).startsWith('AWS::');
      const sent = isValue && 'Ref' in value ? scenarios.sent.evaluate(value) : undefined;
      if (sent !== undefined) return sent;
      if (Array.isArray(value) && !isArgument) return copyItems(value, from, to);
      const isLone = loneItems.size > 0 && loneItems.has(pathKey(from));
      const at = isLone ? [...to, '0'] : to;
      if (isLone) moved.set(pathKey(at), from);
      const member = (item: Json, key: string | number): Json =>
        copy(item, [...from, String(key)], [...at, String(key)], isArgument || isCall);
      const result = Array.isArray(value) ? value.map(member) : mapValues(value, member);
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
        if (asMap(copied).Ref !== 'AWS::NoValue') items.push(copied);
      }
      return items;
    }

    const copied = mapValues(template, (section, key) =>
      isExpanded([key]) ? copy(section, [key], [key], false) : section,
    );
    return {
      template: asCloudFormationReads(copied),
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
  return Object.fromEntries(Object.entries(map).filter(([, value]) => asMap(value).Ref !== 'AWS::NoValue'));
}

function isExpanded([section]: Path): boolean {
  return section === 'Resources' || section === 'Outputs' || section === 'Globals';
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

/** The validator misses an event's `Schedule` if any of its properties holds a function. Our own rule looks for it. */
function withBareSchedule(event: Json): Json {
  return asMap(event).Type === 'Schedule' ? { Type: 'Schedule', Properties: { Schedule: 'rate(1 day)' } } : event;
}

/** Does what CloudFormation and SAM do before they check a template. */
function asCloudFormationReads(template: JsonMap): JsonMap {
  const { Globals: _globals, Conditions: _conditions, ...rest } = template;
  const read = (resource: Json): Json => {
    if (!isMap(resource) || typeof resource.Type !== 'string') return resource;
    const { Description: _description, Version: _version, IgnoreGlobals: _ignored, ...kept } = resource;
    if (samKind(resource.Type) === undefined) return kept;
    const Properties = withGlobals(template, resource);
    // SAM puts the parameter's value here, which the validator does not.
    if (isMap(Properties.AutoPublishAlias)) Properties.AutoPublishAlias = 'live';
    // A preference that is switched off needs no alias.
    if (String(asMap(Properties.DeploymentPreference).Enabled ?? true) !== 'true')
      delete Properties.DeploymentPreference;
    if (isMap(Properties.Events)) Properties.Events = mapValues(Properties.Events, withBareSchedule);
    return { ...kept, Properties };
  };
  return {
    ...rest,
    ...(isMap(rest.Resources) && { Resources: mapValues(rest.Resources, read) }),
  };
}
