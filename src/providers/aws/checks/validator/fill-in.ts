// The validator passes over any value that holds a function, and over a map in which one value does. So it is given
// what each function evaluates to, with stand-ins for what the cloud decides.
import { asMap, type Json, own, type Path } from '../../../../support/values.js';
import { isKnown, isMark, isSecret, splitAtMarks } from '../../../../values/marks.js';
import { unknown } from '../../model/identity/made-up.js';
import { isListType } from '../../model/parameters.js';
import { namesIn } from '../../model/references.js';
import { propertyAt } from '../paths.js';
import type { Subject } from './index.js';

/** The references that the validator follows to the other resource, for its rules about the two together. */
const FOLLOWED =
  /^((Vpc|Subnet|RestApi|Deployment|Authorizer|HostedZone)Id|(Function|LogGroup)Name|(deadLetterTarget|EventSource|Source|TargetGroup)Arn|TaskDefinition|DBClusterIdentifier|Endpoint)$/;
/** Within these, no value has a bearing on another, so any text can stand for one that is unknown. */
const FREE_FORM = ['Variables', 'Definition', 'DefinitionString', 'DefinitionSubstitutions'];
/** The same goes for a part of these. */
const FREE_TEXT = /(Name|Arn|Identifier|Resource)$/i;

/** What the validator is given for a function among a resource's properties. Undefined if it gets the function. */
export function fillIn(call: Json, path: Path, subject: Subject): { value: Json; marked?: string } | undefined {
  const { scenarios, standIns, expanded } = subject;
  const { sent, assumed } = scenarios;
  const value = sent.soundValue(call);
  const key = propertyAt(path);
  const isFreeForm = path.slice(3, isMark(value) ? -1 : undefined).some((each) => FREE_FORM.includes(each));
  if (value === undefined || (!isFreeForm && isMark(value) && FOLLOWED.test(key))) return undefined;
  const names = namesIn(call);
  if (names.some(isDoubtful)) return undefined;
  if (isKnown(value)) return { value };
  // A list that is not known is left as its text.
  const parameter = own(asMap(expanded.template.Parameters), String(asMap(call).Ref));
  if (typeof value !== 'string' || isListType(String(asMap(parameter).Type))) return undefined;

  const parts = splitAtMarks(value);
  const texts = parts.map((part, at) => (at % 2 === 0 ? part : standIns.textOf(part)));
  if (!isFreeForm && texts.includes(undefined)) {
    // The validator tries a default itself, and has advice about parameters and secrets.
    const hasDefault = names.some((name) => own(assumed.values, name) !== own(sent.values, name));
    if (isMark(value) || hasDefault || isSecret(value) || !FREE_TEXT.test(key)) return undefined;
  }
  return { value: texts.map((text, at) => text ?? unknown(parts[at])).join(''), marked: value };

  /** An attribute that the catalog lacks is for the validator to judge. */
  function isDoubtful(name: string): boolean {
    const [id = '', ...attribute] = name.split('.');
    const { Type } = asMap(own(asMap(expanded.template.Resources), id));
    const spec = attribute.length > 0 && attribute[0] !== 'Outputs' && standIns.catalog.spec(String(Type));
    return !!spec && !Object.hasOwn(spec.attributes, attribute.join('.')) && !sent.stack.declared.sam?.resolve(name);
  }
}
