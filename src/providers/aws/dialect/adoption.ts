import type { Identifier, ResourceEditor, Warn } from '../../../dsl/dialect/dialect.js';
import { foldKey } from '../../../dsl/dialect/shape.js';
import { SparkleError } from '../../../support/errors.js';
import type { Catalog } from '../model/catalog/spec.js';
import { isModule, STACK_TYPE } from '../model/keys.js';
import { samKind, underlyingType } from '../model/sam/written.js';

type Keyed = Readonly<Record<string, string>>;

/** Gives the identifier under the keys that CloudFormation wants, and keeps the resource when it leaves the stack. */
export function adopt(resource: ResourceEditor, given: Identifier, warn: Warn, catalog: Catalog): Keyed {
  const { name, type } = resource;
  if (type === undefined) throw new SparkleError(`${name} cannot be adopted: it has no type`);
  checkImportable(name, type);
  const spec = catalog.spec(type);
  const keys = spec?.importKeys ?? spec?.identifier;
  const identifier = keys ? withKeys(given, keys, type, warn) : given;
  if (typeof identifier === 'string') {
    throw new SparkleError({
      message: `the catalog does not say what identifies ${type}`,
      hint: `give the identifier as a map, as in { Name: '${identifier}' }; 'aws cloudformation get-template-summary' shows its keys`,
    });
  }
  for (const [key, value] of Object.entries(identifier)) {
    const written = spec?.properties[key] && resource.get(['Properties', key]);
    // Some properties take a name or an ARN.
    if (typeof written !== 'string' || [written, value].some((text) => /^arn:|\{\{resolve:/.test(text))) continue;
    if (written.toLowerCase() === value.toLowerCase()) continue;
    warn(
      `${name} adopts '${value}', but its ${key} is '${written}'`,
      'make the two agree; if the stack holds the resource already, remove this line and set its deletionPolicy',
    );
  }
  if (resource.get(['DeletionPolicy']) === undefined) resource.set(['DeletionPolicy'], 'Retain');
  return identifier;
}

function checkImportable(name: string, type: string): void {
  const refuse = (reason: string, hint: string): never => {
    throw new SparkleError({ message: `${name} cannot be adopted: CloudFormation does not import ${reason}`, hint });
  };
  if (type.startsWith('Custom::') || type === 'AWS::CloudFormation::CustomResource') {
    refuse('custom resources', 'let its handler find what exists when it is created');
  }
  if (isModule(type)) refuse('modules', 'declare its resources one by one, and adopt those');
  if (samKind(type)) {
    refuse("SAM's types", `declare it as ${samKind(type) === 'Application' ? STACK_TYPE : underlyingType(type)}`);
  }
}

function withKeys(given: Identifier, keys: readonly string[], type: string, warn: Warn): Keyed {
  const example = `{ ${keys.map((key) => `${/^\w+$/.test(key) ? key : `'${key}'`}: '…'`).join(', ')} }`;
  const refuse = (problem: string): never => {
    throw new SparkleError({
      message: `${type} is identified by ${keys.join(' and ')}, ${problem}`,
      hint: `write t.adopt(resource, ${keys.length === 1 ? "'…'" : example})`,
    });
  };
  if (typeof given === 'string') {
    const [only = '', second] = keys;
    if (second) refuse('so one text is not enough');
    const form = /Arn$/i.test(only) ? 'arn:' : /Url$/.test(only) ? 'http' : '';
    if (!given.startsWith(form)) warn(`${type} is identified by its ${only}, and '${given}' does not look like one`);
    return { [only]: given };
  }
  const result: Record<string, string> = {};
  for (const [typed, value] of Object.entries(given)) {
    const key = keys.find((each) => foldKey(each) === foldKey(typed)) ?? refuse(`not by '${typed}'`);
    result[key] = value;
  }
  // Only a record set with a routing policy has a SetIdentifier.
  const missing = keys.filter((key) => result[key] === undefined && key !== 'SetIdentifier');
  if (missing.length > 0) refuse(`and the identifier lacks ${missing.join(' and ')}`);
  return Object.fromEntries(keys.flatMap((key) => (result[key] === undefined ? [] : [[key, result[key]]])));
}
