import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { childrenOf, chooser, DESTRUCTIVE, edited, histories, rootValue } from '../../random-trees.js';
import { terraform } from '../support.js';
import { describeWithTerraform, setUpLab, stayOffline } from './support.js';

const bodyOf =
  (choices: number[], stack: string, fails = false) =>
  (t) => {
    const pick = chooser(choices, stack);
    t.parameters.input = { default: 'v0' };
    const server = t.resource('server', 'terraform_data', {
      triggers_replace: pick(4, ['x', 'x', 'y']),
      input: pick(10, ['v0', 'v1']),
    });
    for (const slot of [0, 2]) {
      const value = pick(slot, ['fixed', t.ref('input'), t.ref(server), t.attr(server, 'output')]);
      const properties = pick<object | undefined>(slot + 1, [
        { triggers_replace: value },
        { input: value },
        { triggers_replace: value, lifecycle: { createBeforeDestroy: true } },
        { forEach: ['a', pick(11, ['b', 'c'])], input: value },
        { lifecycle: { replaceTriggeredBy: [t.ref(server)] } },
        undefined,
      ]);
      if (properties) t.resource(`slot${slot}`, 'terraform_data', properties);
    }
    let sibling: unknown;
    for (const [index, name] of childrenOf(stack).entries()) {
      if (pick(6 + index, [false, false, false, true])) continue;
      const input = pick(8 + index, [
        t.ref('input'),
        t.attr(server, 'output'),
        sibling ? t.stackOutput(sibling, 'result') : 'v1',
      ]);
      sibling = t.nest(terraform(bodyOf(choices, name), name), undefined, { parameters: { input } });
    }
    t.outputs.result.value = pick(5, ['v0', 'v1', t.ref(server), t.ref('input')]);
    if (fails) t.resource('broken', 'terraform_data', { provisioner: { 'local-exec': { command: 'exit 1' } } });
  };

/** Each object in Terraform's own state file, by the path that a plan would give it. */
function objectsIn(file: string): Map<string, { id: string }> {
  return new Map(
    JSON.parse(readFileSync(file, 'utf8')).resources.flatMap(({ module = '', name, instances }) =>
      instances.map(({ index_key: key, attributes }) => [
        [...module.split('.').filter((_, at) => at % 2), name + (key ? `["${key}"]` : '')].join('/'),
        attributes,
      ]),
    ),
  );
}

describeWithTerraform(() => {
  it('shows every resource that Terraform then makes, changes, replaces or deletes', async () => {
    stayOffline();
    const { open, folder } = await setUpLab();
    let plan = { changes: [] };
    const stacks = await open({ pollMilliseconds: 20, confirm: (shown) => Boolean(Object.assign(plan, shown)) });
    const seen = { made: 0, changed: 0, replaced: 0, deleted: 0 };
    let count = 0;
    const property = fc.asyncProperty(histories, async ({ choices: first, rounds }) => {
      const name = `app${count++}`;
      const state = join(folder, 'state/terraform.tfstate.d', name, 'terraform.tfstate');
      let choices = first;
      const options = (fails = false) => ({
        file: terraform(bodyOf(choices, 'r', fails)),
        parameters: { input: rootValue(choices) },
      });
      await stacks.create(name, options());
      for (const { edits, fails } of rounds) {
        choices = edited(choices, edits);
        const before = objectsIn(state);
        plan = { changes: [] };
        const error = await stacks.update(name, options(fails)).then(() => '', String);
        expect(error).toMatch(fails ? /broken failed/ : /^$/);
        const after = objectsIn(state);
        const actions = new Map(plan.changes.map(({ stack, id, action }) => [stack ? `${stack}/${id}` : id, action]));
        for (const path of new Set([...before.keys(), ...after.keys()])) {
          const [old, next] = [before.get(path), after.get(path)];
          if (JSON.stringify(old) === JSON.stringify(next)) continue;
          const what = !old ? 'made' : !next ? 'deleted' : old.id === next.id ? 'changed' : 'replaced';
          expect({ made: ['add'], changed: ['modify'] }[what] ?? DESTRUCTIVE, path).toContain(actions.get(path));
          seen[what]++;
        }
      }
    });
    await fc.assert(property, { seed: 13, numRuns: 4, endOnFailure: true });
    for (const times of Object.values(seen)) expect(times).toBeGreaterThan(0);
  });
});
