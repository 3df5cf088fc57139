import type { AnyNode } from '../../../dsl/types/nodes.js';
import type { Expression } from '../../../dsl/types/values.js';

type Text = string | Expression;
type List = readonly unknown[] | Expression;
type Named = string | AnyNode;
/** The name of a condition, or a test. */
type Condition = Named | boolean | Expression;

/**
 * HOT's functions and pseudo parameters, under their names in camelCase.
 *
 * @example
 * server.properties.flavor = t.fn.if('isProduction', 'm1.large', t.fn.getParam('sizes', 'small'));
 */
export interface HeatFunctions {
  /** A parameter, or the part of it that these keys and indexes lead to. */
  getParam(parameter: Named, ...path: (Text | number)[]): Expression;
  getResource(resource: Named): Expression;
  /** An attribute, or a part of it. With no attribute, a map of them all. */
  getAttr(resource: Named, ...path: (Text | number)[]): Expression;
  /** The text of a file, whose path is relative to the file that calls this. It travels with the template. */
  getFile(path: string): Expression;
  resourceFacade(key: 'metadata' | 'deletion_policy' | 'update_policy'): Expression;
  listJoin(separator: Text, ...lists: List[]): Expression;
  listConcat(...lists: List[]): Expression;
  listConcatUnique(...lists: List[]): Expression;
  strSplit(separator: Text, text: Text, index?: number | Expression): Expression;
  strReplace(template: Text, params: object): Expression;
  /** Fails if a key is not in the template. */
  strReplaceStrict(template: Text, params: object): Expression;
  /** Also fails if a value is empty. */
  strReplaceVstrict(template: Text, params: object): Expression;
  mapMerge(...maps: object[]): Expression;
  mapReplace(map: object, replacements: { keys?: object; values?: object }): Expression;
  /** One copy of `template` for each combination of the lists in `forEach`, whose keys are placeholders. */
  repeat(forEach: object, template: unknown, permutations?: boolean): Expression;
  digest(algorithm: Text, text: Text): Expression;
  /** The list without these values. */
  filter(values: List, list: List): Expression;
  contains(value: unknown, list: List): Expression;
  makeUrl(parts: object): Expression;
  yaql(expression: Text, data?: unknown): Expression;
  /** Without `otherwise`, the key or item is left out when the condition is false. */
  if(condition: Condition, then: unknown, otherwise?: unknown): Expression;
  equals(a: unknown, b: unknown): Expression;
  not(condition: Condition): Expression;
  and(...conditions: Condition[]): Expression;
  or(...conditions: Condition[]): Expression;
  readonly stackName: Expression;
  readonly stackId: Expression;
  readonly projectId: Expression;
}
