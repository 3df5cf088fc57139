// Heat's preview takes every reference to a resource for null. So it reports changes that will not happen, and misses
// those that follow from others. Its verdict counts where it could see the values. Elsewhere the templates are compared.

import { isDeepStrictEqual } from 'node:util';
import { Memo } from '../../../support/memo.js';
import { asMap, type Json, own } from '../../../support/values.js';
import type { Change } from '../../contract/changes.js';
import { isWithin, pathOf } from '../../neutral/stack-paths.js';
import { membersOf } from '../model/catalog.js';
import { disposalOf } from '../model/language.js';
import { type Scope, Sources } from '../model/resolve.js';
import { actionOf, compareFields, type Field } from './fields.js';
import type { Preview, Verdict } from './preview.js';
import type { LiveResource } from './read.js';

/** The properties of a group that decide which members it has, and not what they are like. */
const GROUP_SIZE = /^(count|(min|max)_?size|desired_?capacity|size|removal_policies\w*)$/i;

export class Comparison {
  private readonly known = new Memo<Change[]>();
  private readonly live: ReadonlyMap<string, LiveResource>;

  /** `isSettled`: the last operation ended well, so the deployed template tells what the resources were given. */
  constructor(
    private readonly before: Scope | undefined,
    private readonly after: Scope,
    live: readonly LiveResource[],
    private readonly preview: Preview,
    private readonly isSettled: boolean,
  ) {
    this.live = new Map(live.map((resource) => [pathOf(resource.stack, resource.id), resource]));
  }

  changes(stack: string = ''): Change[] {
    const ids = [...Object.keys(this.after.at(stack)?.resources ?? {}), ...this.liveIn(stack).map(({ id }) => id)];
    return [...new Set(ids)].flatMap((id) => this.changesOf(stack, id));
  }

  /** A resource's change, if it has one, and then those inside it. */
  private changesOf(stack: string, id: string): Change[] {
    // A reference that leads back here, through a name that is not known yet, adds nothing.
    return this.known.get(pathOf(stack, id), [], () => this.compare(stack, id));
  }

  private compare(stack: string, id: string): Change[] {
    const path = pathOf(stack, id);
    const [before, after, live] = [this.before?.at(stack), this.after.at(stack), this.live.get(path)];
    const next = own(after?.resources ?? {}, id);
    const remains = after && next ? this.remains(before, after, id) : false;
    if (!after || !next || remains === false) return live ? this.removal(live) : [];

    const isChild = after.child(id) !== undefined;
    const base = { stack, id, type: String(next.type), properties: [] };
    const definition = after.resolve(next);
    const verdict = this.preview.of(stack)?.get(id)?.verdict;
    const inside = (fields: readonly Field[]): Change[] =>
      isChild ? this.changes(path) : this.members(path, definition, verdict, fields);
    if (!live || live.status.startsWith('INIT_')) return [{ ...base, action: 'add' }, ...inside([])];

    const fields = compareFields(before, after, id, (sources) => this.causeIn(sources));
    const changed = fields.filter(({ change }) => change);
    const properties = changed.map(({ name }) => name);
    const within = live.nested || isChild ? inside(fields) : [];
    let action = actionOf(fields, verdict, this.isAsDeployed(live));
    // Heat calls every nested stack updated, whether or not anything in it changes.
    if (live.nested && !action?.endsWith('replace')) action = changed.length + within.length > 0 ? 'modify' : undefined;
    if (remains === undefined) properties.push('condition');
    if (remains === undefined && action !== 'replace') action = 'may-replace';
    // A child's file may be renamed. Any other new type is a new resource.
    const isRetyped = live.type !== next.type && !(isChild && before?.child(id));
    if (isRetyped) properties.unshift('type');
    const policy = after.resolve(asMap(next.properties).replacement_policy);
    if (isRetyped || policy === 'REPLACE_ALWAYS') action = 'replace';
    if (!action) return [];
    const change = { ...base, action, properties, values: changed.flatMap((field) => field.change ?? []) };
    if (action === 'modify') return [change, ...within];

    const replaced = { ...change, disposal: disposalIn(before, id) };
    if (!isChild) return [replaced, ...this.recreatedMembers(path, definition, action)];
    // Replacing a stack replaces everything in it.
    const addedOrRemoved = within.filter((each) => each.action === 'add' || each.action === 'remove');
    const others = [...this.live.values()]
      .filter(
        (each) =>
          isWithin(each.stack, path) && !addedOrRemoved.some((it) => it.stack === each.stack && it.id === each.id),
      )
      .map((each): Change => ({ stack: each.stack, id: each.id, type: each.type, action, properties: [] }));
    return [replaced, ...addedOrRemoved, ...others];
  }

  /** Whether a resource is in the stack afterwards. Undefined if its condition may turn out either way. */
  private remains(before: Scope | undefined, after: Scope, id: string): boolean | undefined {
    const sources = new Sources();
    const test = after.condition(after.resources[id]?.condition, sources);
    if (typeof test === 'boolean') return test;
    const verdicts = this.preview.of(after.path);
    const verdict = verdicts?.get(id)?.verdict;
    if (!sources.isLive && verdict) return verdict !== 'deleted';
    // The preview of a new stack leaves out children and groups, so only an update's silence means no.
    if (!sources.isLive && verdicts && this.before) return false;
    const old = before && own(before.resources, id);
    const isSame = old && isDeepStrictEqual(before.condition(old.condition), test);
    return isSame && this.isSettled && !this.causeIn(sources) ? this.live.has(pathOf(after.path, id)) : undefined;
  }

  /** The first change that may alter a value: any change may alter an attribute, and a new resource has a new ID. */
  private causeIn({ resources }: Sources): Change | undefined {
    for (const { stack, id, isId } of resources) {
      const [change] = this.changesOf(stack, id);
      if (change && !(isId && change.action === 'modify')) return change;
    }
    return undefined;
  }

  /** The members of a group have no template of their own, so there are only the group's fields and Heat's verdicts. */
  private members(
    stack: string,
    group: Json | undefined,
    onGroup: Verdict | undefined,
    fields: readonly Field[],
  ): Change[] {
    // Heat calls all the members of a replaced group deleted, also where the replacement is a false alarm.
    const verdicts = onGroup === 'replaced' ? undefined : this.preview.of(stack);
    if (!verdicts && !this.live.has(stack)) return this.recreatedMembers(stack, group, 'add');
    const isHiddenFromPreview = fields.some(({ isLive }) => isLive);
    const isSizeUnknown = !verdicts || fields.some(({ isLive, name }) => isLive && GROUP_SIZE.test(name));
    const isTouched = !this.isSettled || fields.some(({ change }) => change);
    const mayAlter = fields.some(({ change, name }) => change && (isSizeUnknown || !GROUP_SIZE.test(name)));
    const ids = [...this.liveIn(stack).map(({ id }) => id), ...[...(verdicts?.keys() ?? [])].sort()];
    return [...new Set(ids)].flatMap((id): Change[] => {
      const live = this.live.get(pathOf(stack, id));
      const { verdict, type = live?.type ?? '' } = verdicts?.get(id) ?? {};
      if (live && verdict === 'deleted' && !isSizeUnknown) return this.removal(live);
      const within = this.members(pathOf(stack, id), membersOf(group)?.[Number(id)], verdict, fields);
      if (!live)
        return isSizeUnknown && !isTouched ? [] : [{ stack, id, type, action: 'add', properties: [] }, ...within];
      if (!mayAlter && this.isAsDeployed(live)) return within;
      const action = isHiddenFromPreview || !verdict ? 'may-replace' : actionOf([], verdict, true);
      if (!action) return within;
      const inside =
        verdict === 'replaced'
          ? this.recreatedMembers(pathOf(stack, id), membersOf(group)?.[Number(id)], action)
          : within;
      return [{ stack, id, type, action, properties: [] }, ...inside];
    });
  }

  /** The members of a group that is made anew. Where its definition does not list them, they are as they were. */
  private recreatedMembers(stack: string, group: Json | undefined, action: Change['action']): Change[] {
    const [members, live] = [membersOf(group), this.liveIn(stack)];
    const isRetyped = group !== undefined && asMap(group).type !== this.live.get(stack)?.type;
    const next =
      members?.map((each, index) => ({ id: String(index), type: String(asMap(each).type) })) ?? (isRetyped ? [] : live);
    return [
      ...next.flatMap(({ id, type }): Change[] => [
        { stack, id, type, action: this.live.has(pathOf(stack, id)) ? action : 'add', properties: [] },
        ...this.recreatedMembers(pathOf(stack, id), members?.[Number(id)], action),
      ]),
      ...live.filter(({ id }) => !next.some((each) => each.id === id)).flatMap((each) => this.removal(each)),
    ];
  }

  private removal({ stack, id, type }: LiveResource, inherited?: Change['disposal']): Change[] {
    const disposal = inherited === 'retain' ? inherited : disposalIn(this.before?.at(stack), id);
    const within = this.liveIn(pathOf(stack, id)).flatMap((each) => this.removal(each, disposal));
    return [{ stack, id, type, action: 'remove', properties: [], disposal }, ...within];
  }

  private isAsDeployed({ status }: LiveResource): boolean {
    return this.isSettled && /(?<!DELETE)_COMPLETE$/.test(status);
  }

  private liveIn(stack: string): LiveResource[] {
    return [...this.live.values()].filter((resource) => resource.stack === stack);
  }
}

function disposalIn(scope: Scope | undefined, id: string): Change['disposal'] {
  return scope && disposalOf(asMap(scope.resolve(own(scope.resources, id))));
}
