import fc from 'fast-check';
import { expect, it } from 'vitest';
import { childrenOf, chooser, DESTRUCTIVE, edited, histories, rootValue } from '../../random-trees.js';
import { google } from '../support.js';
import { setUp } from './support.js';

const bodyOf =
  (choices: number[], stack: string, fails = false) =>
  (t) => {
    const pick = chooser(choices, stack);
    t.parameters.input = { default: 'v0' };
    const server = t.resource(`${stack}-server`, 'sqladmin.v1beta4.instance', {
      name: `${stack}-${pick(4, ['x', 'x', 'y'])}`,
      mark: pick(10, ['v0', 'v1']),
    });
    for (const slot of [0, 2]) {
      const own = `${stack}${slot}`;
      const value = pick(slot, ['fixed', t.ref('input'), t.attr(server, 'name'), t.attr(server, 'mark')]);
      const [type, properties] = pick<[string?, object?]>(slot + 1, [
        ['storage.v1.bucket', { name: t.str`${own}-${value}` }],
        ['storage.v1.bucket', { labels: { value } }],
        ['compute.v1.disk', { zone: value }],
        ['sqladmin.v1beta4.database', { instance: t.attr(server, 'name') }],
        ['sqladmin.v1beta4.database', { instance: `${stack}-x` }],
        [],
      ]);
      if (type) t.resource(own, type, properties);
    }
    let sibling: unknown;
    for (const [index, name] of childrenOf(stack).entries()) {
      if (pick(6 + index, [false, false, false, true])) continue;
      const fromSibling = sibling ? t.stackOutput(sibling, 'result') : 'v1';
      const input = pick(8 + index, [t.ref('input'), t.attr(server, 'mark'), t.attr(server, 'name'), fromSibling]);
      sibling = t.nest(google(bodyOf(choices, name), name), undefined, { parameters: { input } });
    }
    t.outputs.result.value = pick(5, ['v0', 'v1', t.attr(server, 'name'), t.ref('input')]);
    if (fails) t.resource('broken', 'pubsub.v1.topic', { fail: 'No room' });
  };

/** Someone edits a child's file with gcloud, and deploys it or leaves it as a preview. */
function changeFromOutside(service, [kind, pick]: [number, number]) {
  const state = service.need('app');
  if (state.previewed) return;
  const { config, imports } = state.manifests.get(state.shown.manifest.split('/').at(-1));
  const templates = imports.filter(({ name }) => name.endsWith('.jinja'));
  const target = templates[pick % templates.length];
  const [from, to] = [
    [/-[xy]\b/g, '-theirs'],
    ['resources:\n', `resources:\n  - { name: added${pick}-${state.manifests.size}, type: storage.v1.bucket }\n`],
    [/mark: v\d/, 'mark: theirs'],
  ][kind % 3];
  const files = imports.map((each) => (each === target ? { ...each, content: each.content.replace(from, to) } : each));
  const body = { name: 'app', fingerprint: state.shown.fingerprint, target: { config, imports: files } };
  const operation = service.update('app', body, { preview: String(kind === 3) });
  service.finish();
  expect(operation.error).toBeUndefined();
}

it('shows every resource that Google then replaces or deletes', async () => {
  const { server, service, driver, request, run } = await setUp();
  server.pageSize = 500;
  server.interfere = () => void service.finish();
  const seen = { deleted: 0, remove: 0, replace: 0, 'may-replace': 0 };
  const property = fc.asyncProperty(histories, async (history) => {
    for (const state of [service.deployments, service.real]) state.clear();
    service.operations.length = 0;
    let { choices } = history;
    const values = () => ({ parameters: { input: rootValue(choices) } });
    expect((await run('create', bodyOf(choices, 'r'), values())).outcome.ok).toBe(true);
    for (const { edits, outside, fails } of history.rounds) {
      for (const change of outside) changeFromOutside(service, change);
      choices = edited(choices, edits);
      const next = await request('update', bodyOf(choices, 'r', fails), values());
      const plan = await driver.plan(next);
      if (plan.empty) continue;
      service.deleted.length = 0;
      expect((await (await driver.apply(plan, next)).watch(() => {})).ok).toBe(!fails);
      const shown = plan.changes.filter(({ action }) => DESTRUCTIVE.includes(action));
      expect(shown.map(({ id }) => id)).toEqual(expect.arrayContaining(service.deleted));
      seen.deleted += service.deleted.length;
      for (const { action } of shown) seen[action]++;
    }
  });
  await fc.assert(property, { seed: 13, numRuns: 10, endOnFailure: true });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(1);
});
