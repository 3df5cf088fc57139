// Random trees of stacks are wired, and each consumer is followed back through the printed template.
// What it should reach is worked out here from the rules alone, sharing no code with the compiler.
import fc from 'fast-check';
import { template } from 'sparkleformation';
import { expect, it } from 'vitest';
import { build } from '../helpers/compile.js';

const NAMES = ['Red', 'Green', 'Blue'];
const few = fc.oneof(
  { arbitrary: fc.constant([]), weight: 3 },
  { arbitrary: fc.subarray(NAMES, { maxLength: 2 }), weight: 2 },
);
const trees = fc.array(fc.record({ back: fc.nat(3), takes: few, gives: few, unique: fc.nat(9) }), {
  minLength: 4,
  maxLength: 14,
  size: 'max',
});

function grow(rows) {
  const nodes = [];
  for (const [index, row] of rows.entries()) {
    const parent = nodes[Math.max(0, index - 1 - row.back)];
    nodes.push({ ...row, id: `S${index}`, parent, line: [...(parent?.line ?? []), `S${index}`], children: [] });
    parent?.children.push(nodes[index]);
  }
  return nodes;
}

const define = (node) =>
  template(node.id, (t) => {
    for (const name of node.takes)
      t.parameters[name] = { default: `${node.id} takes ${name}`, stackUnique: node.unique === 0 };
    for (const name of node.gives) t.outputs[name].value = `${node.id} gives ${name}`;
    for (const child of node.children) t.nest(define(child));
  });

function intended(nodes, node, name) {
  const own = `${node.id} takes ${name}`;
  if (!node.parent || node.unique === 0) return own;
  const ancestor = nodes.findLast(
    (other) => other !== node && node.line.includes(other.id) && other.takes.includes(name),
  );
  if (ancestor) return intended(nodes, ancestor, name);
  const ranked = nodes
    .filter((other) => other.gives.includes(name) && !other.takes.includes(name))
    .filter((other) => !node.line.includes(other.id) && !other.line.includes(node.id))
    .map((other) => ({
      other,
      cost: other.line.length - 100 * other.line.filter((id) => node.line.includes(id)).length,
    }))
    .sort((a, b) => a.cost - b.cost);
  if (ranked.length === 0) return own;
  return ranked[1]?.cost === ranked[0].cost ? 'tie' : `${ranked[0].other.id} gives ${name}`;
}

/** Whether the intended sources make sibling subtrees wait for each other. */
function hasCycle(nodes) {
  const needs = nodes.flatMap((node) =>
    node.takes.flatMap((name) => {
      const [id, verb] = intended(nodes, node, name).split(' ');
      if (verb !== 'gives') return [];
      const source = nodes.find((other) => other.id === id);
      const fork = node.line.findIndex((step, depth) => step !== source.line[depth]);
      return [[node.line[fork], source.line[fork]]];
    }),
  );
  const reaches = (from, seen) => needs.some(([a, b]) => a === from && (seen.includes(b) || reaches(b, [...seen, b])));
  return needs.some(([from]) => reaches(from, [from]));
}

/** Evaluates as CloudFormation would. It throws at a name that a stack does not declare. */
function evaluate(value, scope) {
  if (typeof value === 'string') return value;
  if (value.Ref) {
    const declared = scope.document.Parameters[value.Ref];
    const given = scope.given?.[value.Ref];
    if (!declared) throw new Error(`${value.Ref} is not declared`);
    return given === undefined ? declared.Default : evaluate(given, scope.parent);
  }
  const [id, attribute] = value['Fn::GetAtt'];
  const child = enter(scope, id);
  return evaluate(child.document.Outputs[attribute.replace('Outputs.', '')].Value, child);
}

function enter(parent, id) {
  const { Stack: document, Parameters: given } = parent.document.Resources[id].Properties;
  return { document, given, parent };
}

it('wires every consumer to its intended producer, at any depth', async () => {
  const seen = { tie: 0, cycle: 0, far: 0 };
  await fc.assert(
    fc.asyncProperty(trees, async (rows) => {
      const nodes = grow(rows);
      const compiling = build(define(nodes[0]));
      const tied = nodes.some((node) => node.takes.some((name) => intended(nodes, node, name) === 'tie'));
      if (tied || hasCycle(nodes)) {
        seen[tied ? 'tie' : 'cycle']++;
        return void (await expect(compiling).rejects.toThrow(tied ? 'equally near' : 'form a cycle'));
      }
      const { document } = await compiling;
      for (const node of nodes) {
        const scope = node.line.slice(1).reduce(enter, { document });
        const declared = Object.keys(scope.document.Parameters ?? {});
        expect(declared).toEqual(expect.arrayContaining(Object.keys(scope.given ?? {})));
        for (const name of declared) expect(evaluate({ Ref: name }, scope)).toBeTypeOf('string');
        for (const name of node.gives) expect(scope.document.Outputs[name].Value).toBe(`${node.id} gives ${name}`);
        for (const name of node.takes) {
          const source = intended(nodes, node, name);
          expect(evaluate({ Ref: name }, scope)).toBe(source);
          if (source.includes('gives') && node.line.length > 3) seen.far++;
        }
      }
    }),
    { seed: 20_26, numRuns: Number(process.env.SFN_TEST_RUNS ?? 200) },
  );
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(2);
});
