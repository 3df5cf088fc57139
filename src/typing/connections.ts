// What `t.grant` and `t.trigger` take. An end whose type is not known, such as a name, is checked when it is compiled.

import type { LooseNode } from '../dsl/types/nodes.js';
import type { Expression, IfLoose, Lookup, Loose, Name } from '../dsl/types/values.js';
import type { BuiltInName, BuiltInType, Properties } from '../providers/aws/model/catalog/resource-types.js';
import type { TextValue } from '../providers/aws/model/catalog/values.js';
import type { KINDS, KindName, POLLED, PUSHED, ROLE_PATHS } from '../providers/aws/model/connections/needs.js';
import type { ACCESS } from '../providers/azure/model/built-in-roles.js';
import type { AzureResourceNode } from '../providers/azure/model/catalog/resource-types.js';
import type { MainOf, TargetOrResult } from './helpers.js';

/**
 * An AWS resource of another stack.
 *
 * @example
 * t.grant(api, 'send', { type: 'sqs_queue', arn: t.ref('jobsArn') });
 */
export interface OutsideResource {
  /** The name of a built-in dynamic, or a resource type. */
  readonly type: BuiltInName | (string & Record<never, never>);
  readonly arn: TextValue;
  /** The key that encrypts it. */
  readonly key?: TextValue | TargetOrResult;
  /** Its name, where that cannot be read from the ARN, as for a role with a path. */
  readonly name?: TextValue;
  /** For a table that triggers a function. */
  readonly streamArn?: TextValue;
}

type End = TargetOrResult | OutsideResource;
type EventSource = { readonly pattern: object; readonly bus?: End | Expression };

/** The AWS type of an end, or `string` if it is not known. */
type TypeOf<Given> = IfLoose<
  Given,
  string,
  Given extends { readonly type: infer Type extends string }
    ? Type extends `${string}::${string}`
      ? Type
      : BuiltInType<Type> extends infer Full extends string
        ? Full
        : string
    : string
>;

type KindWith<Type> = {
  [Kind in KindName]: Type extends (typeof KINDS)[Kind]['types'][number] ? Kind : never;
}[KindName];
type KindOf<Given, Type = TypeOf<MainOf<Given>>> = string extends Type ? KindName : KindWith<Type>;
type AwsAccess<Kind> = Kind extends KindName ? keyof (typeof KINDS)[Kind]['access'] : never;

type AzureAccess<Given> = IfLoose<
  Given,
  string,
  Given extends AzureResourceNode<infer Type>
    ? string extends Type
      ? string
      : keyof Lookup<typeof ACCESS, Type, unknown> | `${string}-${string}`
    : string
>;

type AccessTo<Provider, Given> = IfLoose<
  Provider,
  string,
  Provider extends 'aws'
    ? AwsAccess<KindOf<Given>> | `${string}:${string}`
    : Provider extends 'azure'
      ? AzureAccess<MainOf<Given>>
      : never
>;

type Grantee<Given, Type = TypeOf<MainOf<Given>>> = string extends Type
  ? unknown
  : Type extends 'AWS::IAM::Role' | 'AWS::ECS::Service' | keyof typeof ROLE_PATHS
    ? unknown
    : 'a role, or what runs as one';

type SourceKind<Given> = IfLoose<
  Given,
  KindName | 'rule',
  Given extends EventSource | Expression | `${string}(${string}`
    ? 'rule'
    : KindOf<Given> | (string extends Given ? 'rule' : never)
>;

type TargetsOf<Kind> = Kind extends keyof typeof POLLED
  ? 'function'
  : Kind extends keyof typeof PUSHED
    ? (typeof PUSHED)[Kind]['to'][number]
    : never;

type Triggered<From, To, Kinds = TargetsOf<SourceKind<From>>> = [KindOf<To> & Kinds] extends [never]
  ? { 'must be one of': Kinds }
  : unknown;

type RuleTarget = 'input' | 'inputPath' | 'inputTransformer' | 'retryPolicy' | 'deadLetterConfig' | 'sqsParameters';

type OptionsOf<Kind> = Kind extends keyof typeof POLLED
  ? Properties<'AWS::Lambda::EventSourceMapping'>
  : Kind extends 'topic'
    ? Properties<'AWS::SNS::Subscription'>
    : Kind extends 'bucket'
      ? { events?: `s3:${string}` | readonly `s3:${string}`[]; prefix?: TextValue; suffix?: TextValue }
      : Kind extends 'rule'
        ? Properties<'AWS::Events::Rule'> & { [Key in RuleTarget]?: Loose }
        : never;

/** Like any other key of `t`, these two may be used as sections. */
interface Section {
  (change: object | ((node: LooseNode) => unknown)): LooseNode;
  [key: string]: Loose;
}

export interface Grant<Provider> extends Section {
  <const From extends End, const To extends End>(
    grantee: From & NoInfer<Grantee<From>>,
    access: NoInfer<AccessTo<Provider, To> | readonly AccessTo<Provider, To>[]>,
    target: To,
    options?: { readonly env?: Provider extends 'azure' ? never : string; readonly name?: Name },
  ): void;
}

export interface Trigger<Provider> extends Section {
  <const From extends End | EventSource | Expression, const To extends End>(
    source: From & IfLoose<Provider, unknown, Provider extends 'aws' ? unknown : 'available only on AWS'>,
    target: To & NoInfer<Triggered<From, To>>,
    options?: NoInfer<OptionsOf<SourceKind<From>>> & { readonly name?: Name },
  ): void;
}
