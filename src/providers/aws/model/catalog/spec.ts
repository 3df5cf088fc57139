/** What a property holds. `json` is free-form; `policy` is an IAM policy document. */
export type Kind =
  | 'string'
  | 'number'
  | 'boolean'
  | 'json'
  | 'policy'
  | { readonly list: Kind }
  | { readonly map: Kind }
  /** A key of the resource's `structs`. */
  | { readonly struct: string }
  | { readonly union: readonly Kind[] };

export interface PropertySpec {
  readonly kind: Kind;
  readonly required?: true;
  readonly replaces?: 'yes' | 'maybe';
  readonly refersTo?: Referent;
}

/** What a property takes of another resource. */
export interface Referent {
  /** The attributes that are known to fit, such as `AWS::SQS::Queue.Arn`. */
  readonly targets?: readonly string[];
  /** Absent if it takes more than one form. An ID counts as a name. */
  readonly form?: 'arn' | 'url' | 'name';
  /** It takes no type but those of `targets`. */
  readonly isClosed?: true;
}

export type Properties = Readonly<Record<string, PropertySpec>>;

export interface ResourceSpec {
  readonly type: string;
  readonly properties: Properties;
  /** Every structure that the properties reach, `Tag` included. */
  readonly structs: Readonly<Record<string, Properties>>;
  /** By their names in `Fn::GetAtt`, such as `Endpoint.Address`. */
  readonly attributes: Readonly<Record<string, Kind>>;
  /** `asg` is a list whose items also need `PropagateAtLaunch`. */
  readonly tags?: { readonly property: string; readonly form: 'list' | 'map' | 'asg' };
  readonly stateful?: true;
  /** The properties or attributes that `Ref` gives. */
  readonly identifier?: readonly string[];
  /** The keys that an import takes, where they differ from `identifier`. */
  readonly importKeys?: readonly string[];
  /** Such as `arn:${Partition}:sqs:${Region}:${Account}:${QueueName}`. */
  readonly arn?: string;
}

/** The resource types of CloudFormation and SAM, and those of third parties. */
export interface Catalog {
  spec(type: string): ResourceSpec | undefined;
  /** SAM's `Globals` section, as the properties of a made-up type. */
  globals(): ResourceSpec;
  /** The types that a built-in dynamic's name may mean: one, none, or several if it is ambiguous. */
  candidates(name: string): readonly string[];
  types(): readonly string[];
  /** The snake_case name to show for a type, such as `sqs_queue`. It resolves to that type. */
  shortName(type: string): string;
}
