import fc from 'fast-check';
import { expect, it } from 'vitest';
import { deploy } from '../../driver-contract.js';
import { childrenOf, chooser, DESTRUCTIVE, edited, histories, rootValue } from '../../random-trees.js';
import { DEPLOYMENTS } from './arm.js';
import { azure } from './support.js';

const ACCOUNT = 'Microsoft.Storage/storageAccounts';
const GROUP = 'Microsoft.Network/applicationSecurityGroups';

function templateOf(choices: number[], stack: string, fails: boolean) {
  const pick = chooser(choices, stack);
  const resource = (slot: number) => {
    const own = `'${stack}${slot}'`;
    const name = pick(
      slot,
      [
        own,
        `concat(${own}, variables('suffix'))`,
        `format('{0}{1}', ${own}, parameters('input'))`,
        `uniqueString(resourceGroup().id, ${own}, variables('suffix'))`,
        `take(concat(${own}, uniqueString(parameters('input'))), 12)`,
        `concat(${own}, parameters('generated'))`,
      ].slice(0, pick(11, [5, 5, 5, 6])),
    );
    const shape = pick(slot + 1, [
      {},
      {},
      { type: GROUP },
      { condition: "[equals(parameters('input'), 'v0')]" },
      { condition: "[equals(length(resourceGroup().location), variables('count'))]" },
      { name: `[concat(${name}, copyIndex())]`, copy: { name: `loop${slot}`, count: "[length(variables('suffix'))]" } },
    ]);
    return { type: ACCOUNT, name: `[${name}]`, tags: { input: "[parameters('input')]" }, ...shape };
  };
  const children = childrenOf(stack).filter((_, index) => pick(6 + index, [true, true, true, false]));
  const nested = children.map((name, index) => {
    const value = pick(8 + index, [
      'v0',
      "[parameters('input')]",
      `[reference(resourceId('${GROUP}', '${stack}')).resourceGuid]`,
      `[reference(resourceId('${GROUP}', '${stack}')).mark]`,
      index > 0 ? `[reference('${children[0]}').outputs.result.value]` : "[variables('suffix')]",
    ]);
    const properties = { mode: 'Incremental', expressionEvaluationOptions: { scope: 'inner' } };
    const template = templateOf(choices, name, fails);
    return { type: DEPLOYMENTS, name, properties: { ...properties, parameters: { input: { value } }, template } };
  });
  return {
    parameters: { input: { type: 'string' }, generated: { type: 'string', defaultValue: '[newGuid()]' } },
    variables: { suffix: pick(4, ['x', 'y', 'zz']), count: pick(5, [6, 6, 7]) },
    resources: [
      { type: GROUP, name: stack, properties: { mark: pick(10, ['v0', 'v1']) } },
      ...[0, 2].map(resource),
      ...nested,
      ...(fails && stack === 'r' ? [{ type: GROUP, name: 'broken', properties: { fail: 'No room.' } }] : []),
    ],
    outputs: { result: { type: 'string', value: "[concat(parameters('input'), variables('suffix'))]" } },
  };
}

function changeFromOutside(cloud, [kind, target]: [number, number]) {
  const ids = [...cloud.resources.keys()];
  const id = ids[target % ids.length];
  const history = [...cloud.deployments.values()];
  if (kind === 0) cloud.erase(id);
  // Deleted and created again by hand, so Azure gives it new attributes.
  else if (kind === 1) cloud.guids.clear();
  // Someone deployed a child by itself. That replaces its history, and may add a resource inside one of ours.
  else if (kind === 2) {
    if (history.length > 0) history[target % history.length].properties.correlationId = 'theirs';
    cloud.resources.set(`${id}/extras/added`, {});
  } else cloud.deployments.clear();
}

const nameOf = (id: string) =>
  id
    .split('/')
    .slice(8)
    .filter((_, index) => index % 2 === 0)
    .join('/');

it('shows every resource that Azure then deletes, and calls no removal certain that does not happen', async () => {
  const { cloud, driver, hooks, request } = await azure();
  hooks.pageSize = 100;
  hooks.before = () => void cloud.finish();
  const seen = { deleted: 0, remove: 0, 'may-replace': 0 };
  const property = fc.asyncProperty(histories, fc.boolean(), async (history, tellsSkipped) => {
    for (const state of [cloud.resources, cloud.stacks, cloud.deployments, cloud.guids]) state.clear();
    cloud.tellsSkipped = tellsSkipped;
    let { choices } = history;
    const wanted = async (mode, fails = false) => ({
      ...(await request(mode)),
      bundle: { document: templateOf(choices, 'r', fails), files: {} },
      parameters: { input: rootValue(choices) },
    });
    expect((await deploy(driver, await wanted('create'))).outcome.ok).toBe(true);
    for (const { edits, outside, fails } of history.rounds) {
      for (const change of outside) changeFromOutside(cloud, change);
      choices = edited(choices, edits);
      const next = await wanted('update', fails);
      const plan = await driver.plan(next);
      if (plan.empty) continue;
      cloud.deleted.length = 0;
      expect((await (await driver.apply(plan, next)).watch(() => {})).ok).toBe(!fails);

      const shown = plan.changes.filter(({ action }) => DESTRUCTIVE.includes(action));
      const key = (type: string, name: string) => `${type.split('/')[1]} ${name}`.toLowerCase();
      const keys = (changes) => changes.map(({ type, id }) => key(type, id));
      const deleted = cloud.deleted.map((id) => key(id.split('/providers/')[1], nameOf(id)));
      expect(keys(shown)).toEqual(expect.arrayContaining(deleted));
      const left = [...cloud.resources.keys()].map((id) => key(id.split('/providers/')[1], nameOf(id)));
      const removed = keys(shown.filter(({ action }) => action === 'remove'));
      if (!fails) expect(removed.filter((each) => left.includes(each))).toEqual([]);
      seen.deleted += deleted.length;
      for (const { action } of shown) seen[action]++;
    }
  });
  await fc.assert(property, { seed: 13, numRuns: 15, endOnFailure: true });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(10);
});
