// Each plan is carried out, and compared with what the engine's own events and IDs say that it did.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { build } from '../../../helpers/compile.js';
import { deploy } from '../../driver-contract.js';
import { ask, driverFor, heat } from '../support.js';

/** Each resource in a tree of stacks, by path. */
async function inventory(url: string, prefix = '') {
  const found = {};
  for (const resource of (await ask(`${url}/resources`)).resources) {
    const path = prefix + resource.resource_name;
    const link = (rel) => resource.links.find((each) => each.rel === rel)?.href;
    const { events } = await ask(`${link('self')}/events?resource_action=UPDATE`);
    found[path] = { id: resource.physical_resource_id, updates: events?.length ?? 0, isStack: !!link('nested') };
    if (link('nested')) Object.assign(found, await inventory(link('nested'), `${path}/`));
  }
  return found;
}

const COVERS = {
  add: ['add'],
  remove: ['remove', 'may-replace'],
  replace: ['replace', 'may-replace'],
  modify: ['modify', 'replace', 'may-replace'],
};

async function begin(engine, name: string) {
  const driver = await driverFor({ endpoint: engine.url });
  let before: object | undefined;
  return async (body, more = {}) => {
    const { document, files } = await build(heat(body));
    const mode = before ? 'update' : 'create';
    const request = {
      name,
      provider: 'heat',
      mode,
      bundle: { document, files },
      parameters: {},
      keep: [],
      secrets: [],
    };
    const { plan, outcome } = await deploy(driver, { ...request, tags: {}, rollback: false, ...more });
    const after = await inventory(`${engine.url}/stacks/${name}`);
    const done = {};
    for (const path of new Set([...Object.keys(before ?? {}), ...Object.keys(after)])) {
      const [old, now] = [before?.[path], after[path]];
      if (!old || !now || old.id !== now.id) done[path] = !old ? 'add' : now ? 'replace' : 'remove';
      else if (now.updates > old.updates && !now.isStack) done[path] = 'modify';
    }
    before = after;
    const planned = Object.fromEntries(
      plan.changes.map(({ stack, id, action }) => [stack ? `${stack}/${id}` : id, action]),
    );
    const hidden = Object.entries(done).filter(([path, action]) => !COVERS[action].includes(planned[path]));
    expect(hidden, JSON.stringify({ planned, document })).toEqual([]);
    return { plan, planned, done, outcome };
  };
}

const random = (t, name, salt) => t.resource(name, 'OS::Heat::RandomString', { salt });
const value = (t, name, held) => t.resource(name, 'OS::Heat::Value', { value: held });

export const planTests = (engine) =>
  describe('plans', () => {
    it("drops the preview's false alarms, and follows a replacement into children and back", async () => {
      const run = await begin(engine, 'chain');
      const child = heat((t) => {
        t.parameters.seed = {};
        t.outputs.made.value = t.ref(random(t, 'inner', t.ref('seed')));
        value(t, 'idle', 'x');
      }, 'child');
      const chain = (t) => {
        t.parameters({ salt: { default: 'a' }, label: { default: 'one' } });
        const source = random(t, 'source', t.ref('salt'));
        source.deletionPolicy = 'Retain';
        random(t, 'byId', t.ref(source));
        const stack = t.nest(child, { parameters: { seed: t.attr(source, 'value') } });
        value(t, 'last', t.stackOutput(stack, 'made'));
        value(t, 'label_text', t.str`is ${t.ref('label')}`);
      };
      await run(chain);
      const label = await run(chain, { parameters: { label: 'two' } });
      expect(label.plan.changes).toMatchObject([
        {
          id: 'label_text',
          action: 'modify',
          values: [{ path: 'properties.value', before: 'is one', after: 'is two' }],
        },
      ]);
      const salt = await run(chain, { parameters: { salt: 'b' }, keep: ['label'] });
      expect(salt.done).toEqual({ source: 'replace', byId: 'replace', 'child/inner': 'replace', last: 'modify' });
      expect(salt.planned).toEqual({ ...salt.done, child: 'modify', 'child/inner': 'may-replace' });
      expect(salt.plan.changes.slice(0, 2)).toMatchObject([
        { disposal: 'retain', values: [{ before: 'a', after: 'b', replaces: 'yes' }] },
        { disposal: 'delete', values: [{ unknown: true, causedBy: 'source' }] },
      ]);
    });

    it('shows the members of a group, and what a failed update left to replace', async () => {
      const run = await begin(engine, 'group');
      const group = (count, fail) => (t) => {
        const pool = t.resource('pool', 'OS::Heat::ResourceGroup', {
          count,
          resourceDef: { type: 'OS::Heat::RandomString' },
        });
        const check = t.resource('check', 'OS::Heat::TestResource', {
          fail,
          value: 'v',
        });
        t.dependsOn(check, pool);
      };
      expect((await run(group(2, true))).outcome.ok).toBe(false);
      expect((await run(group(1, false))).planned).toEqual({ pool: 'modify', 'pool/1': 'remove', check: 'replace' });
    });

    it('adds again the members of a chain or a group that is replaced', async () => {
      const run = await begin(engine, 'members');
      const both = (version) => (t) => {
        const resources = Array(version + 1).fill('OS::Heat::RandomString');
        t.resource('steps', 'OS::Heat::ResourceChain', { resources, resourceProperties: { salt: `s${version}` } });
        const resourceDef = { type: 'OS::Heat::RandomString' };
        t.resource('pool', 'OS::Heat::ResourceGroup', { count: 3 - version, resourceDef, indexVar: `%i${version}%` });
        const inner = {
          type: 'OS::Heat::ResourceChain',
          properties: { resources: [resourceDef.type], concurrent: version > 1 },
        };
        t.resource('outer', 'OS::Heat::ResourceGroup', { count: 1, resourceDef: inner });
        if (version === 1) t.resource('retyped', 'OS::Heat::ResourceGroup', { count: 1, resourceDef });
        else t.resource('retyped', 'OS::Heat::ResourceChain', { resources });
      };
      await run(both(1));
      const { planned, done } = await run(both(2));
      expect(done).toMatchObject({ steps: 'replace', 'steps/0': 'replace', 'steps/2': 'add', 'pool/1': 'remove' });
      expect(planned).toEqual({ ...done, outer: 'modify', 'outer/0': 'may-replace', 'outer/0/0': 'may-replace' });
    });

    it('plans a new child that has a child, on which the preview crashes', async () => {
      const run = await begin(engine, 'deeper');
      await run((t) => void random(t, 'old', 'a'));
      const inner = heat((t) => void value(t, 'leaf', 1), 'inner');
      const { plan, planned, done } = await run((t) => {
        random(t, 'old', 'b');
        t.nest(heat((middle) => void middle.nest(inner), 'outer'));
      });
      expect(planned).toEqual({ old: 'replace', outer: 'add', 'outer/inner': 'add', 'outer/inner/leaf': 'add' });
      expect([done, plan.notes]).toEqual([planned, [expect.stringContaining('could not preview')]]);
    });

    it('never shows less than happens, along a seeded chain of random updates', async () => {
      const row = fc.record({ kind: fc.nat(3), reads: fc.nat(5), from: fc.nat(9), text: fc.nat(1), when: fc.nat(5) });
      const steps = Number(process.env.HEAT_STEPS ?? 3);
      const options = { seed: Number(process.env.HEAT_SEED ?? 7), unbiased: true };
      const rows = fc.sample(row, { ...options, numRuns: 9 });
      const edits = fc.sample(fc.tuple(fc.nat(8), row, fc.nat(2), fc.boolean()), { ...options, numRuns: steps });
      /** Three rows make a stack. A row of kind 3 nests the next three. */
      const level = (depth) => (t) => {
        t.parameters.p = { default: 'none', stackUnique: true };
        t.conditions.isOn = t.fn.not(t.fn.equals(t.ref('p'), 'p0'));
        const made = [];
        for (const [index, { kind, reads, from, text, when }] of rows.slice(depth * 3, depth * 3 + 3).entries()) {
          const [name, other] = [`r${index}`, made[from % made.length]];
          const input =
            reads > 2 && other
              ? reads > 3
                ? t.attr(other, 'value')
                : t.ref(other)
              : reads > 0
                ? t.str`${t.ref('p')}${text || ''}`
                : `text${text}`;
          const node =
            (kind === 3 || index === 1) && depth < 2 && index < 2
              ? t.nest(heat(level(depth + 1), 'level'), name, { overwriteName: true, parameters: { p: input } })
              : (kind % 2 ? value : random)(t, name, input);
          if (when === 0) node.condition = 'isOn';
          else made.push(name);
        }
        t.outputs.value.value = made.length > 0 ? t.attr(made.at(-1), 'value') : 'nothing';
      };
      const run = await begin(engine, 'random');
      await run(level(0));
      let happened = 0;
      for (const [index, edit, p, isEdited] of edits) {
        if (isEdited) rows[index] = edit;
        const { done, outcome } = await run(level(0), { parameters: { p: `p${p}` } });
        expect(outcome).toMatchObject({ ok: true });
        happened += Object.keys(done).length;
      }
      expect(happened).toBeGreaterThan(steps);
    }, 1_800_000);
  });
