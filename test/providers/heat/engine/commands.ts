import { describe, expect, it } from 'vitest';
import { templateFile } from '../../../helpers/project.js';
import { allText, failure, setUp } from '../../../stacks/support.js';
import { heat } from '../support.js';

const file = (body: string) => templateFile(body, "{ provider: 'heat' }");

export const commandTests = (engine) =>
  describe('the stack commands', () => {
    const begin = (settings = {}, files = {}) => {
      const locations = { lab: { provider: 'heat', auth_type: 'none', endpoint: engine.url } };
      return setUp({ location: 'lab', locations, validate: true, ...settings }, files, { pollMilliseconds: 100 });
    };

    it('deploys stacks that feed each other, sees a changed file, and destroys them', async () => {
      const listed = { stacks: { base: {}, app: { apply_stack: ['base'] } } };
      const files = (script) => ({
        'sparkleformation/base.ts': file("t.outputs.zones.value = ['a', 'b'];"),
        'sparkleformation/app.ts': file(`t.parameters.zones.type = 'CommaDelimitedList';
          t.outputs.text.value = t.str\`\${t.fn.listJoin('+', t.ref('zones'))} \${t.attr('script', 'value')}\`;
          t.resource('script', 'OS::Heat::Value', { value: t.fn.getFile('boot.sh') });`),
        'sparkleformation/boot.sh': script,
      });
      const { stacks } = await begin(listed, files('one'));
      await stacks.deploy();
      expect((await stacks.describe('app')).outputs).toEqual({ text: 'a+b one' });
      expect(await stacks.diff('app', { file: 'app' })).toEqual([]);
      expect((await stacks.plan('app', { file: 'app' })).empty).toBe(true);
      expect((await stacks.export('app')).files['boot.sh']).toBe('one');
      const next = (await begin(listed, files('two'))).stacks;
      expect((await next.plan('app', { file: 'app' })).changes).toMatchObject([{ id: 'script', action: 'modify' }]);
      await stacks.destroyAll();
      expect((await stacks.list()).map(({ name }) => name)).not.toContain('app');
    });

    it('creates, keeps and changes a json parameter that is not a map', async () => {
      const { stacks } = await begin();
      const file = heat((t) => {
        t.parameters({
          ports: { type: 'json', default: [80, 443] },
          rules: { type: 'json' },
          size: { type: 'json', default: 3 },
        });
        t.outputs.all.value = [t.ref('ports'), t.ref('rules'), t.ref('size')];
      });
      await stacks.create('lists', { file, parameters: { rules: '["a,b", {"c": 1}]' } });
      expect((await stacks.plan('lists', { file })).empty).toBe(true);
      await stacks.update('lists', { file, parameters: { ports: ['80', '443'] } });
      expect((await stacks.describe('lists')).outputs).toEqual({ all: [['80', '443'], ['a,b', { c: 1 }], 3] });
    });

    it('fails on an output that cannot be evaluated, until it is mended', async () => {
      const { stacks } = await begin();
      const taking = (index) =>
        heat((t) => {
          t.outputs.item.value = t.fn.strSplit(',', 'a,b', index);
        });
      const wanted = /the output item cannot be evaluated: Incorrect index/;
      expect(await failure(stacks.create('outputs', { file: taking(5) }))).toMatch(wanted);
      expect(await stacks.describe('outputs')).toMatchObject({
        state: 'failed',
        reason: expect.stringMatching(wanted),
      });
      expect(await failure(stacks.update('outputs', { file: taking(5) }))).toMatch(wanted);
      expect((await stacks.update('outputs', { file: taking(1) })).outputs).toEqual({ item: 'b' });
    });

    it('shows who gains access', async () => {
      const { stacks } = await begin();
      const guarded = heat((t) => {
        t.parameters.from.default = '10.0.0.0/8';
        const rules = [{ protocol: 'tcp', portRangeMin: 22, portRangeMax: 22, remoteIpPrefix: t.ref('from') }];
        t.dynamic('security_group', 'ssh', { rules });
      });
      const { access } = await stacks.plan('guarded', { file: guarded });
      expect(access).toMatchObject([{ action: 'grant', summary: '10.0.0.0/8 may reach tcp 22 on ssh_security_group' }]);
    });

    it('keeps secrets out of plans, saved plans, outputs and exports, and keeps an old default', async () => {
      const { stacks, folder, open, told } = await begin();
      const secretive = (size, more = {}) =>
        heat((t) => {
          t.parameters({ token: { noEcho: true, ...more }, size: { default: size } });
          t.outputs.branch.value = t.fn.if(t.fn.equals(t.ref('size'), 'large'), 'plain', t.ref('token'));
          t.outputs.isSet.value = t.fn.if(t.fn.equals(t.ref('token'), ''), 'no', 'yes');
          t.outputs.leak.value = t.attr(
            t.resource('held', 'OS::Heat::Value', { value: t.str`is ${t.ref('token')}` }),
            'value',
          );
        });
      const plan = await stacks.plan('secrets', {
        file: secretive('small'),
        parameters: { token: 'tulip-1' },
        planName: 'p',
      });
      const saved = allText(folder);
      await stacks.realize('secrets', { parameters: { token: 'tulip-1' } });
      const updated = await stacks.update('secrets', {
        file: secretive('large', { default: 'tulip-3' }),
        parameters: { token: 'tulip-2' },
      });
      expect(updated.plan.changes).toMatchObject([{ id: 'held', action: 'modify' }]);
      const later = await open();
      const [described, exported] = [await later.describe('secrets'), await later.export('secrets')];
      expect(described).toMatchObject({
        outputs: { leak: '****', branch: '****', isSet: 'yes' },
        parameters: { size: 'small', token: '****' },
      });
      expect(JSON.stringify([plan, saved, updated, described, exported, told])).not.toContain('tulip');
    });

    it('masks a secret on each way that it takes through a plan', async () => {
      const { stacks } = await begin();
      const hold = (t, name: string, value) => t.resource(name, 'OS::Heat::Value', { value });
      const version = (n: number) => {
        const secret = `tulip-${n}`;
        const child = heat((t) => {
          t.parameters({ given: { noEcho: true }, plain: {}, own: { noEcho: true, default: secret } });
          for (const name of ['given', 'plain']) hold(t, `from_${name}`, t.ref(name));
          t.outputs.own.value = t.ref('own');
        }, 'child');
        return heat((t) => {
          t.parameters.token = { noEcho: true, default: secret };
          t.parameters.map = { type: 'json', noEcho: true, default: { key: secret } };
          t.parameters.list = { type: 'CommaDelimitedList', noEcho: true, default: `a,${secret}` };
          const inner = t.nest(child, { parameters: { given: secret, plain: t.ref('token') } });
          hold(t, 'output', t.stackOutput(inner, 'own'));
          hold(t, 'member', { get_param: ['map', 'key'] });
          hold(t, 'joined', t.fn.listJoin('+', t.ref('list')));
          hold(t, 'chosen', t.fn.if(t.fn.equals(t.ref('token'), ''), 'none', t.ref('token')));
          hold(t, 'dropped', n === 1 ? { deep: [t.ref('token')] } : 'nothing');
          const member = { type: 'OS::Heat::Value', properties: { value: t.ref('token') } };
          t.resource('group', 'OS::Heat::ResourceGroup', { count: 1, resource_def: member });
        });
      };
      await stacks.create('ways', { file: version(1) });
      const parameters = { token: 'tulip-3', map: { key: 'tulip-3' }, list: 'a,tulip-3' };
      const plan = await stacks.plan('ways', { file: version(2), parameters });
      expect(plan.changes.filter(({ values }) => JSON.stringify(values).includes('****'))).toHaveLength(9);
      expect(JSON.stringify(plan)).not.toContain('tulip');
    });

    it("masks a secret default in a plan's values, in a child too", async () => {
      const { stacks } = await begin();
      const version = (n: number) =>
        heat((t) => {
          const holding = (each, name: string) => {
            each.parameters[name] = { noEcho: true, default: `tulip-${name}-${n}` };
            each.resource('held', 'OS::Heat::Value', { value: each.str`${n} ${each.ref(name)}` });
          };
          holding(t, 'outer');
          t.nest(heat((child) => holding(child, 'inner'), 'child'));
        });
      await stacks.create('defaults', { file: version(1) });
      const plan = await stacks.plan('defaults', { file: version(2) });
      const values = [{ before: '1 ****', after: '2 ****' }];
      expect(plan.changes.filter(({ id }) => id === 'held')).toMatchObject([{ values }, { values }]);
      expect(JSON.stringify(plan)).not.toContain('tulip');
    });
  });
