// These run on the real Terraform where it is installed, and everywhere on its recorded replies.
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { templateFile } from '../../../helpers/project.js';
import { allText, failure, lines } from '../../../stacks/support.js';
import { terraform } from '../support.js';
import { setUpLab, startBackend, stayOffline } from './support.js';

const SECRET = 'tulip-7741';
const run = (command, when?) => ({ 'local-exec': { command, when } });
const box = (more = (_t) => {}) =>
  terraform((t) => {
    t.parameters.size = { default: 'small' };
    t.resource('box', 'terraform_data', { input: t.ref('size'), triggers_replace: t.ref('size') });
    t.outputs.size.value = t.attr('box', 'output');
    more(t);
  });
const remote = (t) => t.terraform.backend({ http: {} });
const sized = (size) => ({ parameters: { size } });

const TREE = {
  'state/app/notes.txt': 'mine',
  'sparkleformation/main.ts': templateFile(
    `t.parameters.size = { default: 'small' };
t.nest('store');`,
    "{ provider: 'terraform' }",
  ),
  'sparkleformation/store.ts': templateFile(
    `t.parameters.size = {};
const disks = t.resource('disks', 'terraform_data', { forEach: ['a.b'] });
disks.properties.triggers_replace = t.ref('size');
t.outputs.seen.value = t.ref('size');`,
    "{ provider: 'terraform' }",
  ),
};

/** The replacement of a resource in a module. Gives its plan. */
export async function replaceInTree(binary: string, settings = {}) {
  stayOffline();
  const { stacks, ...rest } = await setUpLab(binary, undefined, settings, TREE);
  await stacks.create('app', { file: 'main' });
  return { ...rest, stacks, update: () => stacks.update('app', { file: 'main', ...sized('large') }) };
}

/** `binaryFor` takes the name of a scenario's recording. */
export function scenarios(binaryFor: (recording: string) => string) {
  it('shows a module as a nested path, with the line that wrote each value', async () => {
    const { stacks, update, told, folder } = await replaceInTree(binaryFor('tree'));
    const { plan } = await update();
    const value = { path: 'properties.triggers_replace', before: 'small', after: 'large', replaces: 'yes' };
    const place = { file: 'sparkleformation/store.ts', line: 5 };
    expect(plan.changes).toMatchObject([
      { stack: 'store', id: 'disks["a.b"]', action: 'replace', ...place, values: [{ ...value, ...place }] },
    ]);
    expect(plan.outputs).toEqual([{ stack: 'store', name: 'seen', action: 'modify', before: 'small', after: 'large' }]);
    expect(told.events.slice(-4).map(({ stack, status }) => `${stack} ${status}`)).toEqual([
      'store DELETE_COMPLETE',
      'store CREATE_IN_PROGRESS',
      'store CREATE_COMPLETE',
      ' UPDATE_COMPLETE',
    ]);
    expect(await stacks.describe('app')).toMatchObject({
      ...sized('large'),
      nestedOutputs: { store: { seen: 'large' } },
      resources: [{ stack: 'store', id: 'disks["a.b"]' }],
    });
    expect(await stacks.plan('app', { file: 'main' })).toMatchObject({ empty: true });
    expect(await stacks.drift('app')).toMatchObject({ drifted: false });
    expect(statSync(join(folder, 'state/terraform.tfstate.d/app/terraform.tfstate')).mode & 0o777).toBe(0o600);
    expect(lines((await stacks.destroy('app')).plan)).toEqual(['remove store/disks["a.b"]']);
    expect(await stacks.list()).toEqual([]);
    expect(readFileSync(join(folder, 'state/app/notes.txt'), 'utf8')).toBe('mine');
  });

  it('keeps a secret, passes it on, and neither shows nor writes it', async () => {
    stayOffline();
    const { stacks, folder, told } = await setUpLab(binaryFor('secrets'));
    const file = box((t) => {
      t.parameters.token = { noEcho: true, default: `${SECRET}-default` };
      const vault = t.resource('vault', 'terraform_data', {
        input: [t.fn.base64encode(t.ref('token')), t.ref('size')],
      });
      t.outputs.token.value = t.ref('token');
      t.outputs.copied.value = t.attr(vault, 'output');
    });
    const results = [await stacks.create('app', { file, parameters: { token: SECRET } })];
    results.push(await stacks.plan('app', { file, ...sized('large'), planName: 'next' }));
    const written = allText(join(folder, '.sfn-state'));
    results.push(await stacks.realize('app'), await stacks.describe('app'), await stacks.export('app'));
    expect(results[2].outputs).toEqual({ size: 'large', token: '****', copied: ['****', 'large'] });
    const reader = terraform((t) => {
      t.parameters.token = { noEcho: true };
      t.outputs.length.value = t.fn.nonsensitive(t.fn.length(t.ref('token')));
    });
    results.push(await stacks.create('next', { file: reader, applyStack: ['app'] }));
    expect(results.at(-1).outputs).toEqual({ length: SECRET.length });
    expect(JSON.stringify([results, told]) + written).not.toMatch(new RegExp(`${SECRET}|${btoa(SECRET)}`));
  });

  it('masks what is computed from the output of a terraform_data, which Terraform does not mark', async () => {
    stayOffline();
    const { stacks, told } = await setUpLab(binaryFor('computed'));
    const reading = (isRead: boolean) =>
      terraform((t) => {
        t.parameters.token = { noEcho: true };
        const vault = t.resource('vault', 'terraform_data', { input: t.ref('token') });
        t.locals.encoded = t.fn.base64encode(t.attr(vault, 'output'));
        t.resource('reader', 'terraform_data', { triggers_replace: isRead ? t.ref('encoded') : 'nothing' });
        t.outputs.encoded.value = isRead ? t.ref('encoded') : 'nothing';
        t.outputs.plain.value = t.fn.upper('plain');
      });
    const created = await stacks.create('app', { file: reading(true), parameters: { token: SECRET } });
    expect(created.outputs).toEqual({ encoded: '****', plain: 'PLAIN' });
    const dropped = await stacks.update('app', { file: reading(false) });
    expect(dropped.plan.changes).toMatchObject([{ id: 'reader', values: [{ before: '****' }] }]);
    expect(dropped.outputs.encoded).toBe('nothing');
    const again = await stacks.plan('app', { file: reading(true) });
    expect(again.outputs).toMatchObject([{ name: 'encoded', after: '****' }]);
    expect(JSON.stringify([created, dropped, again, told])).not.toContain(btoa(SECRET));
  });

  it('keeps what a failed apply or removal has left, and goes on from there', async () => {
    const hold = stayOffline();
    const { stacks, folder, open } = await setUpLab(binaryFor('failure'));
    const broken = box((t) => t.resource('job', 'terraform_data', { dependsOn: ['box'], provisioner: run('exit 3') }));
    expect(await failure(stacks.create('app', { file: broken, ...sized('huge') }))).toMatch(
      /CREATE_FAILED\): app\/job failed: .*exit status 3.*nothing is rolled back/s,
    );
    // The state alone says that it failed.
    rmSync(join(folder, '.sfn-state'), { recursive: true });
    const later = await open();
    const resources = [
      { id: 'box', status: 'READY' },
      { id: 'job', status: 'TAINTED' },
    ];
    expect(await later.describe('app')).toMatchObject({ status: 'CREATE_FAILED', ...sized('huge'), resources });
    const stubborn = box((t) =>
      t.resource('job', 'terraform_data', { provisioner: run('test -f "$HOLD.off"', 'destroy') }),
    );
    expect(lines((await later.update('app', { file: stubborn })).plan)).toEqual(['replace job']);
    expect(await failure(later.destroy('app'))).toContain('app/job failed');
    expect(await later.describe('app')).toMatchObject({ status: 'DELETE_FAILED', ...sized('huge') });
    writeFileSync(`${hold}.off`, '');
    expect(await later.destroy('app')).toMatchObject({ outcome: 'destroyed' });
  });

  it('knows from the state alone that an update failed after a good deployment', async () => {
    stayOffline();
    const { stacks, folder, open } = await setUpLab(binaryFor('failed-update'));
    await stacks.create('app', { file: box() });
    const broken = box((t) => t.resource('job', 'terraform_data', { provisioner: run('exit 3') }));
    expect(await failure(stacks.update('app', { file: broken }))).toContain('UPDATE_FAILED');
    rmSync(join(folder, '.sfn-state'), { recursive: true });
    expect(await (await open()).describe('app')).toMatchObject({ status: 'UPDATE_FAILED', state: 'failed' });
  });

  it('still masks an old secret that a failed update has left in an output', async () => {
    stayOffline();
    const { stacks } = await setUpLab(binaryFor('rotation'));
    const file = terraform((t) => {
      t.parameters = { token: { noEcho: true }, code: { default: '0' } };
      const settings = { triggers_replace: t.ref('code'), provisioner: run(t.str`exit ${t.ref('code')}`) };
      const vault = t.resource('vault', 'terraform_data', { input: t.ref('token'), ...settings });
      t.outputs.copied.value = t.attr(vault, 'output');
    });
    await stacks.create('app', { file, parameters: { token: SECRET } });
    await failure(stacks.update('app', { parameters: { token: 'daisy-8852', code: '3' } }));
    expect((await stacks.describe('app')).outputs).toEqual({ copied: '****' });
    expect(JSON.stringify(await stacks.plan('app', { parameters: { code: '0' } }))).not.toContain(SECRET);
  });

  it('lets an apply finish when it is interrupted, and finds its result later', async () => {
    const hold = stayOffline();
    const { open, folder } = await setUpLab(binaryFor('interrupted'));
    writeFileSync(hold, '');
    const file = box((t) => t.resources.box.provisioner(run('while [ -f "$HOLD" ]; do sleep 0.02; done')));
    const stop = new AbortController();
    const stacks = await open({ signal: stop.signal, onEvent: () => stop.abort() });
    expect(await failure(stacks.create('app', { file }))).toContain('its operation goes on');
    rmSync(hold);
    await expect.poll(() => isApplying(), { timeout: 30_000 }).toBe(false);
    const later = await open();
    expect((await later.events('app')).at(-1)).toMatchObject({ id: 'app', status: 'CREATE_COMPLETE' });
    expect(await later.describe('app')).toMatchObject({ state: 'ready', outputs: { size: 'small' } });

    function isApplying() {
      const { data } = JSON.parse(readFileSync(join(folder, '.sfn-state/work/lab/stacks/app/run.json'), 'utf8'));
      try {
        return process.kill(data.pid, 0);
      } catch {
        return false;
      }
    }
  });

  it('refuses a saved plan that has gone stale or was altered', async () => {
    stayOffline();
    const { stacks, folder } = await setUpLab(binaryFor('stale'));
    await stacks.create('app', { file: box() });
    await stacks.plan('app', { ...sized('large'), planName: 'next' });
    const plans = join(folder, '.sfn-state/work/lab/stacks/app/plans');
    writeFileSync(join(plans, readdirSync(plans)[0], 'tfplan'), 'another plan');
    expect(await failure(stacks.realize('app'))).toContain('is gone or altered');
    await stacks.update('app', sized('huge'));
    expect(await failure(stacks.realize('app'))).toContain('has changed since this plan was made');
    expect((await stacks.describe('app')).outputs).toEqual({ size: 'huge' });
  });

  it('finds a stack and its values from a fresh checkout, and waits for a lock', async () => {
    stayOffline();
    const [backend, binary] = [await startBackend(), binaryFor('remote')];
    const checkout = async () => (await setUpLab(binary, {})).stacks;
    await (await checkout()).create('app', { file: box(remote), ...sized('huge') });
    const stacks = await checkout();
    expect(await failure(stacks.describe('app'))).toContain("nothing says where Terraform's state is kept");
    expect(await stacks.plan('app', { file: box(remote) })).toMatchObject({ action: 'update', empty: true });
    expect(await failure(stacks.create('other', { file: box(remote) }))).toContain("holds the stack 'app' already");
    backend.lock = JSON.stringify({ ID: 'lock-7' });
    expect(await failure(stacks.update('app', sized('large')))).toMatch(/the state is locked.*force-unlock lock-7/s);
    backend.lock = undefined;
    expect(await stacks.list()).toMatchObject([{ name: 'app', status: 'CREATE_COMPLETE' }]);
    await stacks.destroy('app');
    expect(await stacks.list()).toEqual([]);
  });

  it('rescues a state that the backend would not take, and plans nothing until it is pushed', async () => {
    stayOffline();
    const backend = await startBackend();
    const { stacks, folder } = await setUpLab(binaryFor('unsaved'), {});
    backend.isReadOnly = true;
    expect(await failure(stacks.create('app', { file: box(remote) }))).toMatch(/could not save the state.*state push/s);
    const rescued = join(folder, 'lab.app.errored.tfstate');
    expect(existsSync(rescued) && readFileSync(rescued, 'utf8')).toContain('"name": "box"');
    expect(await failure(stacks.create('app', { file: box(remote) }))).toContain('is out of date');
  });
}
