// What the generated declarations say of each resource type, in the form that the builder's signatures need.
import type { Callable, LooseNode } from '../../../../dsl/types/nodes.js';
import type { FoldedName } from '../../../../dsl/types/spellings.js';
import type { IfLoose, Lookup, Loose } from '../../../../dsl/types/values.js';
import type {
  BuiltIns,
  IamGrammarDocumentFields,
  IamGrammarStatementFields,
  ResourceTypes,
  Spelled,
} from './generated/resources.js';
import type { ComputedStruct, TextValue } from './values.js';

export type { BuiltInName } from './generated/resources.js';

/** The name of a CloudFormation or SAM resource type that is in the catalog, such as `'AWS::SQS::Queue'`. */
export type ResourceType = keyof ResourceTypes;

export type IsKnown<Type extends string> = Lookup<ResourceTypes, Type, undefined> extends undefined ? false : true;

type Part<Type extends string, Name extends string, Otherwise> = Lookup<
  Lookup<ResourceTypes, Type, unknown>,
  Name,
  Otherwise
>;

/**
 * The properties of a resource type. Each is optional, since a later layer may set it. An unknown type takes any.
 *
 * @example
 * const patient: Properties<'AWS::SQS::Queue'> = { visibilityTimeout: 300 };
 */
export type Properties<Type extends string> = Part<Type, 'properties', object>;

/**
 * An IAM policy document.
 *
 * @example
 * const trust: PolicyDocument = { statement: [{ effect: 'Allow', principal: { service: 'ec2.amazonaws.com' } }] };
 */
export type PolicyDocument = Spelled<IamGrammarDocumentFields>;

/**
 * One statement of an IAM policy document.
 *
 * @example
 * const read: PolicyStatement = { effect: 'Allow', action: 's3:GetObject', resource: '*' };
 */
export type PolicyStatement = Spelled<IamGrammarStatementFields>;

type Retention = 'Delete' | 'Retain' | 'Snapshot' | Exclude<TextValue, string | number>;

/** The keys that CloudFormation and SAM allow beside `properties`. */
interface ResourceAttributes {
  /** The name of a condition. The resource exists only where it holds. */
  condition?: Loose;
  /** Logical names. `t.dependsOn` also takes nodes, and adds to what is there. */
  dependsOn?: Loose;
  /** What becomes of the resource when it leaves the stack. */
  deletionPolicy?: Retention | 'RetainExceptOnCreate';
  /** What becomes of the old resource when an update replaces it. */
  updateReplacePolicy?: Retention;
  creationPolicy?: Loose;
  updatePolicy?: Loose;
  /** Any data. Its keys stay as typed. */
  metadata?: Loose;
  description?: TextValue;
  version?: TextValue;
  /** The updates that the stack policy allows or denies for this resource. */
  policy?: Loose;
  /** SAM's embedded connectors. */
  connectors?: Loose;
  /** The properties that SAM is not to fill from `Globals`. */
  ignoreGlobals?: Loose;
}

/** The attributes that hold a free-form map. They read as nodes, so that a block on one infers its parameter. */
interface MapAttributes {
  get creationPolicy(): LooseNode;
  set creationPolicy(value: Loose);
  get creation_policy(): LooseNode;
  set creation_policy(value: Loose);
  get CreationPolicy(): LooseNode;
  set CreationPolicy(value: Loose);
  get updatePolicy(): LooseNode;
  set updatePolicy(value: Loose);
  get update_policy(): LooseNode;
  set update_policy(value: Loose);
  get UpdatePolicy(): LooseNode;
  set UpdatePolicy(value: Loose);
  get metadata(): LooseNode;
  set metadata(value: Loose);
  get Metadata(): LooseNode;
  set Metadata(value: Loose);
  get policy(): LooseNode;
  set policy(value: Loose);
  get Policy(): LooseNode;
  set Policy(value: Loose);
  get connectors(): LooseNode;
  set connectors(value: Loose);
  get Connectors(): LooseNode;
  set Connectors(value: Loose);
}

type PropertiesNode<Type extends string> = Part<Type, 'node', LooseNode>;

/**
 * The node of a resource whose type is in the catalog.
 *
 * @example
 * function retain(queue: ResourceNode<'AWS::SQS::Queue'>): void { queue.deletionPolicy = 'Retain'; }
 */
export interface ResourceNode<Type extends string>
  extends Spelled<Omit<ResourceAttributes, keyof MapAttributes>>,
    MapAttributes,
    Callable<Spelled<ResourceAttributes & { type?: string; properties?: Properties<Type> | ComputedStruct }>> {
  get type(): Type;
  set type(type: string);
  get Type(): Type;
  set Type(type: string);
  get properties(): PropertiesNode<Type>;
  set properties(properties: Properties<Type> | ComputedStruct);
  get Properties(): PropertiesNode<Type>;
  set Properties(properties: Properties<Type> | ComputedStruct);
}

/** The attributes that `t.attr` takes for a target: any, unless it is the node of a known type. */
export type AttributeOf<Target> = IfLoose<
  Target,
  string,
  Target extends { readonly type: infer Type extends string } ? Part<Type, 'attribute', string> : string
>;

type WithoutVendor<Name extends string> = Name extends `aws${infer Rest}` ? Rest : Name;

/** The type behind the name of a built-in dynamic, whatever its case or separators, or else `undefined`. */
export type BuiltInType<Name extends string> = Lookup<BuiltIns, WithoutVendor<FoldedName<Name>>, undefined>;
