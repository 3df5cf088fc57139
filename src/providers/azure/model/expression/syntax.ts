/** An ARM expression, less the brackets around it. */
export type ArmNode =
  | { readonly kind: 'string'; readonly value: string }
  /** ARM's integers have 64 bits, so the digits are kept. */
  | { readonly kind: 'number'; readonly text: string }
  /** The name of a user-defined function has a dot: `contoso.uniqueName`. */
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly ArmNode[] }
  /** `of.name` */
  | { readonly kind: 'member'; readonly of: ArmNode; readonly name: string }
  /** `of[index]` */
  | { readonly kind: 'index'; readonly of: ArmNode; readonly index: ArmNode };

export type ArmCall = Extract<ArmNode, { kind: 'call' }>;

export const IDENTIFIER = /[\p{L}_$][\p{L}\p{N}_$]*/uy;

export function isIdentifier(name: string): boolean {
  IDENTIFIER.lastIndex = 0;
  return IDENTIFIER.exec(name)?.[0] === name;
}

export function text(value: string): ArmNode {
  return { kind: 'string', value };
}

export function integer(value: number): ArmNode {
  return { kind: 'number', text: String(value) };
}

export function call(name: string, ...args: ArmNode[]): ArmNode {
  return { kind: 'call', name, args };
}

/** `of.key`, or `of['key']` where the key is no identifier. */
export function member(of: ArmNode, key: string | number): ArmNode {
  if (typeof key === 'number') return { kind: 'index', of, index: integer(key) };
  return isIdentifier(key) ? { kind: 'member', of, name: key } : { kind: 'index', of, index: text(key) };
}

/** The call, if the node calls this function. ARM ignores the case of function names. */
export function callOf(node: ArmNode | undefined, name: string): ArmCall | undefined {
  return node?.kind === 'call' && node.name.toLowerCase() === name.toLowerCase() ? node : undefined;
}

/** The key of `of.key` or `of['key']`. */
export function keyOf(node: ArmNode): string | undefined {
  if (node.kind === 'member') return node.name;
  return node.kind === 'index' && node.index.kind === 'string' ? node.index.value : undefined;
}

/** A node and all within it, outermost first. */
export function* nodesIn(node: ArmNode): Generator<ArmNode> {
  yield node;
  if (node.kind === 'call') for (const arg of node.args) yield* nodesIn(arg);
  if (node.kind === 'member' || node.kind === 'index') yield* nodesIn(node.of);
  if (node.kind === 'index') yield* nodesIn(node.index);
}

/** A copy with each call passed through `change`, innermost first. */
export function mapCalls(node: ArmNode, change: (call: ArmCall) => ArmNode): ArmNode {
  switch (node.kind) {
    case 'string':
    case 'number':
      return node;
    case 'call':
      return change({ ...node, args: node.args.map((arg) => mapCalls(arg, change)) });
    case 'member':
      return { ...node, of: mapCalls(node.of, change) };
    case 'index':
      return { ...node, of: mapCalls(node.of, change), index: mapCalls(node.index, change) };
  }
}
