// Only the built-in provider and local modules are used, so nothing is downloaded and nothing is provisioned.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { project } from '../../helpers/project.js';
import { describeWithTerraform } from './driver/support.js';
import { compiled, terraform } from './support.js';

const quiet = { PATH: process.env.PATH, CHECKPOINT_DISABLE: '1', TF_IN_AUTOMATION: '1' };

/** Writes the files and initialises them. It gives a function that runs a command there. */
async function initialised(body, options = {}) {
  const folder = project({ ...(await compiled(body, options)).files, 'no-plugins/.keep': '', 'empty.tfrc': '' });
  const env = { ...quiet, HOME: folder, TF_CLI_CONFIG_FILE: join(folder, 'empty.tfrc') };
  function run(command, ...args) {
    const { status, stdout, stderr } = spawnSync('terraform', [command, ...args], {
      cwd: folder,
      env,
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(stdout + stderr);
    return stdout;
  }
  run('init', '-no-color', '-plugin-dir=no-plugins');
  return { run, folder };
}

const TEXT = '${a} %{b} $${c} "d" \\';

describeWithTerraform(() => {
  it('applies a tree of modules, and every value arrives', async () => {
    const source = terraform((t) => {
      t.parameters.password = { noEcho: true };
      t.parameters.zones = { type: 'CommaDelimitedList' };
      t.outputs.login.value = t.str`me:${t.ref('password')}`;
      t.outputs.names.value = [t.ref('zones')[1], TEXT];
    }, 'source');
    const sink = terraform((t) => {
      t.parameters = { login: {}, names: {}, size: { type: 'Integer', minValue: 1 } };
      t.parameters.size.validation = { condition: t.fn.expr('var.size < 9'), errorMessage: 'Too large.' };
      t.outputs.seen.value = { names: t.ref('names'), size: t.ref('size') };
      t.outputs.session.value = t.fn.upper(t.ref('login'));
    }, 'sink');
    const { run } = await initialised((t) => {
      t.description = TEXT;
      t.terraform.backend.local.path = 'kept ${here}.tfstate';
      t.parameters.password = { default: TEXT, description: TEXT };
      t.parameters.zones = { default: 'a,b', allowedPattern: '[a-z,]+', allowedValues: ['a,b', TEXT], maxLength: 30 };
      t.parameters.optional = { type: 'List<Number>', default: null, maxValue: 3 };
      t.nest(terraform((t) => t.nest(source), 'outer'));
      t.nest(sink);
      const many = t.resource('many', 'terraform_data', { count: 2, input: t.str`$${t.fn.count.index}` });
      const keyed = t.resource('keyed', 'terraform_data', { forEach: ['x'], input: { [TEXT]: t.fn.each.key } });
      const old = t.resource('renamed', 'terraform_data', { input: t.ref('password') });
      t.keepName(old, 'Old');
      t.adopt(t.resource('found', 'terraform_data'), TEXT);
      keyed.lifecycle = { ignoreChanges: ['triggers_replace'], replaceTriggeredBy: [t.ref(old)] };
      t.dependsOn(many, keyed, 'sink');
      t.locals.outputs = t.attr(many, 'output');
      t.outputs.plain.value = [t.ref('outputs'), t.attr(keyed, 'output'), t.ref('found')];
      t.outputs.seen.value = t.stackOutput('sink', 'seen');
      t.outputs.session.value = t.stackOutput('sink', 'session');
      t.outputs.stored.value = t.fn.expr('terraform_data.renamed.input');
    });
    expect(() => run('plan', '-no-color', '-var=sink__size=1.5')).toThrow('must be a whole number');
    run('apply', '-no-color', '-auto-approve', '-var=sink__size=2');
    expect(JSON.parse(run('output', '-json'))).toMatchObject({
      plain: { sensitive: false, value: [['$0', '$1'], { x: { [TEXT]: 'x' } }, TEXT] },
      seen: { sensitive: false, value: { names: `b,${TEXT}`, size: 2 } },
      session: { sensitive: true, value: `me:${TEXT}`.toUpperCase() },
      stored: { sensitive: true, value: TEXT },
    });
  });

  it('prints a schema that gives built-in dynamics', async () => {
    const { run, folder } = await initialised((t) => t.resource('a', 'terraform_data'));
    writeFileSync(join(folder, 'schema.json'), run('providers', 'schema', '-json'));
    const { document } = await compiled((t) => t.dynamic('terraform_data', 'a', { triggersReplace: [1] }), {
      resourceSchemas: [join(folder, 'schema.json')],
    });
    expect(document).toEqual({ resource: { terraform_data: { a_terraform_data: { triggers_replace: [1] } } } });
  });
});
