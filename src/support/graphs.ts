import { indexBy } from './groups.js';
/** A directed edge. Callers may add what they need to report it. */
export interface Edge<Node> {
  readonly from: Node;
  readonly to: Node;
}

/**
 * The strongly connected components that can be reached from `starts`, each after those that it leads to. This is
 * Tarjan's algorithm without recursion, since a chain may be longer than the call stack is deep.
 */
export function components<Node>(starts: Iterable<Node>, successors: (node: Node) => readonly Node[]): Node[][] {
  const found: Node[][] = [];
  const pending: Node[] = [];
  /** A node's position in `pending`, or Infinity once its component is found. */
  const positions = new Map<Node, number>();
  const frames: { position: number; lowest: number; rest: Iterator<Node> }[] = [];
  const enter = (node: Node): void => {
    const position = pending.push(node) - 1;
    positions.set(node, position);
    frames.push({ position, lowest: position, rest: successors(node).values() });
  };
  for (const start of starts) {
    if (!positions.has(start)) enter(start);
    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      const next = frame.rest.next();
      if (!next.done) {
        const position = positions.get(next.value);
        if (position === undefined) enter(next.value);
        else frame.lowest = Math.min(frame.lowest, position);
        continue;
      }
      frames.pop();
      const caller = frames.at(-1);
      if (caller) caller.lowest = Math.min(caller.lowest, frame.lowest);
      if (frame.lowest < frame.position) continue;
      const component = pending.splice(frame.position);
      for (const node of component) positions.set(node, Infinity);
      found.push(component);
    }
  }
  return found;
}

/**
 * Finds one cycle in each strongly connected component: the shortest through its first node that `through` accepts.
 * A cycle is a list of edges, and its last edge leads back to where the first began.
 */
export function findCycles<E extends Edge<unknown>>(
  edges: Iterable<E>,
  through: (node: E['from']) => boolean = () => true,
): E[][] {
  const outgoing = indexBy(edges, ({ from }) => from);
  return components(outgoing.keys(), (node) => (outgoing.get(node) ?? []).map(({ to }) => to)).flatMap((component) => {
    const [only, other] = component;
    if (other === undefined && !outgoing.get(only)?.some(({ to }) => to === only)) return [];
    const start = component.find(through);
    const cycle = start === undefined ? undefined : shortestCycle(start, new Set(component), outgoing);
    return cycle ? [cycle] : [];
  });
}

function shortestCycle<E extends Edge<unknown>>(
  start: unknown,
  among: ReadonlySet<unknown>,
  outgoing: ReadonlyMap<unknown, readonly E[]>,
): E[] | undefined {
  const reachedBy = new Map<unknown, E | undefined>([[start, undefined]]);
  for (const node of reachedBy.keys()) {
    for (const edge of outgoing.get(node) ?? []) {
      if (edge.to === start) {
        const cycle: E[] = [];
        for (let step: E | undefined = edge; step; step = reachedBy.get(step.from)) cycle.push(step);
        return cycle.reverse();
      }
      if (among.has(edge.to) && !reachedBy.has(edge.to)) reachedBy.set(edge.to, edge);
    }
  }
  return undefined;
}

/** The nodes of a cycle, with the first repeated at the end. */
export function nodesOfCycle<Node>(cycle: readonly Edge<Node>[]): Node[] {
  return [...cycle.slice(0, 1).map(({ from }) => from), ...cycle.map(({ to }) => to)];
}
