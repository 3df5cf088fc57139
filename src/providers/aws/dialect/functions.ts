import type { FunctionTools } from '../../../dsl/dialect/dialect.js';
import { foldKey } from '../../../dsl/dialect/shape.js';
import { RawName } from '../../../dsl/tree/draft.js';
import { Expression } from '../../../dsl/values/expression.js';
import { SparkleError } from '../../../support/errors.js';
import { isMap, mapValues } from '../../../support/values.js';
import { FOR_EACH } from '../model/keys.js';
import { logicalName, recasedName } from '../model/names.js';

const PSEUDO_PARAMETERS: Readonly<Record<string, string>> = {
  region: 'AWS::Region',
  accountId: 'AWS::AccountId',
  partition: 'AWS::Partition',
  stackName: 'AWS::StackName',
  stackId: 'AWS::StackId',
  urlSuffix: 'AWS::URLSuffix',
  notificationArns: 'AWS::NotificationARNs',
  noValue: 'AWS::NoValue',
};

const STACK_OUTPUT_KEYS = ['StackName', 'OutputName', 'Region', 'RoleArn'];

type Arguments = readonly unknown[];

/** `t.fn` on AWS. A call is named as CloudFormation names it, and has its arguments in that order. */
export function awsFunctions(tools: FunctionTools): Record<string, unknown> {
  /** `usage` lists the arguments; an optional one ends in `?`. */
  function helper(usage: string, make: (args: Arguments) => unknown): (...args: unknown[]) => unknown {
    const names = usage.slice(usage.indexOf('(') + 1, -1).split(', ');
    const least = names.filter((name) => !name.endsWith('?')).length;
    return (...given) => {
      const args = given.slice(0, given.findLastIndex((arg) => arg !== undefined) + 1);
      if (args.length >= least && args.length <= names.length) return make(args);
      throw new SparkleError({
        message: `this helper cannot take ${args.length} arguments`,
        hint: `write t.fn.${usage}`,
      });
    };
  }

  /** A condition or a mapping may be given as its node. */
  const name = (arg: unknown): unknown => (tools.isNode(arg) ? tools.target(arg).name : arg);
  const plain = (call: string, usage: string): unknown => helper(usage, (args) => tools.call(call, args));
  const named = (call: string, usage: string): unknown =>
    helper(usage, ([first, ...rest]) => tools.call(call, [name(first), ...rest]));
  const logic =
    (call: string) =>
    (...args: unknown[]): Expression => {
      const operands = args.flat().map(name);
      if (operands.length >= 2 && operands.length <= 10) return tools.call(call, operands);
      throw new SparkleError({
        message: `${call} takes 2 to 10 conditions, not ${operands.length}`,
        hint: 'use a single condition by itself, and split a longer list over several calls',
      });
    };

  return {
    ...mapValues(PSEUDO_PARAMETERS, (Ref) => new Expression({ kind: 'native', value: { Ref } }, undefined, true)),
    base64: plain('Fn::Base64', 'base64(value)'),
    cidr: plain('Fn::Cidr', 'cidr(ipBlock, count, cidrBits)'),
    getAZs: helper('getAZs(region?)', ([region = '']) => tools.call('Fn::GetAZs', [region])),
    importValue: plain('Fn::ImportValue', 'importValue(name)'),
    join: plain('Fn::Join', 'join(delimiter, list)'),
    select: plain('Fn::Select', 'select(index, list)'),
    split: plain('Fn::Split', 'split(delimiter, text)'),
    sub: helper('sub(text, variables?)', (args) => {
      if (!Array.isArray(args[0])) return tools.call('Fn::Sub', args);
      throw new SparkleError({
        message: 't.fn.sub takes text, and is not a tag',
        hint: "write t.fn.sub('…') with plain quotes, or use t.str`…`",
      });
    }),
    transform: plain('Fn::Transform', 'transform(name, parameters?)'),
    equals: plain('Fn::Equals', 'equals(a, b)'),
    toJsonString: plain('Fn::ToJsonString', 'toJsonString(value)'),
    length: plain('Fn::Length', 'length(list)'),
    if: named('Fn::If', 'if(condition, whenTrue, whenFalse)'),
    not: named('Fn::Not', 'not(condition)'),
    condition: named('Condition', 'condition(name)'),
    and: logic('Fn::And'),
    or: logic('Fn::Or'),
    findInMap: helper('findInMap(mapping, key, secondKey, defaultValue?)', ([mapping, key, second, ...rest]) =>
      tools.call('Fn::FindInMap', [name(mapping), key, second, ...rest.map(defaultOf)]),
    ),
    forEach: helper('forEach(loopName?, identifier, collection, fragment)', (args) => {
      const loop = tools.call('Fn::ForEach', args.slice(-3));
      return args.length === 3 ? loop : { [FOR_EACH + spelled(args[0], logicalName)]: loop };
    }),
    getStackOutput: helper('getStackOutput(stackName, outputName?, region?, roleArn?)', (args) =>
      tools.call('Fn::GetStackOutput', [stackOutputFields(args)]),
    ),
  };
}

function spelled(name: unknown, rule: (typed: string) => string): unknown {
  if (name instanceof RawName) return name.text;
  return typeof name === 'string' ? rule(name) : name;
}

/** The default is given bare, or as CloudFormation has it. */
function defaultOf(arg: unknown): unknown {
  const [only, ...others] = isMap(arg) ? Object.entries(arg) : [];
  return only && others.length === 0 && foldKey(only[0]) === 'defaultvalue' ? only[1] : arg;
}

/** The fields are given in order, as one object, or as two names and an object. */
function stackOutputFields(args: Arguments): Record<string, unknown> {
  const fields: Record<string, unknown> = {};
  const keyFor = (typed: string): string | undefined =>
    STACK_OUTPUT_KEYS.find((key) => foldKey(key) === foldKey(typed));
  for (const [index, arg] of args.entries()) {
    if (isMap(arg) && Object.keys(arg).every(keyFor)) {
      for (const [typed, value] of Object.entries(arg)) fields[keyFor(typed) as string] = value;
    } else fields[STACK_OUTPUT_KEYS[index] as string] = arg;
  }
  if (fields.StackName === undefined || fields.OutputName === undefined) {
    throw new SparkleError('t.fn.getStackOutput needs the name of a stack and the name of an output');
  }
  return { ...fields, OutputName: spelled(fields.OutputName, recasedName) };
}
