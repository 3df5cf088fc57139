/** Rules whose findings CloudFormation, SAM or a service is certain to refuse. */
export interface BlockingRule {
  /** AWS's validator names its rules with a letter and four digits. The others are ours. */
  readonly rules: readonly string[];
  /** Of a rule that finds many things, the messages that are certain. */
  readonly only?: RegExp;
  /**
   * What the verdict rests on. It is certain only if no undecided parameter or condition takes part in that.
   *
   * - `template`: its structure, which is read whatever the conditions are
   * - `default`: a parameter's default
   * - `key`: a name, wherever its conditions let it be used
   * - `value`: the value at its path
   * - `keys`: which of the keys that its message names are set
   * - `resource`: several properties of one resource
   * - `stack`: several resources
   */
  readonly reads: 'template' | 'default' | 'key' | 'value' | 'keys' | 'resource' | 'stack';
  /** For `resource` and `stack`, the only properties that it reads. */
  readonly properties?: readonly string[];
  /** For `stack`, the types of the other resources that it reads, besides those referred to. By default, its own. */
  readonly others?: readonly string[];
  /** It does not stop an update, since the resource may exist already. */
  readonly onlyCreates?: true;
  /** Why it is certain. */
  readonly why: string;
}

export const BLOCKING_RULES: readonly BlockingRule[] = [
  {
    rules: [
      ...['F0001', 'F0002', 'F0005', 'F0006', 'F0017', 'F0040', 'F0050', 'F1004', 'F2002', 'F2003', 'F3007', 'F6004'],
      ...['F6005', 'E1005', 'E3001', 'E6001', 'E6003', 'E8001', 'required-key', 'invalid-type'],
    ],
    reads: 'template',
    why: 'The sections, names and keys of a template are a closed set. Any other is a template format error.',
  },
  {
    rules: ['E2001'],
    only: /is not one of|is a required property|Default must be a string|must be a number/,
    reads: 'template',
    why: 'A parameter needs a Type, takes no unknown key, and has numbers for limits and a default that is not computed.',
  },
  {
    rules: ['E7001'],
    only: /^Mapping name /,
    reads: 'template',
    why: 'The name of a mapping has only letters and digits, like any logical name.',
  },
  {
    rules: ['F8600', 'F8601', 'F8603', 'F8604', 'F8607', 'F8609'],
    reads: 'template',
    why: 'A rule without a list of assertions is a template format error.',
  },
  {
    rules: ['F0003', 'F0004', 'F0007', 'F0008', 'F0011', 'F2011', 'F6011', 'F7002', 'E1002', 'limit'],
    reads: 'template',
    why: 'These are published quotas that an account cannot raise.',
  },
  {
    rules: ['E8003', 'E8004', 'E8005', 'E8006', 'E9106', 'E8002', 'E1028', 'unknown-reference'],
    reads: 'template',
    why: 'Conditions are evaluated before anything is created, from parameters and other declared conditions alone.',
  },
  {
    rules: ['F1030', 'F1031', 'F1032', 'E3038'],
    reads: 'template',
    why: 'Without its transform, CloudFormation does not know the function or the type.',
  },
  {
    rules: ['F3006'],
    only: /^Unknown resource type/,
    reads: 'template',
    why: "Neither the validator's schemas nor the catalog has this type in AWS's namespace.",
  },
  {
    rules: ['F0015', 'F2012', 'F2015'],
    reads: 'default',
    why: "CloudFormation checks a default that it uses against the parameter's constraints.",
  },
  {
    rules: ['F1020', 'F1018', 'F1012', 'E3005', 'conditional-reference', 'missing-key'],
    reads: 'key',
    why: 'A name that nothing declares, generates or creates cannot be resolved.',
  },
  {
    rules: ['E9004', 'F6101'],
    reads: 'key',
    why: "Fn::GetAtt gives only the attributes in a type's schema, and an output holds only text.",
  },
  {
    rules: ['F0010', 'F0013', 'F1050', 'F1101', 'function-arguments'],
    reads: 'key',
    why: 'A function with the wrong number of arguments, or an index past the end, cannot be evaluated.',
  },
  {
    rules: ['E1017', 'E1018', 'E1021', 'E1022'],
    only: /^('[^']*'|\[.*\]|\d+) is not of type '(array|string|integer)'/,
    reads: 'key',
    why: 'A function cannot take a list for text, or text for a list or an index.',
  },
  {
    rules: ['dependency-cycle', 'duplicate-name'],
    reads: 'key',
    why: 'Resources that wait for each other cannot be created, and an export needs a name of its own.',
  },
  {
    rules: ['F3002'],
    reads: 'key',
    why: "Neither the validator's schemas nor the catalog has this property, and types take no others.",
  },
  {
    rules: ['F3003', 'F3058'],
    reads: 'keys',
    why: "The type's schema requires the property.",
  },
  {
    rules: ['F3014', 'F3020', 'E3687'],
    reads: 'keys',
    why: 'The service takes only one of these properties, or needs them together.',
  },
  {
    rules: ['E3717', 'E3719'],
    reads: 'resource',
    why: "These are the service's published maximums, which an account cannot raise.",
  },
  {
    rules: ['E3048'],
    only: /requires NetworkMode 'awsvpc', got/,
    reads: 'resource',
    why: 'Fargate has only one network mode.',
  },
  {
    rules: ['E3029'],
    only: /^TTL must not be set/,
    reads: 'resource',
    why: 'Route 53 takes an alias target or a TTL, and refuses both.',
  },
  {
    rules: ['E9014'],
    only: /must be an array or an object/,
    reads: 'value',
    why: 'EventBridge refuses a pattern that has a bare value in place of a list.',
  },
  {
    rules: ['E3027'],
    reads: 'value',
    why: 'EventBridge refuses a schedule that is neither a rate nor a cron expression of six fields.',
  },
  {
    rules: ['E3019'],
    only: /\{'(Bucket|Function|LogGroup|Role|Table)Name': /,
    reads: 'stack',
    why: 'These names are unique within an account and a region.',
  },
  {
    rules: ['F3012', 'F3030', 'F3031', 'F3032', 'F3033', 'F3034', 'F0018', 'F3016', 'invalid-value'],
    reads: 'value',
    why: "The value is outside the type's schema or IAM's grammar, even after CloudFormation's own conversions.",
  },
  {
    rules: ['E3510', 'E3530'],
    only: /^Additional properties|is not one of \['(Allow|2008|2012)/,
    reads: 'value',
    why: 'IAM refuses a policy with an unknown key, effect or version as malformed.',
  },
  {
    rules: ['E3510'],
    only: /^'(?!arn:|\*|\$\{)[^'<]+' is not an ARN|^'[\w ./-]+' does not match '\^\[A-Za-z0-9\]\+\$/,
    reads: 'value',
    why: 'In a policy of its own, IAM refuses a resource that is no ARN, and a Sid with more than letters and digits.',
  },
  {
    rules: ['E3510', 'E3530'],
    only: /is a required property/,
    reads: 'keys',
    why: 'IAM refuses a statement that lacks an effect, an action, and a resource or a principal.',
  },
  {
    rules: ['E3512', 'E3513'],
    only: /^Additional properties/,
    reads: 'key',
    why: "Every service reads its resource policies by IAM's grammar.",
  },
  {
    rules: ['E0001'],
    reads: 'keys',
    why: "SAM's translator has the same checks, and no packaging step supplies these properties.",
  },
  {
    rules: ['wrong-reference', 'E3501'],
    only: /^\S+ takes |'\.fifo'/,
    reads: 'key',
    why: 'No value of that form can fit. These rules give a warning themselves where that is not certain.',
  },
  {
    rules: ['E3047'],
    reads: 'resource',
    properties: ['Cpu', 'Memory', 'RequiresCompatibilities'],
    why: 'Fargate has a closed list of sizes.',
  },
  {
    rules: ['E3059'],
    reads: 'stack',
    properties: ['CidrBlock', 'VpcId'],
    others: ['AWS::EC2::VPCCidrBlock'],
    why: "EC2 refuses a subnet outside its VPC's ranges.",
  },
  {
    rules: ['E3601'],
    only: /does not reference a valid state|must have 'StartAt'/,
    reads: 'value',
    why: 'Step Functions refuses a definition without a first state, or with a transition to a state that it lacks.',
  },
  {
    rules: ['E2531', 'E2533', 'E3710'],
    reads: 'value',
    onlyCreates: true,
    why: 'AWS no longer creates functions with this runtime, or resources of this service.',
  },
  {
    rules: ['E3663'],
    reads: 'key',
    why: 'Lambda refuses its reserved environment variables.',
  },
  {
    rules: ['E3039', 'E3042', 'E3057', 'E3639', 'E3676', 'E3677', 'E3680', 'E3685', 'E3700', 'E3706', 'E9002'],
    reads: 'resource',
    why: "The service's API documents that it refuses this combination of properties.",
  },
  {
    rules: ['E3044', 'E3679'],
    reads: 'resource',
    why: 'Fargate runs no daemons, and an HTTPS listener needs a certificate.',
  },
  {
    rules: ['E3060'],
    reads: 'stack',
    why: 'EC2 refuses subnets that overlap.',
  },
  {
    rules: ['E3502', 'E3705'],
    reads: 'stack',
    properties: ['FifoQueue', 'RedrivePolicy', 'EventSourceArn', 'BatchSize'],
    why: "A FIFO queue's dead-letter queue is one too, and Lambda reads at most 10 of its messages at once.",
  },
  {
    rules: ['E3505'],
    reads: 'stack',
    properties: ['VisibilityTimeout', 'Timeout', 'EventSourceArn', 'FunctionName'],
    others: ['AWS::Lambda::EventSourceMapping', 'AWS::Lambda::Function'],
    onlyCreates: true,
    why: "Lambda refuses a new mapping if the function's timeout is longer than the queue's.",
  },
];
