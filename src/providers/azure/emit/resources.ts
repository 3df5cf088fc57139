import { problemAt } from '../../../dsl/origin.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { suggest } from '../../../support/names.js';
import { asList, asMap, isMap, type Json, type JsonMap, mapValues, withKeysFirst } from '../../../support/values.js';
import { textOf } from '../../neutral/parameters.js';
import { logicalName } from '../dialect/shapes.js';
import { checkProperties } from '../model/catalog/conformance.js';
import { catalog } from '../model/catalog/index.js';
import { type ArmNode, embed, escapeText } from '../model/expression/index.js';
import { childName, type Identity, idOf } from '../model/identity.js';
import { BESIDE, field, isDeployment, sameText, spellingOf, targetScope } from '../model/keys.js';
import { DependsOnEmitter } from './depends-on.js';
import { below, isVerbatim, type Needs, noNeeds, type Site } from './position.js';
import type { References } from './references.js';
import type { ValueEmitter } from './values.js';

/** Emits the resources of one stack. The deployments that hold its children are completed afterwards. */
export class ResourceEmitter {
  private readonly references: References;
  private readonly all: ValueMap;
  private readonly dependsOn: DependsOnEmitter;

  constructor(
    private readonly values: ValueEmitter,
    /** What each variable refers to. */
    private readonly variables: ReadonlyMap<string, Needs>,
  ) {
    this.references = values.references;
    this.dependsOn = new DependsOnEmitter(values);
    this.all = asMap(this.references.stack.body.resources);
  }

  resource(id: string, value: Value): Json {
    const { references } = this;
    const site: Site = { at: ['resources', id], needs: noNeeds() };
    if (!isMap(value)) return this.values.value(value, site);
    const verbatim = isVerbatim(references.stack, [...site.at, spellingOf(value, 'type') ?? 'type']);
    const parent = references.identities.parentOf(id, site);
    const { parent: _, ...withoutParent } = value;
    const resource = this.body(
      parent === undefined ? value : withoutParent,
      site,
      () => references.identity(id),
      [],
      id,
    );

    const isExtension = ['import', 'extension'].some((key) => field(value, key) !== undefined);
    const isForeign = isExtension || field(value, 'existing') !== undefined;
    const isNameless = field(value, 'name') === undefined && !(references.symbolic && isExtension);
    const isImported = verbatim && references.stack.originOf(site.at)?.layer.exact === true;
    if (parent !== undefined || (isNameless && !isImported)) resource.name = embed(references.identity(id).name);
    if (parent !== undefined) this.followParent(id, resource, site);
    const { copy } = resource;
    if (isMap(copy) && field(copy, 'name') === undefined && !isVerbatim(references.stack, [...site.at, 'copy'])) {
      resource.copy = { name: id, ...copy };
    }
    if (!verbatim && !references.stack.children.has(id)) {
      this.check(id, value, site, isForeign);
      this.warnOfUnknownProperties(resource, site);
    }
    return verbatim ? resource : withKeysFirst(resource, ['type', ...BESIDE]);
  }

  /** Puts a child where its parent is. */
  private followParent(id: string, resource: JsonMap, site: Site): void {
    const { stack, context } = this.references;
    const identity = this.references.identity(id);
    const inherited = (['scope', 'subscriptionId', 'resourceGroup'] as const).filter(
      (key) => identity[key] && field(resource, key) === undefined,
    );
    for (const key of inherited) resource[key] = embed(identity[key] as ArmNode);
    if (!inherited.includes('resourceGroup') || field(resource, 'existing') === true) return;
    const message = `${id} belongs in its parent's resource group, and a template deploys only to its own`;
    const hint = 'if the two differ, move it to a nested stack that has that resourceGroup';
    context.warn(problemAt(stack.originOf(site.at), message, hint));
  }

  private warnOfUnknownProperties(resource: JsonMap, site: Site): void {
    const { stack, context } = this.references;
    for (const { rule, path, message, hint } of checkProperties(textOf(resource.type) ?? '', resource, site.at)) {
      if (rule === 'unknown-property' && !stack.isExact(path))
        context.warn(problemAt(stack.originOf(path), message, hint));
    }
  }

  /** A resource or a child within one. It waits for `first`, and for what it refers to, unless that is `self`. */
  private body(
    resource: ValueMap,
    outer: Site,
    identity: () => Identity,
    first: readonly ArmNode[],
    self?: string,
  ): JsonMap {
    const site: Site = { ...outer, loop: field(resource, 'copy') === undefined ? outer.loop : true };
    const result = mapValues(resource, (value, key): Json => {
      const inner = below(site, key);
      if (sameText(key, 'dependsOn')) return this.dependsOn.emit(value, inner);
      if (key === 'condition') return this.condition(value, inner);
      if (key === 'resources') return this.children(value, inner, identity);
      if (!sameText(key, 'properties') || !isMap(value) || !isDeployment(resource))
        return this.values.entry(value, key, site);
      return mapValues(value, (item, name) =>
        this.values.entry(item, name, { ...inner, foreign: sameText(name, 'template') }),
      );
    });
    const key = spellingOf(result, 'dependsOn') ?? 'dependsOn';
    const written = asList(result[key]);
    const needed = this.expand(site.needs ?? noNeeds()).filter((id) => id !== self);
    const waits = [...first, ...needed.map((id) => this.references.dependency(id))];
    const added = waits.map(embed).filter((each) => !written.includes(each));
    if (added.length > 0) result[key] = [...written, ...new Set(added)];
    return result;
  }

  /** The resources behind these needs, through any variables. */
  private expand(needs: Needs): string[] {
    for (const name of needs.variables) {
      const inner = this.variables.get(name);
      for (const id of inner?.resources ?? []) needs.resources.add(id);
      for (const other of inner?.variables ?? []) needs.variables.add(other);
    }
    return [...needs.resources];
  }

  /** A list stays as it is. In a map, each child is named after its key and waits for its parent. */
  private children(value: Value, site: Site, parent: () => Identity): Json {
    const child = (item: Value, key: string | number, waits: boolean): Json => {
      const inner = { ...below(site, key), needs: noNeeds() };
      if (!isMap(item)) return this.values.value(item, inner);
      return this.body(
        item,
        inner,
        () => this.childIdentity(item, inner, parent()),
        waits ? [this.wait(site, parent())] : [],
      );
    };
    if (Array.isArray(value)) return value.map((item, index) => child(item, index, false));
    if (!isMap(value) || isVerbatim(this.references.stack, site.at)) return this.values.value(value, site);
    return Object.entries(value).map(([name, item]) =>
      child(isMap(item) && item.name === undefined ? { ...item, name } : item, name, true),
    );
  }

  /** What the children at `site` wait for. Only a resource of the top level has a loop or a symbolic name. */
  private wait({ at: [, id = '', , deeper] }: Site, parent: Identity): ArmNode {
    return deeper === undefined
      ? this.references.dependency(id)
      : idOf(parent, targetScope(this.references.stack.body));
  }

  /** A child gives either the last level of its type and name, or both in full. */
  private childIdentity(child: ValueMap, site: Site, parent: Identity): Identity {
    const type = textOf(field(child, 'type')) ?? '';
    const name = this.values.node(field(child, 'name') ?? '', site);
    if (type.includes('.')) return { ...parent, type, name };
    return { ...parent, type: `${parent.type}/${type}`, name: childName(parent.name, name) };
  }

  /** A plain string may name a parameter or a variable. */
  condition(value: Value, site: Site): Json {
    const { body } = this.references.stack;
    const isName = (name: string): boolean =>
      [body.parameters, body.variables].some((section) => Object.hasOwn(asMap(section), name));
    if (typeof value !== 'string' || /^(true|false)$/i.test(value) || isVerbatim(this.references.stack, site.at)) {
      return this.values.value(value, site);
    }
    if (isName(value) || isName(logicalName(value))) return embed(this.references.ref({ name: value }, site));
    const names = [body.parameters, body.variables].flatMap((section) => Object.keys(asMap(section)));
    const hint = suggest(value, names) ?? 'a condition is an expression, such as t.fn.equals(…)';
    this.references.error(site, undefined, `no parameter or variable named '${value}'`, hint);
    return escapeText(value);
  }

  private check(id: string, resource: ValueMap, site: Site, isForeign: boolean): void {
    const { stack, context } = this.references;
    const warn = (message: string, hint: string): void =>
      context.warn(problemAt(stack.originOf(site.at), message, hint));
    const { type } = resource;
    if (type === undefined) {
      // Most often a later layer has misspelt the name of a resource.
      const others = Object.keys(this.all).filter((name) => field(this.all, name, 'type') !== undefined);
      warn(`the resource ${id} has no type`, suggest(id, others) ?? 'declare it with t.resource or t.dynamic');
    } else if (field(resource, 'apiVersion') === undefined && stack.body.apiProfile === undefined && !isForeign) {
      const pinned = typeof type === 'string' ? catalog().find(type) : undefined;
      const hint = pinned
        ? `add apiVersion: '${pinned.apiVersion}', or insert it with t.dynamic('${catalog().shortName(pinned.type)}', …)`
        : 'add the apiVersion that its properties are written for';
      warn(`the resource ${id} has no apiVersion, which ARM requires`, hint);
    }
  }
}
