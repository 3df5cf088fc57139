import type { AnyNode } from '../../../dsl/types/nodes.js';
import type { Expression, Loose, Name, RawName } from '../../../dsl/types/values.js';
import type { ListValue, NumberValue, Snake, TextValue } from '../model/catalog/values.js';

/** The name of a condition, or a test. */
type Condition = string | boolean | RawName | Expression | AnyNode | Readonly<Record<string, unknown>>;

type Fields<Key extends string> = { readonly [Spelled in Key | Capitalize<Key> | Snake<Key>]?: TextValue };

type StackPlace = Fields<'region' | 'roleArn'>;

/** CloudFormation's functions, with their arguments in its order, and its pseudo parameters. */
export interface AwsFunctions {
  /**
   * `Fn::Base64`.
   *
   * @example
   * server.properties.userData = t.fn.base64(t.str`#!/bin/sh\necho ${t.fn.region}`);
   */
  base64(text: TextValue): Expression;
  /**
   * `Fn::Cidr`: a list of `count` blocks, each with `bits` bits for hosts.
   *
   * @example
   * t.fn.select(0, t.fn.cidr('10.0.0.0/16', 4, 8));
   */
  cidr(block: TextValue, count: NumberValue, bits: NumberValue): Expression;
  /**
   * `Fn::FindInMap`. With a fallback, it adds the `AWS::LanguageExtensions` transform.
   *
   * @example
   * t.fn.findInMap('stageSettings', t.ref('stage'), 'timeout', 30);
   */
  findInMap(
    mapping: TextValue | AnyNode,
    key: TextValue | boolean,
    innerKey: TextValue | boolean,
    fallback?: unknown,
  ): Expression;
  /**
   * `Fn::GetAZs`, for the stack's own region unless one is given.
   *
   * @example
   * t.fn.select(0, t.fn.getAZs());
   */
  getAZs(region?: TextValue): Expression;
  /**
   * `Fn::ImportValue`: what another stack exports under that name.
   *
   * @example
   * t.fn.importValue(t.str`${t.ref('stage')}-vpc`);
   */
  importValue(name: TextValue): Expression;
  /**
   * `Fn::Join`. To join with nothing between the parts, `t.str` reads better.
   *
   * @example
   * t.fn.join(',', t.ref('subnets'));
   */
  join(separator: TextValue, parts: ListValue<TextValue | boolean>): Expression;
  /**
   * `Fn::Select`: the item at an index, counted from 0.
   *
   * @example
   * t.fn.select(1, t.ref('subnets'));
   */
  select(index: NumberValue, list: ListValue<unknown>): Expression;
  /**
   * `Fn::Split`.
   *
   * @example
   * t.fn.split(',', t.fn.importValue('subnets'));
   */
  split(separator: TextValue, text: TextValue): Expression;
  /**
   * `Fn::Sub`. A placeholder that is not one of the variables is a name like any other, cased and checked.
   *
   * @example
   * t.fn.sub('${who} reads ${jobsSqsQueue.arn} in ${AWS::Region}', { who: 'worker' });
   */
  sub(text: TextValue, variables?: Readonly<Record<string, unknown>>): Expression;
  /**
   * `Fn::Transform`: runs a macro.
   *
   * @example
   * t.fn.transform('AWS::Include', { Location: 's3://snippets/api.yaml' });
   */
  transform(name: TextValue, parameters?: object): Expression;
  /**
   * `Fn::If`.
   *
   * @example
   * t.fn.if('isProd', t.ref('key'), t.fn.noValue);
   */
  if(condition: TextValue | AnyNode, then: unknown, otherwise: unknown): Expression;
  /**
   * `Fn::And`. Text names a condition.
   *
   * @example
   * t.conditions.isLive = t.fn.and('isProd', t.fn.equals(t.fn.region, 'eu-west-1'));
   */
  and(...conditions: (Condition | readonly Condition[])[]): Expression;
  /**
   * `Fn::Or`. Text names a condition.
   *
   * @example
   * t.conditions.isShared = t.fn.or('isProd', 'isStaging');
   */
  or(...conditions: (Condition | readonly Condition[])[]): Expression;
  /**
   * `Fn::Not`. Text names a condition.
   *
   * @example
   * t.conditions.hasKey = t.fn.not(t.fn.equals(t.ref('key'), ''));
   */
  not(condition: Condition): Expression;
  /**
   * `Fn::Equals`.
   *
   * @example
   * t.conditions.isProd = t.fn.equals(t.ref('stage'), 'prod');
   */
  equals(left: unknown, right: unknown): Expression;
  /**
   * `{ Condition: name }`: the value of a named condition.
   *
   * @example
   * t.conditions.keepsData = t.fn.condition('isProd');
   */
  condition(name: Name | AnyNode): Expression;
  /**
   * `Fn::ToJsonString`. It adds the `AWS::LanguageExtensions` transform.
   *
   * @example
   * t.fn.toJsonString({ queue: t.ref(jobs) });
   */
  toJsonString(value: object): Expression;
  /**
   * `Fn::Length`. It adds the `AWS::LanguageExtensions` transform.
   *
   * @example
   * t.fn.length(t.ref('subnets'));
   */
  length(list: ListValue<unknown>): Expression;
  /**
   * `Fn::ForEach`: an object to merge where the entries belong. It adds the `AWS::LanguageExtensions` transform.
   * A list that is known when the template is compiled needs only a `for` loop.
   *
   * @example
   * t.resources(t.fn.forEach('topics', 'Name', t.ref('names'), { 'Topic${Name}': { type: 'AWS::SNS::Topic' } }));
   */
  forEach(loop: string | RawName, identifier: string, collection: ListValue<unknown>, entries: object): Loose;
  /**
   * `Fn::ForEach` without a name, as the value of a key that has one.
   *
   * @example
   * t.resources['Fn::ForEach::Topics'] = t.fn.forEach('Name', ['A', 'B'], { 'Topic${Name}': { type: 'AWS::SNS::Topic' } });
   */
  forEach(identifier: string, collection: ListValue<unknown>, entries: object): Expression;
  /**
   * `Fn::GetStackOutput`: an output of another stack, which needs no export.
   *
   * @example
   * t.fn.getStackOutput('network', 'VpcId', 'eu-west-1');
   */
  getStackOutput(stackName: TextValue, outputName: TextValue, region?: TextValue, roleArn?: TextValue): Expression;
  getStackOutput(stackName: TextValue, outputName: TextValue, place: StackPlace): Expression;
  getStackOutput(fields: StackPlace & Fields<'stackName' | 'outputName'>): Expression;
  /** `AWS::Region`. */
  readonly region: Expression;
  /** `AWS::AccountId`. */
  readonly accountId: Expression;
  /** `AWS::Partition`. */
  readonly partition: Expression;
  /** `AWS::StackName`. */
  readonly stackName: Expression;
  /** `AWS::StackId`. */
  readonly stackId: Expression;
  /** `AWS::URLSuffix`. */
  readonly urlSuffix: Expression;
  /** `AWS::NotificationARNs`. */
  readonly notificationArns: Expression;
  /** `AWS::NoValue`: leaves the property out. */
  readonly noValue: Expression;
}
