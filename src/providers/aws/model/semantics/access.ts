import { asMap, hasText, isMap, type Json, type JsonMap, own } from '../../../../support/values.js';
import { isKnown, resolvedText } from '../../../../values/marks.js';
import type { AccessRule } from '../../../contract/language.js';
import { STACK_TYPE } from '../keys.js';
import { samApiRules } from '../sam/access.js';
import { limitedBy, rulesOfEach } from './branches.js';
import { networkAclRules, securityGroupRules } from './network.js';
import { asPolicy, type PolicyOwner, policyRules, principalsOf, textsOf } from './statements.js';

type Reader = (properties: JsonMap, name: string) => AccessRule[];

/** The properties by which a separate policy names who holds it, or what it guards. */
const HOLDERS = ['Roles', 'Users', 'Groups', 'RoleName', 'UserName', 'GroupName'];
export const GUARDED = ['Bucket', 'Queues', 'Queue', 'Topics', 'TopicArn', 'SecretId', 'ResourceArn'];
/** The properties that hold policies. Others are known by their content alone. */
const POLICY_KEY = /PolicyDocument$|^(Key|Resource|Inline)Policy$|^(RepositoryPolicyText|AccessPolicies)$/;
const POLICY_WORD = /Statement|Polic(y|ies)|Principal/;
const PUBLIC_ACCESS_BLOCKS = ['BlockPublicAcls', 'BlockPublicPolicy', 'IgnorePublicAcls', 'RestrictPublicBuckets'];
const PUBLIC_ACLS: Readonly<Record<string, readonly [string, string]>> = {
  PublicRead: ['anyone', 'read'],
  PublicReadWrite: ['anyone', 'read and write'],
  AuthenticatedRead: ['any AWS account', 'read'],
};

/** The access that a resource gives or denies. Policy documents are found by their shape, in any type. */
export function accessRules(type: string, body: JsonMap, name: string): AccessRule[] {
  const rules = rulesOfEach(body.Properties ?? {}, (value) => {
    const properties = asMap(value);
    // What a stack passes to its child is read where the child uses it.
    const hasPolicies = type !== STACK_TYPE && mayHoldPolicy(properties);
    return [
      ...(hasPolicies ? rulesOfPoliciesIn(properties, ownerOf(type, properties, name)) : []),
      ...attachments(type, properties, name),
      ...securityGroupRules(type, properties, name),
      ...reachableFromInternet(properties, name),
      ...(own(READERS, type)?.(properties, name) ?? []),
    ];
  });
  return body.Condition === undefined ? rules : limitedBy(`if ${resolvedText(body.Condition)}`, rules);
}

/** A quick look that rules out most resources: a policy has a `Statement`, or is under a key that is named for it. */
export function mayHoldPolicy(value: Json): boolean {
  return hasText(value, (text) => POLICY_WORD.test(text));
}

function ownerOf(type: string, properties: JsonMap, name: string): PolicyOwner {
  const named = (keys: readonly string[]): string[] =>
    /Policy$/.test(type) ? keys.flatMap((key) => textsOf(properties[key])) : [];
  const holders = named(HOLDERS);
  return {
    principals: holders.length > 0 ? holders : [type.endsWith('ManagedPolicy') ? `a holder of ${name}` : name],
    resource: named(GUARDED).join(', ') || name,
  };
}

function rulesOfPoliciesIn(value: Json, owner: PolicyOwner, key: string = ''): AccessRule[] {
  return rulesOfEach(value, (item) => {
    const policy = asPolicy(item);
    if (policy) return policyRules(policy, owner);
    // An import, a stored value or an include may be any policy.
    const isUnread = isMap(item) ? Object.hasOwn(item, 'Fn::Transform') : !isKnown(item);
    if (isUnread && (POLICY_KEY.test(key) || (key === 'Policies' && isMap(item)))) {
      return owner.principals.map((principal) => ({ principal, verb: 'has the policy', action: resolvedText(item) }));
    }
    return Object.entries(asMap(item)).flatMap(([inner, each]) => rulesOfPoliciesIn(each, owner, inner));
  });
}

/** Managed policies, boundaries and groups, whose content is not in this resource. */
function attachments(type: string, properties: JsonMap, principal: string): AccessRule[] {
  const has = (verb: string, value: Json | undefined, denies?: boolean): AccessRule[] =>
    rulesOfEach(value, (item) => (asPolicy(item) ? [] : [{ principal, verb, action: resolvedText(item), denies }]));
  return [
    ...has('has the managed policy', properties.ManagedPolicyArns),
    ...has('has the managed policy', type === 'AWS::SSO::PermissionSet' ? properties.ManagedPolicies : undefined),
    ...has('has the managed policy', properties.CustomerManagedPolicyReferences),
    ...has('has the permissions boundary', properties.PermissionsBoundary, true),
    ...has('is in the group', type === 'AWS::IAM::User' ? properties.Groups : undefined),
  ];
}

const reachableFromInternet: Reader = ({ PubliclyAccessible = false }, principal) => {
  const setting = resolvedText(PubliclyAccessible);
  const condition = setting === 'true' ? undefined : `if ${setting}`;
  return setting === 'false' ? [] : [{ principal, verb: 'has', action: 'a public address', condition }];
};

const clusterAccess: Reader = ({ PrincipalArn, ClusterName, AccessPolicies, KubernetesGroups }) => {
  const entry = { principal: resolvedText(PrincipalArn), resource: resolvedText(ClusterName) };
  return [
    ...textsOf(KubernetesGroups).map((action) => ({ ...entry, verb: 'is in the group', action })),
    ...rulesOfEach(AccessPolicies, (policy) => [{ ...entry, verb: 'has the policy', action: resolvedText(policy) }]),
  ];
};

const bucket: Reader = ({ AccessControl, PublicAccessBlockConfiguration }, name) => [
  ...rulesOfEach(AccessControl, (value) => {
    const acl = resolvedText(value);
    const [principal, action] = own(PUBLIC_ACLS, acl) ?? [];
    if (principal && action) return [{ principal, verb: 'may', action, resource: name, condition: '(a public ACL)' }];
    return acl === 'Private' ? [] : [{ principal: name, verb: 'has the ACL', action: acl }];
  }),
  // A new bucket has all four blocks. A configuration turns off those that it leaves out, and removing it may too.
  ...rulesOfEach(PublicAccessBlockConfiguration, (blocks) => [
    { principal: name, verb: 'has', action: 'a public access block', denies: true },
    ...PUBLIC_ACCESS_BLOCKS.filter((key) => String(asMap(blocks)[key]) !== 'true').map((action) => ({
      principal: name,
      verb: 'can be made public, without',
      action,
    })),
  ]),
];

/** A resource that adds one statement to the policy of what `target` names. */
function permission(target: string): Reader {
  return (properties, name) => {
    const limits = Object.entries(properties)
      .filter(([key]) => /^(Source|PrincipalOrg|Organization|FunctionUrlAuth|InvokedVia|Condition)/.test(key))
      .map(([key, value]) => `${key} is ${resolvedText(value)}`);
    const condition = limits.length > 0 ? `if ${limits.sort().join(' and ')}` : undefined;
    const [action, resource] = [resolvedText(properties.Action), resolvedText(properties[target] ?? name)];
    return principalsOf(properties.Principal).map((principal) => ({ principal, action, resource, condition }));
  };
}

function openUrl(authType: Json | undefined, resource: string): AccessRule[] {
  if (authType === undefined || authType === 'AWS_IAM') return [];
  const condition = authType === 'NONE' ? undefined : `if ${resolvedText(authType)} is NONE`;
  return [{ principal: 'anyone', verb: 'may call', action: 'the function URL', resource, condition }];
}

const READERS: Readonly<Record<string, Reader>> = {
  'AWS::S3::Bucket': bucket,
  'AWS::S3::AccessPoint': bucket,
  'AWS::EC2::NetworkAclEntry': networkAclRules,
  'AWS::EKS::AccessEntry': clusterAccess,
  'AWS::Lambda::Permission': permission('FunctionName'),
  'AWS::Lambda::LayerVersionPermission': permission('LayerVersionArn'),
  'AWS::Events::EventBusPolicy': permission('EventBusName'),
  'AWS::Lambda::Url': ({ AuthType, TargetFunctionArn }) => openUrl(AuthType, resolvedText(TargetFunctionArn)),
  'AWS::ApiGateway::RestApi': samApiRules,
  'AWS::ApiGatewayV2::Api': samApiRules,
  'AWS::IAM::UserToGroupAddition': ({ Users, GroupName }) =>
    textsOf(Users).map((principal) => ({ principal, verb: 'is in the group', action: resolvedText(GroupName) })),
  'AWS::SSO::Assignment': ({ PrincipalId, PermissionSetArn, TargetId }) => [
    {
      principal: resolvedText(PrincipalId),
      verb: 'has the permission set',
      action: resolvedText(PermissionSetArn),
      resource: resolvedText(TargetId),
    },
  ],
};
