import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { layered } from '../../src/config/layering.js';
import { configure } from '../../src/config/load.js';
import { Locations } from '../../src/config/locations.js';
import { openStacks, template } from '../../src/index.js';
import { project } from '../helpers/project.js';
import { startAws } from '../providers/aws/driver/server/index.js';
import { failure, giving, setUp, taking } from '../stacks/support.js';

const read = async (text: string, env?: string) => {
  const { baseDirectory: _, ...settings } = (await configure('conf', { directory: project({ '.sfn': text }), env }))
    .settings;
  return settings;
};

describe('settings', () => {
  it.each([
    ['no_poll: true\nnoRollback: false\nno-validate: yes', { poll: false, rollback: true, validate: false }],
    ['parameter: ["A:1", "B=x:y", { C: 3 }]', { parameters: { A: '1', B: 'x:y', C: 3 } }],
    ['tags: [{ Key: a, Value: 1 }, "b:2"]', { tags: { a: '1', b: '2' } }],
    ['apply_mapping: ["net__Id:A", "net__Id:B"]', { applyMapping: { net__Id: ['A', 'B'] } }],
    ['compile_parameters: "shards:2"\napply_stack: net', { compileParameters: { shards: '2' }, applyStack: ['net'] }],
  ])('reads %j', async (text, expected) => expect(await read(text)).toEqual(expected));

  it.each([
    ['yes: true\nstacks:\n  app:\n    fiel: x', /no setting named 'fiel'\n.*\.sfn:4\n.*'file'/],
    ['poll: true\nno_poll: true', /given twice/],
    ['no_file: x', /no setting named 'no_file'/],
    ['stacks: [a]', /must be a map/],
    ['parameters:\n  __proto__: x', /'__proto__' cannot be a key here\n.*\.sfn:2/],
    ['locations: { a: { b: { __proto__: 1 } } }', /'__proto__'/],
    ['callbacks: { befor: x }', /did you mean 'before'/],
    ['environments: { a: { environments: {} } }', /no setting named 'environments'/],
    ['Configuration.new do\n  processing true\nend', /written for Ruby's sfn/],
    ['format_version: 2', /format version 1, not 2/],
  ])('refuses %j', async (text, message) => expect(await failure(read(text))).toMatch(message));

  it.each(['credentials: tulip-7741', 'parameters: tulip-7741', 'locations: { a: tulip-7741 }'])(
    'refuses %j without showing it',
    async (text) => expect(await failure(read(text))).not.toContain('tulip'),
  );

  it('lets a map replace a list, and a list a map', () => {
    expect(layered({ a: [1], b: { x: 1 }, c: [1, 2] }, { a: { y: 2 }, b: [3], c: [4] })).toEqual({
      a: { y: 2 },
      b: [3],
      c: [4],
    });
  });

  it('are shown with their secrets masked', async () => {
    const { stacks } = await setUp({
      credentials: { region: 'eu-west-1', aws_secret_access_key: 'tulip', session_token: { env: 'TOKEN' } },
      locations: { keys: { client_secret: 'tulip', endpoint: 'https://me:tulip@host/' } },
      parameters: { Innocent: 'tulip', Outside: { env: 'OUTSIDE' } },
      stacks: { app: { parameters: ['A:tulip'] } },
      environments: { other: { parameters: { A: 'tulip' } } },
    });
    const shown = await stacks.conf();
    expect(JSON.stringify(shown)).not.toContain('tulip');
    expect(shown).toMatchObject({
      credentials: { region: 'eu-west-1', session_token: { env: 'TOKEN' } },
      locations: { keys: { endpoint: 'https://****@host/' } },
      parameters: { Innocent: '****', Outside: { env: 'OUTSIDE' } },
    });
  });
});

describe('environments', () => {
  const text = `
tags: { team: a }
stacks:
  app: { parameters: { Size: s, Key: { env: KEY } }, apply_stack: [a, b], environments: { qa: { name: app-qa } } }
  cache: {}
environments:
  live:
    tags: { stage: live }
    stacks: { cache: false, extra: {}, app: { parameters: { Key: { x: 1 } }, apply_stack: [c] } }`;

  it('merge maps, replace lists and values, and add or leave out stacks', async () => {
    expect(await read(text, 'live')).toEqual({
      env: 'live',
      tags: { team: 'a', stage: 'live' },
      stacks: { app: { parameters: { Size: 's', Key: { x: 1 } }, applyStack: ['c'] }, extra: {} },
    });
    expect((await read(`env: qa${text}`)).stacks.app.name).toBe('app-qa');
    expect(await failure(read(text, 'lvie'))).toContain("did you mean 'live'");
  });
});

describe('locations', () => {
  const settingsOf = (settings, name) =>
    new Locations({ folder: '.', settings }, {}, async () => []).named(name).settings();

  it('give each provider only its own credentials', () => {
    const credentials = { provider: 'aws', region: 'r', azure_tenant_id: 't', google: { project: 'p' } };
    const each = ['aws', 'azure', 'google'].map((name) => settingsOf({ credentials }, name));
    expect(each).toEqual([{ region: 'r' }, { azureTenantId: 't' }, { project: 'p' }]);
    expect(settingsOf({ credentials, locations: { other: { profile: 'x' } } }, 'other')).toEqual({ profile: 'x' });
    expect(() => settingsOf({ locations: { local: { provider: 'aws' } } }, 'local')).toThrow(
      /cannot have the provider/,
    );
  });

  it("are the template's provider's when none is named, and never local", async () => {
    const aws = await startAws();
    vi.stubEnv('SFN_TEST_KEY', 'from-outside');
    onTestFinished(() => vi.unstubAllEnvs());
    const keys = { access_key_id: { env: 'SFN_TEST_KEY' }, secret_access_key: 'fake' };
    const { stacks } = await setUp({
      location: undefined,
      credentials: { region: 'eu-west-1', endpoint: aws.endpoint, ...keys },
    });
    expect(await stacks.create('app', { file: giving({}) })).toMatchObject({ location: 'aws' });
    expect(await stacks.list()).toMatchObject([{ name: 'app', location: 'aws' }]);
    expect(aws.calls[0]).toMatchObject({ key: 'from-outside', region: 'eu-west-1' });
    expect(await stacks.list({ location: 'local' })).toEqual([]);
  });

  it('decide the provider of a portable template, and refuse one for another', async () => {
    const { stacks } = await setUp(
      { locations: { sky: { provider: 'azure' } }, callbacks: { template: './tell.js' } },
      {
        'tell.js':
          'export default ({ template }) => { if (template.name === "stop") throw new Error(template.provider); };',
      },
    );
    const portable = (name) => template(name, { provider: 'any' }, (t) => void t.outputs.a({ value: 'a' }));
    expect(await failure(stacks.create('app', { location: 'sky', file: portable('stop') }))).toMatch(/^azure/);
    expect(await failure(stacks.create('app', { location: 'sky', file: giving({}) }))).toContain('provider mismatch');
    await stacks.create('app', { file: portable('go'), provider: 'azure' });
    expect((await stacks.update('app', { file: portable('go') })).outcome).toBe('unchanged');
  });
});

describe('callbacks', () => {
  const withConfig = async (callbacks: string, files = {}) => {
    const folder = project({
      'sparkleformation/.keep': '',
      'sfn.config.ts': `import { appendFileSync } from 'node:fs';
const log = (hook: string) => (it: any) => appendFileSync(__dirname + '/log', \`\${hook} \${it.command} \${it.stack}\n\`);
export default { location: 'local', validate: false, callbacks: ${callbacks} };`,
      log: '',
      ...files,
    });
    const log = () => readFileSync(join(folder, 'log'), 'utf8').split('\n').filter(Boolean);
    return { stacks: await openStacks({ directory: folder }), log };
  };

  it('run for all commands, then for one', async () => {
    const { stacks, log } = await withConfig(
      "{ before_create: log('only'), before: log('before'), template: log('template'), after: [log('after')], failed: log('failed') }",
    );
    await stacks.create('app', { file: giving({}) });
    await failure(stacks.describe('ghost'));
    expect(log()).toEqual([
      ...['before', 'only', 'template', 'after'].map((hook) => `${hook} create app`),
      'before describe ghost',
      'failed describe ghost',
    ]);
  });

  it('change the settings after they are read, from a module', async () => {
    const { stacks } = await withConfig("['./hooks.ts']", {
      'hooks.ts':
        "export function afterConfig({ settings }: any) { settings.tags = { a: '1' }; return { tags: ['b:2'] }; }",
    });
    await stacks.create('app', { file: giving({}) });
    expect((await stacks.describe('app')).tags).toEqual({ a: '1', b: '2' });
  });

  it.each([
    [
      "{ before_create: () => { throw new Error('not on Fridays'); } }",
      /not on Fridays\n.*sfn.config.ts:\d+ .*'before' callback/,
    ],
    ['{ template: ({ template }) => { delete template.document.Resources; } }', /may only look at or refuse/],
    ["{ before: './missing.js' }", /cannot find the callback module/],
    ["{ require: './empty.js' }", /exports no callback/],
    ["{ template() { throw 'first'; }, failed() { throw 'second'; } }", /first.*second/s],
  ])('%s stops the command', async (callbacks, message) => {
    const opening = withConfig(callbacks, { 'empty.js': 'export const x = 1;' });
    expect(await failure(opening.then(({ stacks }) => stacks.create('app', { file: giving({}) })))).toMatch(message);
  });

  it('are told no secret, and cannot put one in an error', async () => {
    const { stacks } = await withConfig(
      "{ after: (it) => { throw new Error('tulip-' + 7741 + JSON.stringify(it).includes('tulip')); } }",
    );
    const options = { file: taking({ Token: { noEcho: true } }), parameters: { Token: 'tulip-7741' } };
    const error = await stacks.create('app', options).catch((thrown) => thrown);
    expect(error.problems[0].message).toBe('****false');
    expect(error.stack + error.cause.stack).not.toContain('tulip-7741');
  });
});

it('does not take a blank location for the cloud', async () => {
  await expect(setUp({ location: null })).rejects.toThrow("the setting 'location' has no value");
});
