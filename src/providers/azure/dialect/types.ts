import type { AnyNode } from '../../../dsl/types/nodes.js';
import type { Expression, MemberExpression } from '../../../dsl/types/values.js';

type Text = string | Expression;
type Count = number | Expression;
type Flag = boolean | Expression;
type List = readonly Any[] | Expression;
type Fields = object;

/** Any value but `undefined`. */
type Any = NonNullable<unknown> | null;

/** A resource's node, its ID or its name. */
type Resource = Text | AnyNode;

type Gives<Args extends unknown[]> = (...args: Args) => MemberExpression;

/** Calls an action of a resource. Given a node, it needs no `apiVersion`. */
type Action = Gives<[resource: Resource, apiVersion?: Text, values?: Fields]>;

/**
 * ARM's template functions, with their arguments in its order. Each result has members and indexes.
 *
 * @example
 * t.outputs.region.value = t.fn.resourceGroup().location;
 * t.outputs.key.value = t.fn.listKeys(store).keys[0].value;
 */
export interface AzureFunctions {
  /**
   * An expression written by hand, with or without its brackets.
   *
   * @example
   * t.fn.expr("concat(parameters('stage'), '-web')");
   */
  expr(source: string): MemberExpression;
  /**
   * Any function by name: one that the template defines, or one newer than this library.
   *
   * @example
   * t.fn.call('contoso.uniqueName', 'web');
   */
  call(name: string, ...args: Any[]): MemberExpression;
  /**
   * `of[key]`, where the key is an expression.
   *
   * @example
   * t.fn.index(t.ref('zones'), t.fn.copyIndex());
   */
  index(of: Expression | Fields, key: Text | number): MemberExpression;

  parameters: Gives<[name: Text | AnyNode]>;
  variables: Gives<[name: Text | AnyNode]>;
  deployer: Gives<[]>;
  deployment: Gives<[]>;
  environment: Gives<[]>;
  managementGroup: Gives<[name?: Text]>;
  resourceGroup: Gives<[]>;
  subscription: Gives<[]>;
  tenant: Gives<[]>;
  /** In a `copy` loop: `copyIndex()`, `copyIndex(offset)` or `copyIndex(loop, offset?)`. */
  copyIndex: Gives<[loopOrOffset?: Text | number, offset?: Count]>;
  fail: Gives<[message: Text]>;

  resourceId: Gives<[first: Resource, ...parts: Text[]]>;
  extensionResourceId: Gives<[base: Resource, type: Text, ...names: Text[]]>;
  managementGroupResourceId: Gives<[first: Text, ...parts: Text[]]>;
  subscriptionResourceId: Gives<[first: Text, ...parts: Text[]]>;
  tenantResourceId: Gives<[type: Text, ...names: Text[]]>;
  reference: Gives<[resource: Resource, apiVersion?: Text, full?: Text]>;
  references: Gives<[loop: Text, full?: Text]>;
  pickZones: Gives<[namespace: Text, type: Text, location: Text, count?: Count, offset?: Count]>;
  roleDefinitions: Gives<[roleName: Text]>;
  providers: Gives<[namespace: Text, type?: Text]>;
  list: Action;
  listAccountSas: Action;
  listAdminKeys: Action;
  listCallbackUrl: Action;
  listClusterAdminCredential: Action;
  listClusterUserCredential: Action;
  listConnectionStrings: Action;
  listCredentials: Action;
  listKeys: Action;
  listQueryKeys: Action;
  listSecrets: Action;
  listServiceSas: Action;

  and: Gives<[first: Flag, second: Flag, ...more: Flag[]]>;
  or: Gives<[first: Flag, second: Flag, ...more: Flag[]]>;
  not: Gives<[value: Flag]>;
  if: Gives<[test: Flag, whenTrue: Any, whenFalse: Any]>;
  bool: Gives<[value: Text | number | boolean]>;
  true: Gives<[]>;
  false: Gives<[]>;
  null: Gives<[]>;
  coalesce: Gives<[first: Any, ...more: Any[]]>;
  equals: Gives<[left: Any, right: Any]>;
  greater: Gives<[left: Text | number, right: Text | number]>;
  greaterOrEquals: Gives<[left: Text | number, right: Text | number]>;
  less: Gives<[left: Text | number, right: Text | number]>;
  lessOrEquals: Gives<[left: Text | number, right: Text | number]>;

  add: Gives<[left: Count, right: Count]>;
  sub: Gives<[left: Count, right: Count]>;
  mul: Gives<[left: Count, right: Count]>;
  div: Gives<[left: Count, right: Count]>;
  mod: Gives<[left: Count, right: Count]>;
  max: Gives<[first: Count | List, ...more: Count[]]>;
  min: Gives<[first: Count | List, ...more: Count[]]>;
  int: Gives<[value: Text | number]>;
  float: Gives<[value: Text | number]>;

  base64: Gives<[text: Text]>;
  base64ToJson: Gives<[text: Text]>;
  base64ToString: Gives<[text: Text]>;
  concat: Gives<Any[]>;
  dataUri: Gives<[text: Text]>;
  dataUriToString: Gives<[uri: Text]>;
  endsWith: Gives<[text: Text, end: Text]>;
  like: Gives<[text: Text, pattern: Text]>;
  startsWith: Gives<[text: Text, start: Text]>;
  format: Gives<[pattern: Text, ...values: Any[]]>;
  guid: Gives<[first: Text, ...more: Text[]]>;
  newGuid: Gives<[]>;
  uniqueString: Gives<[first: Text, ...more: Text[]]>;
  join: Gives<[list: List, separator: Text]>;
  json: Gives<[text: Text]>;
  padLeft: Gives<[value: Text | number, length: Count, padding?: Text]>;
  replace: Gives<[text: Text, old: Text, replacement: Text]>;
  split: Gives<[text: Text, separators: Text | List]>;
  string: Gives<[value: Any]>;
  substring: Gives<[text: Text, start?: Count, length?: Count]>;
  toLower: Gives<[text: Text]>;
  toUpper: Gives<[text: Text]>;
  trim: Gives<[text: Text]>;
  uri: Gives<[base: Text, relative: Text]>;
  uriComponent: Gives<[text: Text]>;
  uriComponentToString: Gives<[text: Text]>;

  array: Gives<[value: Any]>;
  contains: Gives<[container: Text | Fields, item: Any]>;
  createArray: Gives<Any[]>;
  createObject: Gives<Any[]>;
  empty: Gives<[value: Any]>;
  first: Gives<[value: Text | List]>;
  last: Gives<[value: Text | List]>;
  flatten: Gives<[lists: List]>;
  distinct: Gives<[list: List]>;
  indexOf: Gives<[within: Text | List, item: Any]>;
  lastIndexOf: Gives<[within: Text | List, item: Any]>;
  indexFromEnd: Gives<[list: List, position: Count]>;
  tryIndexFromEnd: Gives<[list: List, position: Count, ...keys: (Text | number)[]]>;
  intersection: Gives<[first: Fields, ...more: Fields[]]>;
  union: Gives<[first: Fields, ...more: Fields[]]>;
  items: Gives<[object: Fields]>;
  length: Gives<[value: Text | Fields]>;
  objectKeys: Gives<[object: Fields]>;
  range: Gives<[start: Count, count: Count]>;
  shallowMerge: Gives<[objects: List]>;
  skip: Gives<[value: Text | List, count: Count]>;
  take: Gives<[value: Text | List, count: Count]>;
  tryGet: Gives<[of: Any, key: Text | number, ...keys: (Text | number)[]]>;

  /**
   * The names of its variables, and then its body.
   *
   * @example
   * t.fn.map(t.ref('names'), t.fn.lambda('name', t.fn.toUpper(t.fn.lambdaVariables('name'))));
   */
  lambda: Gives<[name: string, ...namesThenBody: Any[]]>;
  lambdaVariables: Gives<[name: string]>;
  filter: Gives<[list: List, lambda: Expression]>;
  groupBy: Gives<[list: List, lambda: Expression]>;
  map: Gives<[list: List, lambda: Expression]>;
  mapValues: Gives<[object: Fields, lambda: Expression]>;
  reduce: Gives<[list: List, initial: Any, lambda: Expression]>;
  sort: Gives<[list: List, lambda: Expression]>;
  toObject: Gives<[list: List, key: Expression, value?: Expression]>;

  cidrHost: Gives<[network: Text, index: Count]>;
  cidrSubnet: Gives<[network: Text, prefixLength: Count, index: Count]>;
  parseCidr: Gives<[network: Text]>;
  dateTimeAdd: Gives<[base: Text, duration: Text, format?: Text]>;
  dateTimeFromEpoch: Gives<[seconds: Count]>;
  dateTimeToEpoch: Gives<[time: Text]>;
  utcNow: Gives<[format?: Text]>;
}
