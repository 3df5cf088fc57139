// Random trees run on the engine. Where each value must arrive is decided here, before the compiler sees the tree.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { setUp } from '../../../stacks/support.js';
import { heat } from '../support.js';

/** The type of a parameter, the value that its source gives, and what must arrive. */
const VALUES = [
  ['String', 'a "b": <0> é 🙂\n#', 'a "b": <0> é 🙂\n#'],
  ['Number', 2.5, 2.5],
  ['Boolean', false, false],
  ['CommaDelimitedList', ['x', 7], ['x', '7']],
  ['Object', { ownerTeam: [1, null] }, { ownerTeam: [1, null] }],
  ['String', ['x', 7], 'x,7'],
  ['String', 2.5, '2.5'],
  ['CommaDelimitedList', 'x,y', ['x', 'y']],
];

const rows = fc.array(fc.record({ back: fc.nat(2), from: fc.nat(99), value: fc.nat(99), isOutput: fc.nat(2) }), {
  minLength: 6,
  maxLength: 6,
});
const trees = fc.sample(rows, { seed: 17, numRuns: Number(process.env.HEAT_TREES ?? 3), unbiased: true });

export const wiringTests = (engine) =>
  describe('wiring', () => {
    it.each(trees.map((tree, index) => [index, tree]))('delivers every value in random tree %i', async (run, tree) => {
      const root = { path: [], children: [], parameters: {}, outputs: {} };
      const nodes = [root];
      const expected = {};
      for (const [index, { back, from, value, isOutput }] of tree.entries()) {
        // The parent is on the path to the newest stack, so that earlier branches are complete and no cycle can form.
        const parentPath = nodes
          .at(-1)
          .path.slice(0, Math.max(0, nodes.at(-1).path.length - back))
          .slice(0, 4);
        const parent = nodes.find(({ path }) => path.join() === parentPath.join());
        const node = { path: [...parentPath, `s-${index}`], children: [], parameters: {}, outputs: {} };
        const isAncestor = ({ path }) => path.every((id, at) => node.path[at] === id);
        const cousins = nodes.filter((each) => !isAncestor(each));
        const ancestors = nodes.filter(isAncestor);
        const [type, given, arrives] = VALUES[(value + index) % VALUES.length];
        const name = `value_${index}`;
        if (isOutput && cousins.length > 0) cousins[from % cousins.length].outputs[name] = given;
        else {
          const own = Array.isArray(given) ? 'CommaDelimitedList' : typeof given;
          ancestors[from % ancestors.length].parameters[name] = { type: own, default: given };
        }
        node.parameters[name] = { type };
        node.receives = name;
        expected[node.path.join('/')] = { received: arrives };
        parent.children.push(node);
        nodes.push(node);
      }
      const define = (node) =>
        heat((t) => {
          t.parameters = node.parameters;
          for (const [name, value] of Object.entries(node.outputs)) t.outputs[name].value = value;
          if (node.receives) t.outputs.received.value = t.ref(node.receives);
          for (const child of node.children) t.nest(define(child), child.path.at(-1), { overwriteName: true });
        });
      const { stacks } = await setUp(
        { location: 'heat', credentials: { endpoint: engine.url } },
        {},
        { pollMilliseconds: 200 },
      );
      await stacks.create(`tree${run}`, { file: define(root) });
      expect((await stacks.describe(`tree${run}`)).nestedOutputs).toMatchObject(expected);
    });
  });
