import fc from 'fast-check';
import { expect, it } from 'vitest';
import { components, findCycles, nodesOfCycle } from '../../src/support/graphs.js';

const graphs = fc.array(fc.record({ from: fc.nat(7), to: fc.nat(7) }), { maxLength: 14 });

/** The nodes that one or more edges lead to, found the slow way. */
function reached(edges, start) {
  const nodes = new Set(edges.filter(({ from }) => from === start).map(({ to }) => to));
  for (const node of nodes) for (const { from, to } of edges) if (from === node) nodes.add(to);
  return nodes;
}

it('finds one real cycle for each group of nodes that reach each other', () => {
  const holds = (edges) => {
    const looping = [...Array(8).keys()].filter((node) => reached(edges, node).has(node));
    const groupOf = (node) =>
      looping.find((other) => reached(edges, node).has(other) && reached(edges, other).has(node));
    const cycles = findCycles(edges);
    expect(cycles.map(([{ from }]) => groupOf(from)).sort()).toEqual([...new Set(looping.map(groupOf))].sort());
    for (const cycle of cycles)
      expect(cycle.map(({ to }) => to)).toEqual([...cycle.slice(1), cycle[0]].map(({ from }) => from));
  };
  fc.assert(fc.property(graphs, holds), { seed: 1, numRuns: 300 });
});

it('finds the cycle through a chosen node', () => {
  const edges = ['ab', 'ba', 'bc', 'ca'].map(([from, to]) => ({ from, to }));
  expect(findCycles(edges, (node) => node === 'c').map(nodesOfCycle)).toEqual([['c', 'a', 'b', 'c']]);
});

it('orders a chain that is longer than the call stack is deep', () => {
  const order = components([0], (node) => (node < 50_000 ? [node + 1] : [])).flat();
  expect([order.length, order[0], order.at(-1)]).toEqual([50_001, 50_000, 0]);
});
