import { Memo } from '../../../../support/memo.js';
import { asMap, dig, isMap, isWithin, type Json, mapValues, own, type Path } from '../../../../support/values.js';
import { isKnown, placeholder, readableText, splitAtMarks } from '../../../../values/marks.js';
import type { StackView } from '../../../contract/checks.js';
import type { AccessRule } from '../../../contract/language.js';
import { KINDS, kindOf } from '../../model/connections/needs.js';
import { OWN_ATTRIBUTES, unknownResource } from '../../model/evaluator/attributes.js';
import type { KnownResource, Resource } from '../../model/evaluator/environment.js';
import { Evaluator } from '../../model/evaluator/index.js';
import { choiceIn } from '../../model/evaluator/values.js';
import { targetOf } from '../../model/references.js';
import { accessRules } from '../../model/semantics/access.js';
import { declarationOf } from '../paths.js';
import type { NameUse } from '../rules/references.js';
import type { Scenarios } from '../scenario.js';
import { arnOf } from './permissions/arns.js';

/**
 * The evaluated stack, in which a value can be traced to the resource that it names, and a resource to its line.
 * A parameter without a value takes its default, but decides no condition, so that no branch goes unchecked.
 */
export class CheckedStack {
  readonly evaluator: Evaluator;
  readonly resources: readonly Resource[];
  /** The access that each resource gives, in either branch of an undecided condition. */
  readonly rules: ReadonlyMap<Resource, readonly AccessRule[]>;
  /** By the mark that stands for the name. */
  private readonly byMark = new Map<string, Resource>();
  private readonly byName = new Map<string, Resource[]>();
  private named = new Memo<Resource[]>();

  constructor(
    readonly view: StackView,
    { sent, assumed }: Scenarios,
    private readonly uses: readonly NameUse[],
  ) {
    const parameter = (name: string): string => own(assumed.values, name) ?? placeholder(name);
    this.evaluator = new Evaluator(view.template, {
      parameter,
      pseudoParameter: parameter,
      resource: (id, resource) => (resource ? this.identify(resource) : unknownResource(id)),
      condition: (name) => sent.condition(name) ?? placeholder(name),
    });
    this.resources = this.evaluator.resources();
    // What was looked up so far could not find the resources that came later.
    this.named = new Memo();
    const rulesOf = ({ id, type, body }: Resource): AccessRule[] =>
      accessRules(type, mapValues(body, withBothBranches), placeholder(id, id));
    this.rules = new Map(this.resources.map((resource) => [resource, rulesOf(resource)]));
  }

  /** The resources whose name, URL or ARN is in a text. */
  namedIn(text: string): Resource[] {
    return this.named.get(text, [], () => {
      const marked = splitAtMarks(text).flatMap((part) => this.byMark.get(part) ?? []);
      if (marked.length > 0) return marked;
      const ends = [0, ...[...text.matchAll(/[:/]/g)].map(({ index }) => index + 1)].map((at) => text.slice(at));
      return ends.flatMap((end) => this.byName.get(end) ?? []);
    });
  }

  /** A text with `*` for each unknown part, and `<ID>` for each name that CloudFormation generates. */
  patternOf(text: string): string {
    if (isKnown(text)) return text;
    const parts = splitAtMarks(text).map((part, at) => {
      const resource = this.byMark.get(part);
      if (!resource || !kindOf(resource.type)) return at % 2 === 0 ? part : '*';
      const name = givenName(resource);
      return name === undefined ? `<${readableText(resource.id)}>` : this.patternOf(name);
    });
    return parts.join('');
  }

  /** Where a resource is declared, or what generates it. With `key`, where that property is set. */
  pathOf({ id, generatedBy }: Resource, key?: string): Path {
    const { template } = this.view;
    const declaration = declarationOf('Resources', generatedBy ?? id, template);
    if (key === undefined) return declaration;
    const isSamFunction = dig(template, [...declaration, 'Type']) === 'AWS::Serverless::Function';
    const places = [[...declaration, 'Properties', key], ...(isSamFunction ? [['Globals', 'Function', key]] : [])];
    return places.find((path) => dig(template, path) !== undefined) ?? declaration;
  }

  /** Where a property of a resource, or the SAM event that generates it, refers to another resource. */
  pathOfReference(resource: Resource, key: string, target: Resource | undefined): Path {
    const within = this.pathOf(resource, resource.generatedBy === undefined ? key : 'Events');
    const id = target?.generatedBy ?? target?.id;
    return this.uses.find(({ path, name }) => isWithin(path, within) && targetOf(name) === id)?.path ?? within;
  }

  /** Gives an ARN its true form around the resource's name, so that policies can be matched with it. */
  private identify(resource: Resource): KnownResource {
    const { id, type, body } = resource;
    const name = placeholder(id, id);
    const kind = kindOf(type);
    if (/^AWS::Lambda::(Alias|Version)$/.test(type)) {
      const [owner] = this.namedIn(textsAt(body, 'Properties.FunctionName').join());
      const qualified = owner ? `${arnOf('function', placeholder(owner.id, owner.id))}:*` : name;
      return { ref: qualified, attribute: (key) => (key.endsWith('Arn') ? qualified : placeholder(key, id)) };
    }
    if (OWN_ATTRIBUTES.test(type)) return unknownResource(id);
    this.byMark.set(name, resource);
    const given = givenName(resource);
    if (given) this.byName.set(given, [...(this.byName.get(given) ?? []), resource]);
    const arn = (kind && arnOf(kind, name)) ?? name;
    const attributes = { Arn: arn, TopicArn: arn, StreamArn: `${arn}/stream/*` };
    return {
      ref: kind && KINDS[kind].ref === 'arn' ? arn : name,
      attribute: (key) => own(attributes, key) ?? (/(Name|Url|Id)$/.test(key) ? name : placeholder(key, id)),
    };
  }
}

function givenName({ type, body }: Resource): string | undefined {
  const properties = asMap(body.Properties);
  const name = properties[`${type.split('::').at(-1)}Name`] ?? (kindOf(type) && properties.Name);
  return typeof name === 'string' && name !== '' ? name : undefined;
}

/** What a value holds at a dotted path, through every item of a list and both branches of a choice. `*` is any key. */
export function valuesAt(value: Json | undefined, path: string): Json[] {
  const below = (held: Json, key: string): (Json | undefined)[] =>
    key === '*' ? Object.values(asMap(held)) : [asMap(held)[key]];
  const keys = path.split('.').filter(Boolean);
  return keys.reduce((all, key) => all.flatMap((held) => below(held, key).flatMap(itemsOf)), itemsOf(value));
}

export function textsAt(value: Json | undefined, path: string): string[] {
  return valuesAt(value, path).filter((each) => typeof each === 'string');
}

function itemsOf(value: Json | undefined): Json[] {
  const items = Array.isArray(value) ? value : choiceIn(value)?.slice(1);
  return items?.flatMap(itemsOf) ?? (value === undefined || value === null ? [] : [value]);
}

function withBothBranches(value: Json): Json {
  if (Array.isArray(value) || choiceIn(value)) return itemsOf(value).map(withBothBranches);
  return isMap(value) ? mapValues(value, withBothBranches) : value;
}
