import type { Diagnostic } from '../../../../support/errors.js';
import { asMap, dig, isMap, type Json, type Path } from '../../../../support/values.js';
import { readableText, resolvedText } from '../../../../values/marks.js';
import { isNative } from '../../model/keys.js';
import { namesIn, targetOf } from '../../model/references.js';
import { samKind } from '../../model/sam/index.js';
import { declarations } from '../paths.js';
import { jsonIn } from '../rules/policies.js';
import { usedNames } from '../rules/references.js';
import { pathKey } from '../typed-values.js';
import type { Subject } from './index.js';

/** The validator's rules that are never reported, by the reason. */
const DROPPED: Readonly<Record<string, readonly string[]>> = {
  'our own rules know SAM, modules, includes, conditions and patterns, and report these': [
    ...['F1010', 'F1012', 'F1018', 'F1020', 'E1028', 'E3005', 'E6005', 'E8002', 'E8007'],
    ...['F0015', 'F2012', 'F2015', 'F3004', 'W1001', 'W2502', 'W2503', 'E2504'],
  ],
  'the template does just what its author meant': ['W1020', 'W1028', 'W3005', 'W8003', 'W9053'],
  'it is about the validator, not the template': ['W9052'],
  'a local path is packaged before the template is sent': ['W3002'],
};

/** Advice against writing a value out, which does not apply to the value of a function that we put in its place. */
const HARD_CODED = ['W2501', 'W3010', 'W9002', 'W9010'];
const BETWEEN_RESOURCES = ['E2529', 'E3019', 'E3022', 'E3060', 'W3660'];
const UNUSED = ['W2001', 'W7001'];

/** Leaves out the validator's findings that are known to be wrong, or that no author would act on. */
export function withoutFalseAlarms(found: readonly Diagnostic[], subject: Subject): Diagnostic[] {
  if (found.length === 0) return [];
  const { template } = subject.expanded;
  const { sam } = subject.scenarios.sent.stack.declared;
  const resources = declarations(asMap(template.Resources), []);
  const dropped = new Set(Object.values(DROPPED).flat());
  const typed = new Map(subject.evaluatedTyped.map((each) => [pathKey(each.path), each]));
  const used = usedNames(subject.view.template, subject.uses);

  function isFalse({ rule, path, message }: Diagnostic): boolean {
    const value = dig(template, path);
    // The validator saw only one branch of each `Fn::If`.
    if (UNUSED.includes(rule)) return used.has(pathKey(path.slice(0, 2))) || path.length !== 2;
    // A layer is often another account's.
    if (rule === 'W9013') return !/"arn:[^"]*:\d{12}:(?!layer:)/.test(JSON.stringify(value));
    if (HARD_CODED.includes(rule) && isMap(value) && isNative(value)) return true;
    // Our own rules say what is wrong with these, and how to mend it.
    if (/^FIFO queue name|\(Minutes Hours/.test(message)) return true;
    // A policy template that we do not know is taken for a managed policy.
    if (rule === 'F3012' && path.includes('ManagedPolicyArns') && sam?.generatedBy.has(path[1] ?? '')) return true;
    // A state machine's `DefinitionSubstitutions`, or a reference, fill in this name or that of a state.
    if (rule === 'E3601' && (message.includes('${') || (/valid state/.test(message) && hasComputedKey(path))))
      return true;
    if (
      /does not reference a valid resource|non-existent resource|a resource that does not exist|is not a valid IAM condition operator/.test(
        message,
      )
    )
      return true;
    if (/is not one of \['Allow', 'Deny'\]/.test(message) && !/^'(allow|deny)'/i.test(message)) return true;
    if (/^'Fn::(GetAZs|Cidr)' is not supported as an argument to 'Fn::Join'/.test(message)) return true;
    if (rule === 'F1101' && path.includes('Fn::Transform')) return true;
    // Resources whose conditions exclude each other may share a name or a place.
    if (BETWEEN_RESOURCES.includes(rule) && isAmongConditional(path)) return true;
    if (rule === 'F0005' && path[0] === 'Hooks') return template.Transform !== undefined;
    // Of the conversions between types, only that between text and a list can fail.
    if (rule === 'W9003') return !/^Parameter type .*(List|'array')/.test(message) || /List.*'array'/.test(message);
    // CloudFormation turns a number or a boolean into text.
    if (rule === 'F6101' && /returns type '(integer|number|boolean)'/.test(message)) return true;
    // A loop or a parameter gives the name of a resource or an attribute.
    if (rule === 'F6101' && namesIn(value).includes('') && /not an object/.test(message)) return true;
    if (rule === 'F6101' && isMap(asMap(value).Ref)) return true;
    // `SecretArn` and `SecretsBucket` say where a secret is, and are not one.
    if (rule === 'W2509')
      return !/(pass(word|wd|phrase)?|pwd|secret|token|key|credentials?)(param(eter)?|value)?\d*$/i.test(path[1] ?? '');
    // In a mapping, `Ref` is a key like any other.
    if (rule === 'F0017') return isMap(value);
    if (rule === 'E9004' || rule === 'F6101') return isKnownAttribute(path, message);
    const takesJson = typed.get(pathKey(path))?.kinds.some((kind) => kind === 'policy' || kind === 'json');
    return takesJson === true && /is not of type 'object'/.test(message) && isJsonText(value);
  }

  function hasComputedKey(path: Path): boolean {
    const property = subject.scenarios.sent.stack.value(dig(template, path.slice(0, 4)));
    return /\$\{[^"]*"\s*:/.test(readableText(resolvedText(property)));
  }

  function isAmongConditional(path: Path): boolean {
    const type = dig(template, [...path.slice(0, 2), 'Type']);
    return resources.some(([, each]) => each.Type === type && each.Condition !== undefined);
  }

  /** Our own rule judges the attributes of what SAM makes, since it knows names such as `Api.Stage`. */
  function isKnownAttribute(path: Path, message: string): boolean {
    const [, attribute = ''] = /^'([^']*)' is not one of/.exec(message) ?? [];
    const inCall = path.findLastIndex((key) => key === 'Fn::GetAtt' || key === 'Fn::Sub');
    return namesIn(dig(template, inCall < 0 ? path : path.slice(0, inCall))).some((name) => {
      const id = targetOf(name);
      const type = String(dig(template, ['Resources', id, 'Type']));
      const isSam = sam?.generatedBy.has(id) || samKind(dig(subject.view.template, ['Resources', id, 'Type']));
      const isListed = Object.hasOwn(subject.standIns.catalog.spec(type)?.attributes ?? {}, attribute);
      return name === `${id}.${attribute}` && (isSam || isListed);
    });
  }

  return found.filter((diagnostic) => !dropped.has(diagnostic.rule) && !isFalse(diagnostic));
}

function isJsonText(value: Json | undefined): boolean {
  return isMap(value) ? isNative(value) : jsonIn(value) !== undefined;
}
