import { inWrittenOrder } from '../../../../support/key-order.js';
import { suggest } from '../../../../support/names.js';
import { asMap, isMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import {
  callWithMarks,
  computed,
  isKnown,
  isMark,
  labelOf,
  shownAs,
  unresolvedCall,
} from '../../../../values/marks.js';
import { isOpaque, isUnknown } from '../identity/made-up.js';
import { replacePlaceholders } from '../sub.js';
import { mapsIn } from '../templates.js';
import { cidr } from './cidr.js';
import type { Evaluator } from './index.js';
import { outsideMarks } from './marked-text.js';
import {
  argumentsOf,
  asArgument,
  choice,
  choiceIn,
  countOf,
  EvaluationError,
  isUnknownList,
  listOf,
  type Result,
  show,
  TemplateError,
  textOf,
} from './values.js';

type Call = (argument: Json, stack: Evaluator) => Result;

/** The evaluated arguments of a function that takes a list of `count`. */
function evaluated(name: string, argument: Json, count: number, stack: Evaluator): Json[] {
  return argumentsOf(name, argument, count).map((each) => asArgument(stack.value(each)) ?? null);
}

/** Runs a function on values that may only stand for others. If those do not suit it, the true ones still may. */
function unlessOpaque(name: string, args: Json[], run: () => Json): Json {
  try {
    return run();
  } catch (error) {
    if (isKnown(args) && !isOpaque(args)) throw error;
    return unresolvedCall(name, args);
  }
}

/** Whether a list is unknown, or has an item that may or may not be there. */
function hasUncertainItems(list: Json): boolean {
  return Array.isArray(list) ? list.some(choiceIn) : isUnknownList(list);
}

export const FUNCTIONS: Readonly<Record<string, Call>> = {
  Ref: (name, stack) => stack.reference(stack.text(name, 'the name in Ref')),

  'Fn::GetAtt': (argument, stack) => {
    const target = stack.value(argument) ?? null;
    const parts = typeof target === 'string' ? [target] : argumentsOf('Fn::GetAtt', target, 2, 9);
    const dotted = parts.map((part) => textOf(part, 'a name in Fn::GetAtt')).join('.');
    if (dotted.includes('.') || !isKnown(dotted)) return stack.attribute(dotted);
    throw new TemplateError(`Fn::GetAtt needs a resource and an attribute, not ${show(target)}`);
  },

  'Fn::If': (argument, stack) => {
    const [name = null, yes, no] = argumentsOf('Fn::If', argument, 3);
    const truth = stack.condition(name);
    return typeof truth === 'boolean'
      ? stack.value(truth ? yes : no)
      : choice(truth, stack.value(yes), stack.value(no));
  },

  'Fn::Base64': (value, stack) => {
    const plain = stack.text(value, 'the value of Fn::Base64');
    const encoded = callWithMarks('Base64', [plain], () => Buffer.from(plain).toString('base64'));
    // People want to read the script, and not its encoding.
    return isMark(encoded) ? shownAs(plain, encoded) : encoded;
  },

  'Fn::Join': (argument, stack) => {
    const [delimiter = null, list = null] = evaluated('Fn::Join', argument, 2, stack);
    if (hasUncertainItems(list)) return unresolvedCall('Join', [delimiter, list]);
    return listOf(list, 'what Fn::Join joins')
      .map((item) => textOf(item, 'each item of Fn::Join'))
      .join(textOf(delimiter, 'the delimiter of Fn::Join'));
  },

  'Fn::Split': (argument, stack) => {
    const args = evaluated('Fn::Split', argument, 2, stack);
    const [delimiter = '', source = ''] = args.map((each) => textOf(each, 'each argument of Fn::Split'));
    return callWithMarks('Split', args, () => source.split(delimiter));
  },

  'Fn::Select': (argument, stack) => {
    const [index = null, list = null] = evaluated('Fn::Select', argument, 2, stack);
    return unlessOpaque('Select', [index, list], () => {
      const items = listOf(list, 'what Fn::Select selects from');
      const position = countOf(index, 'the index of Fn::Select');
      if (hasUncertainItems(items.slice(0, position + 1))) return unresolvedCall('Select', [index, list]);
      if (position < items.length) return items[position] as Json;
      throw new EvaluationError(`Fn::Select cannot select index ${index} of ${show(list)}`);
    });
  },

  'Fn::Sub': (argument, stack) => {
    const [source = null, variables] = Array.isArray(argument) ? argumentsOf('Fn::Sub', argument, 1, 2) : [argument];
    const substitute = (name: string, whole: string): string => {
      const implied: JsonMap = name.includes('.') ? { 'Fn::GetAtt': name } : { Ref: name };
      return textOf(stack.value(own(asMap(variables), name) ?? implied) ?? '', `${whole} in Fn::Sub`);
    };
    // Written text is not evaluated yet, since a dynamic reference in it may hold variables to fill in first.
    const text = textOf(isMap(source) ? stack.value(source) : source, 'the text of Fn::Sub');
    return outsideMarks(text, (part) => replacePlaceholders(part, substitute, '${'));
  },

  'Fn::FindInMap': (argument, stack) => {
    const [name = null, top = null, second = null, options] = argumentsOf('Fn::FindInMap', argument, 3, 4);
    const fallback = asMap(options).DefaultValue;
    if (fallback !== undefined) stack.needExtensions('the DefaultValue of Fn::FindInMap');
    const keys = [name, top, second].map((key) => stack.text(key, 'a key of Fn::FindInMap'));
    let found = stack.template.Mappings;
    for (const key of keys) {
      const level: JsonMap = asMap(found);
      const matchesOpaqueKey = ([each]: [string, Json]): boolean => isOpaque(key) && stack.equal(each, key) === true;
      found = own(level, key) ?? Object.entries(level).find(matchesOpaqueKey)?.[1];
      if (found !== undefined) continue;
      if (!isKnown(key) || isUnknown(key) || Object.hasOwn(level, 'Fn::Transform')) {
        const candidates = [stack.withReferencesMarked(level), stack.value(fallback) ?? null];
        return computed(`FindInMap(${keys.map(labelOf).join(', ')})`, [keys, candidates]);
      }
      if (fallback !== undefined) return stack.value(fallback);
      const isRegion = key === stack.reference('AWS::Region');
      const hint = isRegion ? `the stack's region is ${key}` : suggest(key, Object.keys(level));
      throw new TemplateError(`Fn::FindInMap finds no '${key}' on the way to ${keys.join(' / ')}`, hint);
    }
    return found;
  },

  'Fn::GetAZs': (argument, stack) => {
    const region = textOf(stack.value(argument) ?? '', 'the region of Fn::GetAZs');
    return stack.environment.availabilityZones?.(region) ?? unresolvedCall('GetAZs', [region]);
  },

  'Fn::Cidr': (argument, stack) => {
    const args = evaluated('Fn::Cidr', argument, 3, stack);
    const [block, count, bits] = args;
    return unlessOpaque('Cidr', args, () =>
      cidr(
        textOf(block, 'the block of Fn::Cidr'),
        countOf(count, 'the count of Fn::Cidr'),
        countOf(bits, 'the size of Fn::Cidr'),
      ),
    );
  },

  'Fn::ImportValue': (argument, stack) => {
    const name = stack.text(argument, 'the name in Fn::ImportValue');
    return stack.environment.importValue?.(name) ?? unresolvedCall('ImportValue', [name]);
  },

  'Fn::GetStackOutput': (argument, stack) => {
    const call = asMap(stack.value(argument));
    const name = textOf(call.StackName, 'the StackName of Fn::GetStackOutput');
    const output = textOf(call.OutputName, 'the OutputName of Fn::GetStackOutput');
    return stack.environment.stackOutput?.(name, output, call) ?? unresolvedCall('GetStackOutput', [call]);
  },

  'Fn::Length': (argument, stack) => {
    stack.needExtensions('Fn::Length');
    const list = asArgument(stack.value(argument)) ?? null;
    return hasUncertainItems(list) ? unresolvedCall('Length', [list]) : listOf(list, 'the value of Fn::Length').length;
  },

  'Fn::ToJsonString': (argument, stack) => {
    stack.needExtensions('Fn::ToJsonString');
    const value = stack.value(argument) ?? null;
    return [...mapsIn(value)].some(choiceIn)
      ? unresolvedCall('ToJsonString', [value])
      : JSON.stringify(inWrittenOrder(value));
  },
};
