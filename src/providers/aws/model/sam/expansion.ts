import { asMap, isMap, type Json, type JsonMap, own, put } from '../../../../support/values.js';
import { isKnown, isSecret } from '../../../../values/marks.js';
import { LANGUAGE_EXTENSIONS } from '../keys.js';
import { transformsOf } from '../templates.js';
import { type Draft, type DraftMap, finished, hashOf, inBranches, NO_VALUE, omit, pick, tagList } from './drafts.js';
import { overlaid, withGlobals } from './written.js';

/**
 * The attribute of a resource whose real logical ID ends in a hash. It holds what the hash is made from: when that
 * changes, CloudFormation adds a resource and removes the old one, which is a replacement in all but name.
 */
export const REVISION = 'Revision';
/** A hash, in the pattern of a `GeneratedName`. */
export const HASH = '?'.repeat(10);

/** The attributes that SAM passes on to what it generates, for `pick`. */
export const INHERITED = 'Condition DeletionPolicy UpdateReplacePolicy';

/** The value of an expression that needs no resource. Undefined, or a mark, if it is not known. */
export type ValueOf = (written: Json) => Json | undefined;

/** A name that a template may use for something that SAM generates. */
export interface GeneratedName {
  /** A logical ID, or a reference such as `Api.Stage`. `*` stands for any text, and `?` for one digit of a hash. */
  readonly name: string;
  /** The resource that it stands for, if that is known. */
  readonly id?: string;
  readonly type?: string;
  /** The declared resource that it is generated for. */
  readonly source: string;
}

/** The generated types that `PropagateTags` reaches. */
const TAGGED =
  /::(Role|Queue|Topic|TopicRule|DeploymentGroup|Application|ApiGateway::(RestApi|Domain.*|UsagePlan|ApiKey))$/;

/** What has been generated so far from one template. */
export class Expansion {
  readonly resources: JsonMap;
  readonly conditions: JsonMap = {};
  readonly generatedBy = new Map<string, string>();
  readonly names = new Map<string, GeneratedName>();
  /** The routes that events add, by the ID of their API. */
  readonly routes = new Map<string, Route[]>();
  /** The resources that each connector became, which take its place in `DependsOn`. */
  readonly connectors = new Map<string, string[]>();
  readonly hasLanguageExtensions: boolean;

  constructor(
    readonly template: JsonMap,
    private readonly evaluate: ValueOf,
  ) {
    this.resources = finished(asMap(template.Resources));
    this.hasLanguageExtensions = transformsOf(template).includes(LANGUAGE_EXTENSIONS);
  }

  /** A value that SAM reads itself, and that may come from a parameter. It stays as written if it is not known. */
  read(written: Json | undefined): Json | undefined {
    const value = isMap(written) ? this.evaluate(written) : written;
    return value !== undefined && isKnown(value) && !isSecret(value) ? value : written;
  }

  /** A resource's properties as SAM gets them: with `Globals`, and after `AWS::LanguageExtensions` has had its turn. */
  propertiesOf(declaration: JsonMap): JsonMap {
    const settled = (value: Json, key: string): Draft => {
      if (Array.isArray(value)) return value.map((item) => settled(item, ''));
      if (!isMap(value)) return value;
      if (value.Ref === NO_VALUE.Ref) return undefined;
      if (key === 'StageName') return this.read(value);
      const choice = value['Fn::If'];
      if (!Array.isArray(choice)) return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, settled(v, k)]));
      const branch = choice[Number(this.evaluate({ 'Fn::If': [choice[0] ?? '', 1, 2] }))];
      return branch === undefined ? value : settled(branch, key);
    };
    const properties = withGlobals(this.template, declaration);
    return this.hasLanguageExtensions ? asMap(finished(settled(properties, ''))) : properties;
  }

  /** Adds a condition that combines others, and gives its name. */
  condition(operator: 'And' | 'Or' | 'Not', ...names: Json[]): string {
    const operands = names.map((Condition) => ({ Condition }));
    const name = `Sam${operator}${hashOf(operands)}`;
    this.conditions[name] = { [`Fn::${operator}`]: operands };
    return name;
  }

  /** The attributes of a resource that several share: it exists if any of them does, and is kept if any of them is. */
  sharedAttributes(a: JsonMap, b: JsonMap): DraftMap {
    const safest = (key: string): Draft =>
      ['Retain', 'Snapshot', 'Delete'].find((it) => a[key] === it || b[key] === it);
    const [first, second] = [a.Condition, b.Condition];
    return {
      Condition: first && second && (first === second ? first : this.condition('Or', first, second)),
      DeletionPolicy: safest('DeletionPolicy'),
      UpdateReplacePolicy: safest('UpdateReplacePolicy'),
    };
  }
}

/** An `Api` or `HttpApi` event, as its API sees it. */
export interface Route {
  readonly source: Source;
  /** Such as `GET /orders`. */
  readonly key: string;
  readonly event: JsonMap;
  /** The ARN of what it calls. */
  readonly target: Json;
}

/** One SAM resource, and the means to generate resources for it. */
export class Source {
  readonly properties: JsonMap;
  readonly inherited: JsonMap;

  /** `origin` is the declared resource, where this one is itself generated: an implicit API or an embedded connector. */
  constructor(
    readonly expansion: Expansion,
    readonly id: string,
    readonly declaration: JsonMap,
    readonly origin: string = id,
  ) {
    this.properties = expansion.propertiesOf(declaration);
    this.inherited = finished(pick(declaration, INHERITED));
  }

  /** Declares the resource that has this one's logical ID. */
  becomes(type: string, properties: DraftMap, attributes: DraftMap = {}): void {
    const written = omit(this.declaration, 'Type Properties IgnoreGlobals');
    if (this.origin === this.id) this.write(this.id, type, properties, { ...written, ...attributes });
    else this.add(this.id, type, properties, { ...written, ...attributes });
  }

  /** Generates a resource, and gives its ID. SAM refuses to overwrite a declared one, so that one stays. */
  add(id: string, type: string, properties: DraftMap = {}, attributes: DraftMap = {}): string {
    const { generatedBy, template } = this.expansion;
    if (id !== this.id && Object.hasOwn(asMap(template.Resources), id)) return id;
    this.write(id, type, properties, { ...this.inherited, ...attributes });
    if (!generatedBy.has(id)) generatedBy.set(id, this.origin);
    this.alsoNamed(id, id);
    return id;
  }

  /** Generates a resource that others may have generated too. Its lists are joined. */
  share(id: string, type: string, properties: DraftMap, attributes: JsonMap = this.inherited): string {
    const earlier = own(this.expansion.resources, id);
    const shared = earlier ? this.expansion.sharedAttributes(asMap(earlier), attributes) : attributes;
    const merged = asMap(overlaid(asMap(earlier).Properties, finished(properties)));
    // An attribute that is not among the shared ones is not inherited from this source either.
    return this.add(id, type, merged, { ...pick({}, INHERITED), ...shared });
  }

  /**
   * The ID of a resource whose real one is `prefix` and a hash of `key`. The hash is left out, unless another resource
   * has the ID without it.
   */
  hashedId(prefix: string, key: Draft): string {
    const { names, resources } = this.expansion;
    const real = prefix + hashOf(key);
    const isTaken = Object.hasOwn(resources, prefix) || names.has(prefix + HASH);
    const id = names.get(real)?.id ?? (isTaken ? real : prefix);
    this.alsoNamed(real, id);
    if (!names.has(prefix + HASH)) this.alsoNamed(prefix + HASH, id);
    return id;
  }

  /** Records another name for a generated resource or, without `id`, a name that SAM may give to something. */
  alsoNamed(name: string, id?: string): void {
    this.expansion.names.set(name, { name, source: this.origin, ...(id !== undefined && { id }) });
  }

  private write(id: string, Type: string, properties: DraftMap, attributes: DraftMap): void {
    const Tags = this.properties.PropagateTags === true && TAGGED.test(Type) && tagList(this.properties.Tags);
    const declaration = finished({ Type, ...attributes, Properties: { ...properties, ...(Tags && { Tags }) } });
    // The old resource is removed, not replaced, so it is `DeletionPolicy` that decides what becomes of it.
    if (REVISION in declaration && (declaration.DeletionPolicy ?? declaration.UpdateReplacePolicy)) {
      const onReplacement = (policy: Json): Json => (policy === 'RetainExceptOnCreate' ? 'Retain' : policy);
      const policy = inBranches(declaration.DeletionPolicy ?? 'Delete', onReplacement);
      declaration.UpdateReplacePolicy = finished(policy ?? 'Delete');
    }
    put(this.expansion.resources, id, declaration);
  }
}

/**
 * For a property whose resource SAM generates when it is absent, or where its `Fn::If` gives `AWS::NoValue`: the
 * condition under which it does, and the property with `generated` filled in. Undefined if it never does.
 */
export function whereAbsent(
  expansion: Expansion,
  written: Json | undefined,
  generated: Json,
): { condition?: Json; value: Json } | undefined {
  const choice = asMap(written)['Fn::If'];
  const [condition = '', ...branches] = Array.isArray(choice) ? choice : [];
  const [inFirst, inSecond] = branches.map((branch) => asMap(branch).Ref === NO_VALUE.Ref);
  if (written === undefined || written === null || (inFirst && inSecond)) return { value: generated };
  if (!inFirst && !inSecond) return undefined;
  return {
    condition: inFirst ? condition : expansion.condition('Not', condition),
    value: { 'Fn::If': [condition, ...branches.with(inFirst ? 0 : 1, generated)] },
  };
}
