import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { entry, sfn, spawnSfn, templateFile } from '../../../helpers/project.js';
import { failure, lines } from '../../../stacks/support.js';
import { terraform } from '../support.js';
import { scenarios } from './scenarios.js';
import { describeWithTerraform, recording, setUpLab, stayOffline } from './support.js';

const main = (body: string) => ({ 'sparkleformation/main.ts': templateFile(body, "{ provider: 'terraform' }") });
async function lab(files = {}, more = {}) {
  const hold = stayOffline();
  return { hold, ...(await setUpLab('terraform', undefined, more, files)) };
}

describeWithTerraform(() => {
  scenarios(recording);

  it('is not stopped by Ctrl-C at the terminal, which signals the whole process group', async () => {
    const command = 'touch "$HOLD.seen"; while [ -f "$HOLD" ]; do sleep 0.02; done';
    const { folder, hold, stacks } = await lab(
      main(`t.resource('slow', 'terraform_data', { provisioner: { 'local-exec': { command: '${command}' } } });`),
    );
    writeFileSync(hold, '');
    const child = spawn(process.execPath, [entry, 'create', 'app', '-f', 'main', '-y'], {
      cwd: folder,
      detached: true,
      stdio: 'ignore',
    });
    await expect.poll(() => existsSync(`${hold}.seen`), { timeout: 60_000 }).toBe(true);
    process.kill(-child.pid, 'SIGINT');
    expect((await once(child, 'exit'))[0]).toBe(1);
    expect(await failure(stacks.update('app', { file: 'main' }))).toContain('is CREATE_IN_PROGRESS');
    // Another checkout of the same state meets Terraform's own lock.
    const { stacks: elsewhere } = await setUpLab('terraform', { state_directory: join(folder, 'state') });
    const file = terraform(() => {});
    expect(await failure(elsewhere.plan('app', { file }))).toMatch(/the state is locked by .+, since .*force-unlock/s);
    rmSync(hold);
    expect(await spawnSfn(folder, ['events', 'app', '--poll'])).toMatchObject({ status: 0 });
    expect(await stacks.describe('app')).toMatchObject({
      state: 'ready',
      resources: [{ id: 'slow', status: 'READY' }],
    });
  });

  it('protects the data of a resource that leaves the template together with its prevent_destroy', async () => {
    const { stacks } = await lab({}, { protect_data: true });
    const guarded = terraform((t) => t.resource('box', 'terraform_data', { lifecycle: { preventDestroy: true } }));
    await stacks.create('app', { file: guarded });
    expect(await failure(stacks.update('app', { file: terraform(() => {}) }))).toMatch(/box.*--allow-data-loss/s);
  });

  it.each([
    ['an unknown argument', '{ inptu: 1 }'],
    [
      'a failed condition',
      "{ count: 1, lifecycle: { precondition: { condition: t.fn.expr('count.index > 0'), errorMessage: 'No.' } } }",
    ],
  ])('gives the line of a resource that Terraform refuses for %s', async (_, body) => {
    const child = templateFile(`t.resource('box', 'terraform_data', ${body});`, "{ provider: 'terraform' }");
    const { stacks } = await lab({ ...main("t.nest('child');"), 'sparkleformation/child.ts': child });
    expect(await failure(stacks.plan('app', { file: 'main' }))).toMatch(/child\.ts:\d+ +in .*terraform_data\.box/);
  });

  it('makes instances of any list, map or set', async () => {
    const { stacks } = await lab();
    const file = terraform((t) => {
      t.parameters.loose = { type: 'any', default: ['p'] };
      t.locals({ names: ['a', 'b'], again: t.ref('names') });
      const seed = t.resource('seed', 'terraform_data');
      const values = {
        local: t.ref('again'),
        joined: t.fn.concat(t.ref('names'), ['a']),
        numbers: t.fn.range(2),
        written: t.fn.expr('[for name in local.names : upper(name)]'),
        loose: t.ref('loose'),
        objects: t.fn.jsondecode('{ "o": { "size": 1 } }'),
        pending: t.fn.if(true, { key: t.ref(seed) }, {}),
        set: t.fn.try(t.fn.toset(['s'])),
      };
      for (const [name, forEach] of Object.entries(values))
        t.resource(name, 'terraform_data', { forEach, input: t.fn.each.value });
    });
    const { changes } = await stacks.plan('app', { file });
    expect(changes.map(({ id }) => id.replaceAll('"', '')).join(' ')).toBe(
      'joined[a] joined[b] local[a] local[b] loose[p] numbers[0] numbers[1] objects[o] pending[key] seed set[s] written[A] written[B]',
    );
  });

  it('ships files for templatefile and file, and keeps them with the state', async () => {
    const { stacks, folder, open } = await lab({
      ...main(
        "t.parameters.who = {}; t.outputs.text.value = t.fn.templatefile(t.asset('hello.tftpl'), { who: t.ref('who') }); t.locals.more = [t.fn.file(t.asset('b.cloud-init')), t.fn.filemd5(t.asset('b.cloud-init'))];",
      ),
      'sparkleformation/hello.tftpl': 'hello ${who}',
      'sparkleformation/b.cloud-init': 'more',
    });
    expect(await sfn(folder, ['validate', 'main', '--remote'])).toMatchObject({ status: 0 });
    expect((await stacks.create('app', { file: 'main', parameters: { who: 'you' } })).outputs).toEqual({
      text: 'hello you',
    });
    rmSync(join(folder, '.sfn-state'), { recursive: true });
    const { outputs, plan } = await (await open()).update('app', { parameters: { who: 'all' } });
    expect(outputs).toEqual({ text: 'hello all' });
    expect(plan.outputs).toMatchObject([{ name: 'text', action: 'modify', before: 'hello you', after: 'hello all' }]);
  });

  it('adopts, moves and forgets resources', async () => {
    const { stacks } = await lab();
    const deploy = async (verb, body) => (await stacks[verb]('app', { file: terraform(body) })).plan;
    expect(lines(await deploy('create', (t) => t.adopt(t.resource('old', 'terraform_data'), 'real-1')))).toEqual([
      'import old',
    ]);
    const moved = await deploy('update', (t) => {
      t.resource('new', 'terraform_data');
      t.moved = { from: 'terraform_data.old', to: 'terraform_data.new' };
    });
    expect(lines(moved)).toEqual(['modify new']);
    expect((await stacks.describe('app')).resources).toMatchObject([{ id: 'new', physicalId: 'real-1' }]);
    const forgotten = await deploy('update', (t) =>
      t.removed({ from: 'terraform_data.new', lifecycle: { destroy: false } }),
    );
    expect(forgotten.retained).toEqual(['new']);
  });

  it('hands over values of every type, whatever the environment says', async () => {
    const { stacks } = await lab();
    vi.stubEnv('TF_VAR_plain', 'from the shell');
    vi.stubEnv('TF_CLI_ARGS_plan', '-destroy');
    const file = terraform((t) => {
      t.parameters = {
        plain: { default: 'x' },
        none: { default: null },
        map: { type: 'Object', noEcho: true },
        pass: { ephemeral: true },
      };
      t.outputs.seen.value = [t.ref('plain'), t.fn.nonsensitive(t.ref('map'))];
      t.resource('check', 'terraform_data', {
        provisioner: { 'local-exec': { command: t.str`test ${t.ref('pass')} = once` } },
      });
    });
    const map = { '${a}': ['%{b}', 1, '"\n'] };
    await stacks.plan('app', { file, parameters: { map, pass: 'once' }, planName: 'first' });
    await stacks.realize('app');
    expect(await stacks.plan('app', { parameters: { pass: 'once' } })).toMatchObject({ empty: true });
    const { outputs } = await stacks.update('app', { parameters: { plain: '${y}', pass: 'once' } });
    expect(outputs.seen[0]).toBe('${y}');
    expect(Object.keys(outputs.seen[1])).toEqual(['${a}']);
    vi.stubEnv('TF_VAR_pass', 'once');
    await stacks.destroy('app');
  });

  it('refuses to leave a state behind, and takes it up once it is copied', async () => {
    const { stacks } = await lab();
    const file = (backend?) =>
      terraform((t) => void [t.resource('box', 'terraform_data'), backend && t.terraform({ backend })]);
    await stacks.create('app', { file: file() });
    const moved = file({ local: { workspace_dir: 'elsewhere' } });
    const message = await failure(stacks.update('app', { file: moved }));
    expect(message).toContain('is not in the backend that its template now leads to');
    execSync(message.split('\n').at(-1), { stdio: 'pipe' });
    expect((await stacks.update('app', { file: moved })).plan.changes).toEqual([]);
  });

  it('takes over a state that was applied by hand, and never takes an emptied one for no stack', async () => {
    const { stacks, folder } = await lab(
      main("t.terraform.backend.local.path = 'terraform.tfstate'; t.resource('box', 'terraform_data');"),
    );
    await spawnSfn(folder, ['print', 'main', '--output-dir', '.']);
    execSync('terraform init && terraform apply -auto-approve', { cwd: folder, stdio: 'pipe' });
    expect((await stacks.plan('app', { file: 'main' })).notes).toEqual([
      expect.stringContaining("the stack name 'default'"),
    ]);
    expect((await stacks.update('default', { file: 'main' })).plan.changes).toEqual([]);
    expect(readFileSync(join(folder, 'terraform.tfstate.backup'), 'utf8')).toContain('box');
    writeFileSync(join(folder, 'terraform.tfstate'), '');
    expect(await failure(stacks.describe('default'))).toContain('restore it from');
  });

  it('deploys listed stacks from a fresh checkout, which finds them through their templates', async () => {
    const files = main(`t.terraform.backend.local.workspace_dir = 'shared';
t.parameters.size = { default: 'small' };
t.outputs.size.value = t.ref('size');`);
    const { stacks, folder, open } = await lab(files, {
      stacks: { one: { file: 'main' }, two: { file: 'main', apply_stack: ['one'] } },
    });
    await stacks.create('one', { parameters: { size: 'huge' } });
    rmSync(join(folder, '.sfn-state'), { recursive: true });
    expect(await (await open()).list()).toMatchObject([{ name: 'one' }]);
    const { stacks: results } = await (await open()).deploy();
    expect(results).toMatchObject([{ outcome: 'unchanged' }, { outcome: 'created', outputs: { size: 'huge' } }]);
  });
});
