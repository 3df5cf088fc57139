// Heat's preview takes every reference to a resource for null. So it reports changes that will not happen, and misses
// those that follow from others. Its verdict counts where it could see the values; elsewhere the templates are compared.

import { isDeepStrictEqual } from 'node:util';
import { SparkleError } from '../../../support/errors.js';
import { asMap, type Json, own } from '../../../support/values.js';
import type { Change, ChangeAction, ValueChange } from '../../contract/driver.js';
import { MASK } from '../../shared/secrets.js';
import { isWithin, pathOf } from '../../shared/stack-paths.js';
import { replacesOn, schemaOf } from '../model/catalog.js';
import { isKnown, type Scope, Sources } from '../model/resolve.js';
import { disposalOf } from '../model/semantics.js';
import { calledBy } from '../model/syntax.js';
import type { Preview, Verdict } from './preview.js';
import type { LiveResource } from './read.js';

/** One property of a resource, or another key of its definition. */
interface Field {
  readonly name: string;
  readonly isLive: boolean;
  readonly replaces: 'yes' | 'maybe' | 'no';
  /** Absent if it stays as it is. */
  readonly change?: ValueChange;
  readonly isCertain: boolean;
}

export class Comparison {
  private readonly known = new Map<string, Change[]>();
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
    const path = pathOf(stack, id);
    if (!this.known.has(path)) {
      // A reference that leads back here, through a name that is not known yet, adds nothing.
      this.known.set(path, []);
      this.known.set(path, this.compare(stack, id));
    }
    return this.known.get(path) ?? [];
  }

  private compare(stack: string, id: string): Change[] {
    const path = pathOf(stack, id);
    const [before, after] = [this.before?.at(stack), this.after.at(stack)];
    const next = own(after?.resources ?? {}, id);
    const live = this.live.get(path);
    const verdict = this.preview.of(stack)?.get(id)?.verdict;
    const remains = after && next ? this.remains(after, id, before) : false;
    if (!after || !next || remains === false) return live ? this.removal(live) : [];

    const isChild = after.child(id) !== undefined;
    const base = { stack, id, type: String(next.type), properties: [] };
    const inside = (isUnsure: boolean): Change[] => (isChild ? this.changes(path) : this.members(path, isUnsure));
    if (!live || live.status.startsWith('INIT_')) return [{ ...base, action: 'add' }, ...inside(false)];
    const disposal = disposalIn(before, id);
    if (isChild ? !live.nested && live.type !== next.type : live.type !== next.type) {
      const replaced = this.liveIn(path).flatMap((each) => (isChild ? [] : this.removal(each)));
      const values = [{ path: 'type', before: live.type, after: base.type, replaces: 'yes' as const }];
      return [
        { ...base, action: 'replace', properties: ['type'], values, disposal },
        ...replaced,
        ...(isChild ? inside(false) : []),
      ];
    }

    const fields = this.fields(before, after, id);
    const changed = fields.filter(({ change }) => change);
    const isUnsure = fields.some(({ isLive, change }) => isLive && (change || !this.isSettled));
    let action = actionOf(fields, verdict, this.isSettled && live.status.endsWith('_COMPLETE'));
    if (
      next.properties &&
      /"replacement_policy":"REPLACE_ALWAYS"/.test(JSON.stringify(after.resolve(next.properties, new Sources())))
    ) {
      action = 'replace';
    }
    const within = live.nested && (isChild || changed.length > 0 || !this.isSettled) ? inside(isUnsure) : [];
    // Heat updates every nested stack, whether or not anything in it changes.
    if (live.nested && !action?.endsWith('replace')) action = changed.length + within.length > 0 ? 'modify' : undefined;
    if (remains === undefined && action !== 'replace') action = 'may-replace';
    if (!action) return [];
    const properties = [...changed.map(({ name }) => name), ...(remains ? [] : ['condition'])];
    const values = changed.flatMap(({ change }) => change ?? []);
    // If the stack itself goes, so does all that is in it.
    const lost =
      action === 'modify'
        ? []
        : this.below(path).filter(
            (each) =>
              !within.some(
                (change) => change.stack === each.stack && change.id === each.id && change.action !== 'modify',
              ),
          );
    const kept = within.filter((change) => action === 'modify' || change.action !== 'modify');
    const dragged = lost.map(({ stack, id, type }): Change => ({ stack, id, type, action, properties: [] }));
    return [{ ...base, action, properties, values, ...(action !== 'modify' && { disposal }) }, ...kept, ...dragged];
  }

  /** Whether a resource is in the stack afterwards. Undefined if its condition may turn out either way. */
  private remains(after: Scope, id: string, before: Scope | undefined): boolean | undefined {
    const sources = new Sources();
    const test = after.condition(after.resources[id]?.condition, sources);
    if (typeof test === 'boolean') return test;
    const verdicts = this.preview.of(after.path);
    const verdict = verdicts?.get(id)?.verdict;
    // The preview of a new stack lists what is in a child or a group, in place of the resource itself.
    if (!sources.isLive && verdicts && (verdict || (this.before && !after.child(id))))
      return verdict !== undefined && verdict !== 'deleted';
    const old = before && own(before.resources, id);
    const isSame = old && isDeepStrictEqual(before.condition(old.condition, new Sources()), test);
    return isSame && this.isSettled && !this.causeIn(sources) ? this.live.has(pathOf(after.path, id)) : undefined;
  }

  private fields(before: Scope | undefined, after: Scope, id: string): Field[] {
    const [old = {}, next = {}] = [own(before?.resources ?? {}, id), after.resources[id]];
    const type = String(next.type);
    const field = (
      name: string,
      path: string,
      was: Json | undefined,
      now: Json | undefined,
      replaces: Field['replaces'],
    ): Field => {
      const [oldSources, sources] = [new Sources(), new Sources()];
      const [from, to] = [before?.resolve(was, oldSources), after.resolve(now, sources)];
      const differs = !isDeepStrictEqual(from, to);
      const cause = this.causeIn(sources);
      const isCertain =
        (differs && isKnown(from) && isKnown(to)) ||
        (calledBy(to) === 'get_resource' && /^(add|replace)$/.test(cause?.action ?? ''));
      if (!differs && !cause) return { name, replaces, isCertain, isLive: sources.isLive };
      if (
        isCertain &&
        from !== undefined &&
        to !== undefined &&
        String(from) !== String(to) &&
        own(schemaOf(type)?.keys ?? {}, name)?.immutable
      ) {
        throw new SparkleError({
          message: `Heat refuses any change to ${name} of ${pathOf(after.path, id)}`,
          hint: 'give the resource a new name to replace it',
        });
      }
      const isSecret =
        oldSources.isSecret ||
        sources.isSecret ||
        this.isHandedSecret(after, id, name) ||
        (before !== undefined && this.isHandedSecret(before, id, name));
      const shown = (value: Json | undefined): Json | undefined =>
        isSecret && value !== undefined ? MASK : isKnown(value) ? value : undefined;
      const change = {
        path,
        before: shown(from),
        after: shown(to),
        replaces,
        ...(!isSecret && !isKnown(to) && { unknown: true }),
        ...(!differs && cause?.stack === after.path && { causedBy: cause.id }),
      };
      return { name, replaces, isCertain, change, isLive: sources.isLive };
    };
    const isChild = after.child(id) !== undefined;
    const names = [...new Set([next, old].flatMap(({ properties }) => Object.keys(asMap(properties))))];
    const properties = [old, next].some((each) => calledBy(each.properties))
      ? [field('properties', 'properties', old.properties, next.properties, isChild ? 'no' : 'maybe')]
      : names.map((name) =>
          field(
            name,
            `properties.${name}`,
            own(asMap(old.properties), name),
            own(asMap(next.properties), name),
            isChild ? 'no' : replacesOn(type, name),
          ),
        );
    const others = ['metadata', 'update_policy', 'deletion_policy', 'external_id'];
    const replacing = (key: string): Field['replaces'] =>
      key === 'metadata' && type.endsWith('::LaunchConfiguration') ? 'yes' : 'no';
    return [...properties, ...others.map((key) => field(key, key, old[key], next[key], replacing(key)))];
  }

  private isHandedSecret(scope: Scope, id: string, name: string): boolean {
    return asMap(own(asMap(scope.child(id)?.document.parameters), name)).hidden === true;
  }

  /** The first change that may alter a value: any change may alter an attribute, and a new resource has a new ID. */
  private causeIn({ resources }: Sources): Change | undefined {
    for (const { stack, id, isId } of resources) {
      const [change] = this.changesOf(stack, id);
      if (change && !(isId && change.action === 'modify')) return change;
    }
    return undefined;
  }

  /** The members of a group have no template of ours, so there is only Heat's verdict on them. */
  private members(stack: string, isUnsure: boolean): Change[] {
    const verdicts = this.preview.of(stack);
    const ids = [...this.liveIn(stack).map(({ id }) => id), ...(verdicts?.keys() ?? [])];
    return [...new Set(ids)].flatMap((id) => {
      const live = this.live.get(pathOf(stack, id));
      const { verdict, type = live?.type ?? '' } = verdicts?.get(id) ?? {};
      if (live && verdict === 'deleted') return this.removal(live);
      const action = !live
        ? 'add'
        : isUnsure || !verdict
          ? 'may-replace'
          : verdict === 'replaced'
            ? 'replace'
            : verdict === 'updated' && 'modify';
      return action ? [{ stack, id, type, action, properties: [] }, ...this.members(pathOf(stack, id), isUnsure)] : [];
    });
  }

  private removal({ stack, id, type }: LiveResource, inherited?: Change['disposal']): Change[] {
    const disposal = inherited === 'retain' ? inherited : disposalIn(this.before?.at(stack), id);
    const within = this.liveIn(pathOf(stack, id)).flatMap((each) => this.removal(each, disposal));
    return [{ stack, id, type, action: 'remove', properties: [], disposal }, ...within];
  }

  private liveIn(stack: string): LiveResource[] {
    return [...this.live.values()].filter((resource) => resource.stack === stack);
  }

  private below(path: string): LiveResource[] {
    return [...this.live.values()].filter(({ stack }) => isWithin(stack, path));
  }
}

/** `isSound`: the resource is as the deployed template says, so that an unchanged field proves Heat's verdict false. */
function actionOf(fields: readonly Field[], verdict: Verdict | undefined, isSound: boolean): ChangeAction | undefined {
  const isBlind = verdict === undefined || fields.some(({ isLive }) => isLive);
  if (!isBlind) return verdict === 'unchanged' ? undefined : verdict === 'updated' ? 'modify' : 'replace';
  const mayBeMisled = verdict === undefined || fields.some(({ isLive, replaces }) => isLive && replaces !== 'no');
  if (verdict === 'replaced' && !mayBeMisled) return 'replace';
  const changed = fields.filter(({ change, isLive }) => change || (isLive && !isSound));
  // Where Heat saw a new value and did not call for a replacement, there is none.
  const isCleared = verdict === 'updated' || verdict === 'unchanged';
  const risky = changed.filter(({ isLive, replaces }) => replaces !== 'no' && (isLive || !isCleared));
  if (risky.some(({ isCertain, replaces }) => isCertain && replaces === 'yes')) return 'replace';
  if (risky.length > 0 || (!isSound && !isCleared)) return 'may-replace';
  return changed.length > 0 ? 'modify' : undefined;
}

function disposalIn(scope: Scope | undefined, id: string): Change['disposal'] {
  const { deletion_policy = null, external_id } = own(scope?.resources ?? {}, id) ?? {};
  return (
    scope && disposalOf(asMap(scope.resolve({ deletion_policy, ...(external_id && { external_id }) }, new Sources())))
  );
}
