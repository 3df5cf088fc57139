// Checks the arguments of intrinsic functions: how many there are, and whether each is text or a list.
import { error, warning } from '../../../../support/diagnostics.js';
import type { Diagnostic } from '../../../../support/errors.js';
import {
  asList,
  asMap,
  descend,
  dig,
  isMap,
  type Json,
  type JsonMap,
  own,
  type Path,
} from '../../../../support/values.js';
import { isNative } from '../../model/keys.js';
import { isListType, readParameter } from '../../model/parameters.js';
import { namesIn } from '../../model/references.js';
import { isSamTransform, samKind } from '../../model/sam/index.js';
import { namesInSub } from '../../model/sub.js';
import { mapsIn, transformsOf } from '../../model/templates.js';

const RULE = 'function-arguments';
const EVALUATED_SECTIONS = ['Conditions', 'Globals', 'Resources', 'Outputs'];
export const LIST_FUNCTIONS = ['Fn::Cidr', 'Fn::GetAZs', 'Fn::Split'];
const TEXT_FUNCTIONS = ['Fn::Base64', 'Fn::ImportValue', 'Fn::Join', 'Fn::Sub'];
const JOIN_HINT = 'make text of it with Fn::Join';

export function checkFunctions(template: JsonMap): Diagnostic[] {
  /** A transform evaluates some functions itself, and may take more than CloudFormation does. */
  function report(path: Path, message: string, hint?: string): Diagnostic {
    const isSam = path[0] === 'Globals' || samKind(dig(template, [...path.slice(0, 2), 'Type'])) !== undefined;
    const isTransformed = isSam || !transformsOf(template).every(isSamTransform);
    return (isTransformed ? warning : error)(RULE, path, message, hint);
  }

  /** Undefined where the template does not show it, as for an attribute. */
  function kindOf(value: Json | undefined): 'text' | 'list' | undefined {
    if (value === undefined || value === null) return undefined;
    if (!isMap(value)) return Array.isArray(value) ? 'list' : 'text';
    const [name = ''] = Object.keys(value);
    if (!isNative(value)) return undefined;
    if (typeof value.Ref !== 'string')
      return LIST_FUNCTIONS.includes(name) ? 'list' : TEXT_FUNCTIONS.includes(name) ? 'text' : undefined;
    const parameter = own(asMap(template.Parameters), value.Ref);
    if (parameter !== undefined) return isListType(readParameter(asMap(parameter)).type) ? 'list' : 'text';
    return value.Ref === 'AWS::NotificationARNs' ? 'list' : isResource(value.Ref) ? 'text' : undefined;
  }

  function isResource(name: string): boolean {
    return Object.hasOwn(asMap(template.Resources), name.split('.')[0] as string);
  }

  function needText(value: Json | undefined, path: Path, what: string): Diagnostic[] {
    return kindOf(value) === 'list' ? [report(path, `${what} must be text, and is a list`, JOIN_HINT)] : [];
  }

  function checkCall(name: string, argument: Json, path: Path): Diagnostic[] {
    const [first, second] = asList<Json>(argument);
    switch (name) {
      case 'Fn::If':
        if (typeof first === 'string' || !Array.isArray(argument)) return [];
        return [report(path, 'Fn::If takes the name of a condition first', 'declare the test under Conditions')];
      case 'Fn::Equals':
        return asList<Json>(argument).flatMap((operand) => needText(operand, path, 'what Fn::Equals compares'));
      case 'Fn::GetAZs':
        return needText(argument, path, 'the region of Fn::GetAZs');
      case 'Fn::ImportValue':
        return checkImport(argument, path);
      case 'Fn::Sub':
        return checkSub(first, asMap(second), path);
      case 'Fn::Join':
      case 'Fn::Select':
        return Array.isArray(argument) ? checkListCall(name, argument, path) : [];
      default:
        return [];
    }
  }

  function checkImport(name: Json, path: Path): Diagnostic[] {
    if (path[0] === 'Conditions') return [report(path, 'a condition cannot use Fn::ImportValue')];
    if ([...mapsIn(name)].some((call) => 'Fn::GetAtt' in call) || namesIn(name).some(isResource))
      return [report(path, 'the name in Fn::ImportValue cannot depend on a resource', 'use a parameter')];
    return needText(name, path, 'the name in Fn::ImportValue');
  }

  function checkSub(text: Json | undefined, variables: JsonMap, path: Path): Diagnostic[] {
    if (typeof text !== 'string')
      return isMap(text) ? [report(path, 'Fn::Sub takes text that is written out', 'pass it as a variable')] : [];
    if (text.includes('${}')) return [report(path, 'Fn::Sub has a placeholder without a name', "write '${!}'")];
    return [...new Set(namesInSub(text))].flatMap((name) =>
      needText(own(variables, name) ?? { Ref: name }, path, `the variable ${name} of Fn::Sub`),
    );
  }

  function checkListCall(name: string, args: readonly Json[], path: Path): Diagnostic[] {
    if (args.length !== 2) return [error(RULE, path, `${name} takes 2 arguments, and is given ${args.length}`)];
    const [first, list] = args;
    const message = `${name} takes a list, and is given one value`;
    if (kindOf(list) === 'text') return [isMap(list) ? report(path, message) : error(RULE, path, message)];
    if (name === 'Fn::Join') {
      const items = Array.isArray(list) ? list : [];
      return [first, ...items].flatMap((part) => needText(part, path, 'each part of Fn::Join'));
    }
    // A branch that is not taken is never evaluated.
    if (!Array.isArray(list) || !(Number(first) >= list.length) || path.includes('Fn::If')) return [];
    return [error(RULE, path, `a list of ${list.length} has no item ${first}`, 'the first item is 0')];
  }

  const calls = descend(template, [], (key) => key.startsWith('Fn::')).flatMap(([path, value]) => {
    const isCall = EVALUATED_SECTIONS.includes(path[0] ?? '') && isNative(asMap(dig(template, path.slice(0, -1))));
    return isCall ? checkCall(path.at(-1) as string, value, path) : [];
  });
  // The documentation asks for text, but templates that output a list parameter are published for deployment.
  const outputs = Object.entries(asMap(template.Outputs)).flatMap(([name, output]) => {
    const { Value } = asMap(output);
    if (kindOf(Value) !== 'list' || asMap(Value).Ref === undefined) return [];
    return warning(RULE, ['Outputs', name, 'Value'], `the output ${name} should be text, and is a list`, JOIN_HINT);
  });
  return [...calls, ...outputs];
}
