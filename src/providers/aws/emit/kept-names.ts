// The references to a renamed resource that are not plain names in a function: see `t.keepName`.

import { problemAt } from '../../../dsl/origin.js';
import { Expression } from '../../../dsl/values/expression.js';
import type { Value, ValueMap } from '../../../dsl/values/value.js';
import { asList, asMap, isMap, type Json, type JsonMap, mapValues, own } from '../../../support/values.js';
import type { EmitContext } from '../../contract/provider.js';
import type { Stack } from '../../contract/templates.js';
import type * as DeclaredNames from '../model/declared-names.js';
import type { GeneratedName } from '../model/sam/index.js';
import { samKind } from '../model/sam/written.js';
import { mapsIn } from '../model/templates.js';

/** It brings all of SAM with it, so it is loaded only for a template that keeps a name. */
let declaredNames: typeof DeclaredNames;

export async function prepareKeptNames(): Promise<void> {
  declaredNames = await import('../model/declared-names.js');
}

/** SAM and modules name what they generate after its source, so those names change with the source's. */
export class DerivedNames {
  private generated: GeneratedName[] | undefined;

  constructor(private readonly stack: Stack) {}

  /** The emitted form of a name that code derives from a resource's, such as `WorkerRole` or `Api.Stage`. */
  follow(name: string): string {
    if (this.stack.keptNames.size === 0) return name;
    this.generated ??= this.list();
    const isPattern = (each: GeneratedName): number => Number(/[*?]/.test(each.name));
    const [best] = this.generated
      .filter((each) => each.name.startsWith(each.source) && declaredNames.matches(each.name, name))
      .sort((a, b) => isPattern(a) - isPattern(b) || b.source.length - a.source.length);
    const kept = best && this.stack.keptNames.get(best.source);
    return best && kept ? kept + name.slice(best.source.length) : name;
  }

  private list(): GeneratedName[] {
    const { body, keptNames } = this.stack;
    const inCode = new Map([...keptNames].map(([name, kept]) => [kept, name]));
    const resources: ValueMap = Object.fromEntries(
      Object.entries(asMap(body.Resources)).map(([id, resource]) => [inCode.get(id) ?? id, resource]),
    );
    return declaredNames.generatedNames(asMap(withUnknowns({ ...body, Resources: resources })));
  }
}

/** An expression counts as a value that is not known, as its emitted form would. */
function withUnknowns(value: Value): Json {
  if (value instanceof Expression) return { Ref: '' };
  if (Array.isArray(value)) return value.map(withUnknowns);
  return isMap(value) ? mapValues(value, withUnknowns) : value;
}

/** `Ref` takes parameters and resources alike, so they cannot share a name. */
export function checkKeptNames(stack: Stack, context: EmitContext): void {
  for (const [name, kept] of stack.keptNames) {
    if (!Object.hasOwn(asMap(stack.body.Parameters), kept)) continue;
    const message = `${name} cannot keep the name ${kept}, which a parameter has`;
    context.error(problemAt(stack.originOf(['Parameters', kept]), message, 'rename the parameter'));
  }
}

/** Where the scripts of `cfn-init`, `cfn-signal` and `cfn-hup` name a resource. */
const IN_SCRIPT = /(?<=--resource(?:=|\s+)["']?|\bpath\s*=\s*Resources\.)[A-Za-z\d]+\b/g;

/** CloudFormation tags each resource with its logical name. */
const NAME_TAG = 'aws:cloudformation:logical-id';

/** Updates the places in an emitted template where a logical name stands as plain text. */
export function followInText(template: JsonMap, { keptNames }: Stack, derived: DerivedNames): void {
  if (keptNames.size === 0 || !isMap(template.Resources)) return;
  const follow = (name: string): string => keptNames.get(name) ?? derived.follow(name);
  template.Resources = mapValues(template.Resources, (resource) => {
    if (samKind(asMap(resource).Type) || asMap(resource).Connectors) followInSam(asMap(resource), follow);
    const text = JSON.stringify(resource);
    if (text.includes(NAME_TAG)) followInTags(resource, follow);
    return /cfn-(init|signal|hup|get-metadata|auto-reloader)/.test(text) ? followInScripts(resource, follow) : resource;
  });
}

/** Updates a name, or a list of names, under one key. */
function followAt(holder: Json | undefined, key: string, follow: (name: string) => string): void {
  const followed = (value: Json): Json => (typeof value === 'string' ? follow(value) : value);
  if (!isMap(holder) || holder[key] === undefined) return;
  holder[key] = Array.isArray(holder[key]) ? holder[key].map(followed) : followed(holder[key]);
}

/** A policy's condition has the tag as its key, and a filter has it beside its values. */
function followInTags(resource: Json, follow: (name: string) => string): void {
  const isTag = (text: Json | undefined): boolean => typeof text === 'string' && text.endsWith(NAME_TAG);
  for (const map of mapsIn(resource)) {
    const keys = isTag(map.Key ?? map.Name) ? ['Value', 'Values'] : Object.keys(map).filter(isTag);
    for (const key of keys) followAt(map, key, follow);
  }
}

function followInSam({ Type, Properties, Connectors }: JsonMap, follow: (name: string) => string): void {
  const propertiesIn = (section: Json | undefined): JsonMap[] =>
    Object.values(asMap(section)).map((each) => asMap(asMap(each).Properties));
  const connectors = [...propertiesIn(Connectors), ...(samKind(Type) === 'Connector' ? [asMap(Properties)] : [])];
  for (const { Source, Destination } of connectors) {
    for (const end of [...asList(Source), ...asList(Destination)]) followAt(end, 'Id', follow);
  }
  for (const event of propertiesIn(asMap(Properties).Events)) {
    for (const key of ['RestApiId', 'ApiId', 'Bucket', 'UserPool']) followAt(event, key, follow);
  }
}

/** `before` is the text in front of a part of `Fn::Join`, since a flag and its value are often two parts. */
function followInScripts(value: Json, follow: (name: string) => string, before: string = ''): Json {
  if (typeof value === 'string') {
    const inThisPart = (name: string, offset: number): string => (offset < before.length ? name : follow(name));
    return (before + value).replace(IN_SCRIPT, inThisPart).slice(before.length);
  }
  if (Array.isArray(value)) return value.map((item) => followInScripts(item, follow));
  if (!isMap(value)) return value;
  const [separator, parts] = asList(own(value, 'Fn::Join'));
  if (typeof separator !== 'string' || !Array.isArray(parts)) {
    return mapValues(value, (item) => followInScripts(item, follow));
  }
  const textBefore = (index: number): string =>
    typeof parts[index - 1] === 'string' ? parts[index - 1] + separator : '';
  return { 'Fn::Join': [separator, parts.map((part, index) => followInScripts(part, follow, textBefore(index)))] };
}
