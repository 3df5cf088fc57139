export type ArmType = 'string' | 'int' | 'bool' | 'array' | 'object';

export interface Signature {
  /** As Microsoft's reference spells it. */
  readonly name: string;
  readonly least: number;
  readonly most: number;
  /** `first`: the type of its first argument. Undefined where only deployment tells. */
  readonly gives: ArmType | 'first' | undefined;
}

/** By result. After each name come the least and the most arguments; `+` means any number more. */
const TABLE: readonly (readonly [Signature['gives'], string])[] = [
  [
    'string',
    `base64:1 base64ToString:1 cidrHost:2 cidrSubnet:3 dataUri:1 dataUriToString:1 dateTimeAdd:2-3 dateTimeFromEpoch:1
     extensionResourceId:3+ format:1+ guid:1+ join:2 managementGroupResourceId:2+ newGuid:0 padLeft:2-3 replace:3
     resourceId:2+ string:1 subscriptionResourceId:2+ substring:1-3 tenantResourceId:2+ toLower:1 toUpper:1 trim:1
     uniqueString:1+ uri:2 uriComponent:1 uriComponentToString:1 utcNow:0-1`,
  ],
  [
    'int',
    `add:2 copyIndex:0-2 dateTimeToEpoch:1 div:2 indexOf:2 int:1 lastIndexOf:2 length:1 max:1+ min:1+ mod:2 mul:2 sub:2`,
  ],
  [
    'bool',
    `and:2+ bool:1 contains:2 empty:1 endsWith:2 equals:2 false:0 greater:2 greaterOrEquals:2 less:2 lessOrEquals:2
     like:2 not:1 or:2+ startsWith:2 true:0`,
  ],
  [
    'array',
    `array:1 createArray:0+ distinct:1 filter:2 flatten:1 items:1 map:2 objectKeys:1 pickZones:3-5 range:2
     references:1-2 sort:2 split:2`,
  ],
  [
    'object',
    `createObject:0+ deployer:0 deployment:0 environment:0 groupBy:2 list:2-3 listAccountSas:2-3
     listAdminKeys:2-3 listCallbackUrl:2-3 listClusterAdminCredential:2-3 listClusterUserCredential:2-3
     listConnectionStrings:2-3 listCredentials:2-3 listKeys:2-3 listQueryKeys:2-3 listSecrets:2-3 listServiceSas:2-3
     managementGroup:0-1 mapValues:2 parseCidr:1 providers:1-2 reference:1-3 resourceGroup:0 roleDefinitions:1
     shallowMerge:1 subscription:0 tenant:0 toObject:2-3`,
  ],
  ['first', `coalesce:1+ concat:1+ intersection:2+ skip:2 take:2 union:2+`],
  [
    undefined,
    `base64ToJson:1 fail:1 first:1 float:1 if:3 indexFromEnd:2 json:1 lambda:2+ lambdaVariables:1 last:1 null:0
     parameters:1 reduce:3 tryGet:2+ tryIndexFromEnd:2+ variables:1`,
  ],
];

/** ARM's template functions. */
export const SIGNATURES: readonly Signature[] = TABLE.flatMap(([gives, entries]) =>
  entries.split(/\s+/).map((entry): Signature => {
    const [name = '', least, most = least] = entry.split(/[:-]/);
    return {
      name,
      gives,
      least: Number.parseInt(least ?? '', 10),
      most: most?.endsWith('+') ? Infinity : Number(most),
    };
  }),
);

const BY_NAME: ReadonlyMap<string, Signature> = new Map(SIGNATURES.map((each) => [each.name.toLowerCase(), each]));

/** Whatever the name's case. Any name that starts with `list` calls an action of a resource. */
export function signatureOf(name: string): Signature | undefined {
  const known = BY_NAME.get(name.toLowerCase());
  return known ?? (/^list\w*$/i.test(name) ? { name, least: 2, most: 3, gives: 'object' } : undefined);
}

/** Whether a function reads a deployed resource, which ARM allows only in properties and outputs. */
export function readsState(name: string): boolean {
  return /^(references?|list\w*)$/i.test(name);
}
