import { addTo, indexBy } from '../../../../support/groups.js';
import { Memo, memoized } from '../../../../support/memo.js';
import { asMap, dig, isMap, isWithin, type Json, mapValues, type Path } from '../../../../support/values.js';
import { isKnown, readableText, splitAtMarks } from '../../../../values/marks.js';
import type { StackView } from '../../../contract/checks.js';
import type { AccessRule } from '../../../contract/language.js';
import { KINDS, kindOf } from '../../model/connections/needs.js';
import { OWN_ATTRIBUTES } from '../../model/evaluator/attributes.js';
import type { Resource } from '../../model/evaluator/environment.js';
import type { Evaluator } from '../../model/evaluator/index.js';
import { choiceIn } from '../../model/evaluator/values.js';
import { targetOf } from '../../model/references.js';
import { accessRules, mayHoldPolicy } from '../../model/semantics/access.js';
import { type Reference, referencesBehind } from '../evaluated/stand-ins.js';
import { declarationOf } from '../paths.js';
import type { NameUse } from '../rules/references.js';
import type { Subject } from '../validator/index.js';
import { arnOf } from './permissions/arns.js';

/** These stand for their function. */
const QUALIFIED = /^AWS::Lambda::(Alias|Version)$/;
/** The attributes that tell which resource is meant, as `Ref` does. */
const IDENTIFIES = /^(Topic|Stream)?Arn$|(Name|Url|Id)$/;

/** The evaluated stack, in which a value can be traced to the resource that it names, and a resource to its line. */
export class CheckedStack {
  readonly view: StackView;
  readonly evaluator: Evaluator;
  readonly resources: readonly Resource[];
  /** The access that each policy gives, in either branch of an undecided condition. */
  readonly rules = new Map<Resource, readonly AccessRule[]>();
  private readonly byId = new Map<string, Resource>();
  private readonly byName = new Map<string, Resource[]>();
  private readonly usesOf: ReadonlyMap<string | undefined, NameUse[]>;
  private readonly named = new Memo<Resource[]>();

  constructor(private readonly subject: Subject) {
    this.view = subject.view;
    this.evaluator = subject.scenarios.sent.stack;
    this.resources = this.evaluator.resources();
    this.usesOf = indexBy(subject.uses, ({ name }) => targetOf(name));
    for (const resource of this.resources) {
      const { id, type, body } = resource;
      if (mayHoldPolicy(body))
        this.rules.set(resource, accessRules(type, mapValues(body, withBothBranches), this.markOf(resource, 'Name')));
      if (OWN_ATTRIBUTES.test(type)) continue;
      this.byId.set(id, resource);
      const name = givenName(resource);
      if (name) addTo(this.byName, name, resource);
    }
  }

  /** The value that stands for a resource's name or ARN. */
  markOf({ id, type }: Resource, attribute: 'Name' | 'Arn'): string {
    return this.subject.standIns.markOf({ id, type, attribute });
  }

  /** The resources whose name, URL or ARN is in a text. */
  namedIn(text: string): Resource[] {
    return this.named.get(text, [], () => {
      const marked = splitAtMarks(text).flatMap((part) => this.identify(this.subject.standIns.referenceIn(part)) ?? []);
      if (marked.length > 0) return marked;
      const ends = [0, ...[...text.matchAll(/[:/]/g)].map(({ index }) => index + 1)].map((at) => text.slice(at));
      return ends.flatMap((end) => this.byName.get(end) ?? []);
    });
  }

  /** The resources whose name, URL or ARN goes into a value, through any function. */
  namedBehind(value: Json): Resource[] {
    return referencesBehind(value).flatMap((reference) => this.identify(reference) ?? []);
  }

  /** A text with each ARN in its true form, `<ID>` for each name that CloudFormation generates, and `*` for the unknown. */
  patternOf(text: string): string {
    if (isKnown(text)) return text;
    return splitAtMarks(text)
      .map((part, at) => (at % 2 === 0 ? part : this.patternOfMark(part)))
      .join('');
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
    return this.usesOf.get(id)?.find(({ path }) => isWithin(path, within))?.path ?? within;
  }

  /** The resource of this stack that a reference gives the name, URL or ARN of. */
  private identify(reference: Reference | undefined): Resource | undefined {
    const resource = reference && !reference.wiredFrom ? this.byId.get(reference.id) : undefined;
    if (!resource) return undefined;
    const { attribute = 'Arn' } = reference as Reference;
    if (!QUALIFIED.test(resource.type)) return IDENTIFIES.test(attribute) ? resource : undefined;
    const [owner] = this.namedIn(textsAt(resource.body, 'Properties.FunctionName').join());
    return attribute.endsWith('Arn') ? owner : undefined;
  }

  private patternOfMark(mark: string): string {
    const reference = this.subject.standIns.referenceIn(mark);
    const resource = this.identify(reference);
    const kind = resource && kindOf(resource.type);
    if (!reference || !kind) return '*';
    const name = this.patternOf(givenName(resource) ?? `<${readableText(resource.id)}>`);
    const arn = arnOf(kind, name) ?? name;
    if (QUALIFIED.test(reference.type)) return `${arn}:*`;
    if (reference.attribute === 'StreamArn') return `${arn}/stream/*`;
    return (reference.attribute?.endsWith('Arn') ?? KINDS[kind].ref === 'arn') ? arn : name;
  }
}

function givenName({ type, body }: Resource): string | undefined {
  const properties = asMap(body.Properties);
  const name = properties[`${type.slice(type.lastIndexOf(':') + 1)}Name`] ?? (kindOf(type) && properties.Name);
  return typeof name === 'string' && name !== '' ? name : undefined;
}

/** What a value holds at a dotted path, through every item of a list and both branches of a choice. `*` is any key. */
export function valuesAt(value: Json | undefined, path: string): Json[] {
  const keys = keysOf(path);
  const found: Json[] = [];
  function visit(held: Json | undefined, depth: number): void {
    if (held === undefined || held === null) return;
    const items = Array.isArray(held) ? held : choiceIn(held)?.slice(1);
    const key = keys[depth];
    if (items) for (const item of items) visit(item, depth);
    else if (key === undefined) found.push(held);
    else if (key === '*') visit(Object.values(asMap(held)), depth + 1);
    else visit(asMap(held)[key], depth + 1);
  }
  visit(value, 0);
  return found;
}

const keysOf = memoized((path: string): string[] => path.split('.').filter(Boolean));

export function textsAt(value: Json | undefined, path: string): string[] {
  return valuesAt(value, path).filter((each) => typeof each === 'string');
}

function withBothBranches(value: Json): Json {
  if (Array.isArray(value) || choiceIn(value)) return valuesAt(value, '').map(withBothBranches);
  return isMap(value) ? mapValues(value, withBothBranches) : value;
}
