import type { IfLoose, Loose } from './values.js';

/** What a call gives once its block has run: the result, or a promise of it if the block is `async`. */
export type AfterBlock<Returned, Result> = IfLoose<
  Returned,
  Result,
  [Returned] extends [never] ? Result : [Returned] extends [Promise<unknown>] ? Promise<Awaited<Result>> : Result
>;

/** The two call forms of a node that holds `Values`. */
export interface Callable<Values> {
  /**
   * Merges an object deeply, or runs a block with this node, or both. Gives the node.
   *
   * @example
   * queue.properties({ delaySeconds: 5 });
   * queue.properties((p) => { p.delaySeconds = 5; });
   */
  // biome-ignore lint/style/useShorthandFunctionType: only an interface has `this`
  <Returned = void>(
    change: Values | ((node: this) => Returned),
    block?: (node: this) => Returned,
  ): AfterBlock<Returned, this>;
}

/** A node is callable, so TypeScript would take these keys for a function's own. Here they are plain data. */
interface FunctionKeys<Value> {
  name?: Value;
  length?: Value;
  arguments?: Value;
  caller?: Value;
  prototype?: Value;
  apply?: Value;
  bind?: Value;
  call?: Value;
  constructor: Loose;
  hasOwnProperty: Loose;
  toString: Loose;
  valueOf: Loose;
}

/**
 * A place in the template where any key is allowed.
 *
 * @example
 * t.resources.jobs.properties((p: LooseNode) => { p.delaySeconds = 5; });
 */
export interface LooseNode extends Callable<object>, FunctionKeys<Loose> {
  [key: string]: Loose;
}

/** A map whose keys are the user's own and whose values are of one kind. */
export interface MapNode<Value> extends Callable<{ readonly [key: string]: Value }>, FunctionKeys<Value> {
  [key: string]: Value | undefined;
}

/**
 * A stored list. Its items are read as nodes, and changes to it reach the template.
 * The first few items are spelled out, since an index signature can be typed or never `undefined` but not both.
 */
export interface ListNode<Read, Written> extends ReadonlyArray<Read> {
  [index: number]: Loose;
  get 0(): Read;
  set 0(item: Read | Written);
  get 1(): Read;
  set 1(item: Read | Written);
  get 2(): Read;
  set 2(item: Read | Written);
  length: number;
  /** Adds to a list that exists. `t.append` also starts one. */
  push(...items: Written[]): number;
  unshift(...items: Written[]): number;
  splice(start: number, count?: number, ...items: Written[]): Written[];
  pop(): Written | undefined;
  shift(): Written | undefined;
  reverse(): Written[];
  sort(compare?: (a: Read, b: Read) => number): Written[];
}

/** Any node, typed or loose. */
export type AnyNode = (change: never) => unknown;

/** What `t.append` may add to a list. */
export type ItemOf<List> = IfLoose<
  List,
  unknown,
  List extends { push(...items: (infer Item)[]): number } ? Item : unknown
>;
