import type { AnyNode, ItemOf, LooseNode } from '../dsl/types/nodes.js';
import type { Expression, IfLoose, Loose, RawName } from '../dsl/types/values.js';
import type { AttributeOf } from '../providers/aws/model/catalog/resource-types.js';
import type { TextValue } from '../providers/aws/model/catalog/values.js';
import type { AzureAttribute, AzureResourceNode } from '../providers/azure/model/catalog/resource-types.js';
import type { ExpressionOf, FunctionsOf, ProviderName } from './providers.js';

/** A parameter or a resource: its name, or its node. */
export type Target = string | RawName | AnyNode;

/** A target, or a dynamic's result whose `main` is a node. */
export type TargetOrResult = Target | { readonly main: AnyNode };

export type MainOf<Given> = IfLoose<Given, Given, Given extends { readonly main: infer Main } ? Main : Given>;

/** The attributes that `t.attr` takes for a target: any, unless it is the node of a known type. */
type AttributeOn<Provider, Resource> = IfLoose<
  Provider,
  AttributeOf<Resource>,
  Provider extends 'azure'
    ? IfLoose<Resource, string, Resource extends AzureResourceNode<infer Type> ? AzureAttribute<Type> : string>
    : IfLoose<
        Resource,
        string,
        Resource extends { readonly '~attribute': infer Declared } ? Declared : AttributeOf<Resource>
      >
>;

type Part = TextValue | boolean;

/** The helpers of `t` that work on nodes. */
export interface NodeHelpers {
  /**
   * Adds to a list, whether or not it exists yet.
   *
   * @example
   * t.append(queue.properties.tags, { key: 'team', value: 'ops' });
   */
  append<List extends readonly unknown[] | LooseNode>(list: List, ...items: ItemOf<List>[]): void;
  /**
   * Whether something is set. Reading an unset key gives a node, so `if (node)` cannot tell.
   *
   * @example
   * if (!t.has(queue.properties.redrivePolicy)) queue.properties.messageRetentionPeriod = 1209600;
   */
  has(value: unknown): boolean;
  /**
   * A plain copy of what a node holds, with its keys in their final spelling, or `undefined` if it is unset.
   *
   * @example
   * const names = Object.keys(t.read(t.resources) ?? {});
   */
  read(value: unknown): Loose;
  /**
   * The node above.
   *
   * @example
   * t.parent(queue.properties).deletionPolicy = 'Retain';
   */
  parent(node: AnyNode | readonly unknown[]): LooseNode;
  /**
   * A node's final name.
   *
   * @example
   * t.nameOf(t.dynamic('sqs_queue', 'jobs')); // 'JobsSqsQueue'
   */
  nameOf(node: AnyNode | readonly unknown[]): string;
  /**
   * Keeps a name, the keys of a value, or the keys written through a node exactly as typed. The types check none
   * of them.
   *
   * @example
   * t.resource(t.raw('legacyQueue'), 'AWS::SQS::Queue');
   * t.raw(queue.properties).BrandNewSetting = true;
   */
  raw(name: string): RawName;
  raw(value: unknown): Loose;
}

/** The helpers of `t` that make expressions. */
export interface ExpressionHelpers<Provider extends ProviderName> {
  /**
   * The value of a parameter, or the identifier of a resource.
   *
   * @example
   * t.outputs.queueUrl.value = t.ref(queue);
   * queue.properties.queueName = t.ref('stage');
   */
  ref(target: TargetOrResult): ExpressionOf<Provider>;
  /**
   * An attribute of a resource. Given the node of a known type, the name is checked.
   *
   * @example
   * t.outputs.host.value = t.attr(database, 'endpoint.address');
   */
  attr<Resource extends TargetOrResult, Attribute extends string = never>(
    resource: Resource,
    attribute:
      | NoInfer<AttributeOn<Provider, MainOf<Resource>>>
      | (string extends Attribute ? Attribute : never)
      | RawName
      | Expression,
  ): ExpressionOf<Provider>;
  /**
   * Joins text and expressions, with nothing between them.
   *
   * @example
   * t.join('jobs-', t.ref('stage'));
   */
  join(...parts: Part[]): ExpressionOf<Provider>;
  /**
   * A template literal that may hold expressions.
   *
   * @example
   * queue.properties.queueName = t.str`jobs-${t.ref('stage')}`;
   */
  str(texts: TemplateStringsArray, ...parts: Part[]): ExpressionOf<Provider>;
  /**
   * An output of a nested stack.
   *
   * @example
   * t.outputs.vpcId.value = t.stackOutput(t.nest('network'), 'vpcId');
   */
  stackOutput(stack: TargetOrResult, output: string | RawName): ExpressionOf<Provider>;
  /**
   * The functions of the template's provider.
   *
   * @example
   * t.conditions.isProd = t.fn.equals(t.ref('stage'), 'prod');
   */
  readonly fn: FunctionsOf<Provider>;
}
