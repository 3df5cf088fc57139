import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { planLines } from '../../src/stacks/plans/report/plan-text.js';
import { PLAIN } from '../../src/stacks/plans/report/style.js';
import { fitted } from '../../src/support/text-layout.js';
import { project, sfn, templateFile } from '../helpers/project.js';
import { allText } from './support.js';

const files = {
  'sparkleformation/app.ts':
    templateFile(`t.parameters({ token: { noEcho: true, minLength: 4 }, name: { default: 'a' } });
t.outputs.bucket.value = t.ref(t.resource('Files', 'AWS::S3::Bucket', { bucketName: t.ref('name') }));`),
};
const start = (config = '') => {
  const folder = project({ ...files, '.sfn': `location: local\nno_validate: true\n${config}` });
  return { folder, run: (line: string) => sfn(folder, line.split(' ')) };
};

describe('with no terminal', () => {
  it('takes a stack through its life, with data on standard output and no secret or colour anywhere', async () => {
    const { folder, run: runLine } = start();
    let said = '';
    const run = async (line: string, status = 0) => {
      const result = await runLine(line);
      said += result.stdout + result.stderr;
      expect(result.status, result.stderr).toBe(status);
      return result;
    };
    const create = 'create demo -f app --parameter token=tulip-7741 --tags a:1,b:2';
    expect((await run(`${create} --debug`, 1)).stderr).toContain('add --yes');
    expect(JSON.parse((await run(`${create} --print-only`)).stdout).Resources).toHaveProperty('Files');
    const created = await run(`${create} -y`);
    expect(created.stdout).toBe('Outputs\n  Bucket  a\n');
    expect(created.stderr).toMatch(/\+ add +Files.*CREATE_COMPLETE +demo\/Files.*nothing was provisioned/s);
    expect((await run('update demo')).stderr).toContain('no changes');
    expect((await run('plan demo -m Name:b --plan-name next')).stdout).toMatch(/! replace +Files.*DATA MAY BE LOST/s);
    expect((await run('diff demo -f app -m Name:b')).stdout).toBe('~ parameter Name\n    "a" → "b"\n');
    expect(JSON.parse((await run('realize demo -y --json')).stdout)).toMatchObject({ outputs: { Bucket: 'b' } });
    expect((await run('describe demo')).stdout).toMatch(/UPDATE_COMPLETE.*Token +\*{4}.*Tags\n {2}a {2}1\n {2}b {2}2/s);
    expect((await run('list')).stdout).toMatch(/^NAME.*\ndemo +UPDATE_COMPLETE +aws/);
    expect(JSON.parse((await run('events demo --poll --json')).stdout).at(-1).status).toBe('UPDATE_COMPLETE');
    await run('export demo --output-dir out');
    expect(JSON.parse(readFileSync(join(folder, 'out/demo.parameters.json'), 'utf8'))).toMatchObject({
      formatVersion: 1,
      parameters: {
        Token: '****',
        Name: 'b',
      },
    });
    expect(said + allText(folder)).not.toContain('tulip');
    await run('destroy demo', 1);
    await run('destroy demo --yes');
    expect(said).not.toContain('\x1b');
  });

  it('sums up a deployment, and exits with 1 if a stack failed', async () => {
    const { run } = start(
      'stacks: { app: {}, next: { file: app, depends_on: app }, ok: { file: app, parameters: [token:abcd] } }',
    );
    const { status, stderr } = await run('deploy --yes --concurrency 2');
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /Summary\n +app +local +failed\n +next +local +skipped.*\n +ok +local +created\nerror +app: .*Token/,
    );
    expect((await run('destroy --all --yes')).stderr).toMatch(/ok +local +destroyed/);
  });

  it.each(['create demo', 'destroy', 'destroy demo --all', 'diff --file app', 'deploy --concurrency many'])(
    'exits with 2 for sfn %s',
    async (line) => {
      const { run, folder } = start();
      expect((await run(line)).status).toBe(2);
      expect(existsSync(join(folder, '.sfn-state'))).toBe(false);
    },
  );

  it('runs afterConfig and template for print, and shows the settings', async () => {
    const folder = project({
      ...files,
      'sfn.config.ts': `import type { Config } from 'sparkleformation';
export default { credentials: { secretAccessKey: 'tulip' }, callbacks: {
  afterConfig: () => ({ yaml: true }), templatePrint: ({ template }) => console.log('saw', template?.name) } } satisfies Config;`,
    });
    expect(await sfn(folder, ['print', 'app'])).toMatchObject({
      stderr: 'saw app\n',
      stdout: expect.stringMatching(/^\w+:/),
    });
    expect(JSON.parse((await sfn(folder, ['conf', '--json'])).stdout).credentials).toEqual({ secretAccessKey: '****' });
  });
});

it('writes a plan whose signs read without colour, and whose text cannot drive a terminal', () => {
  const actions = ['add', 'modify', 'replace', 'may-replace', 'remove'];
  const changes = actions.map((action, at) => ({
    action,
    stack: at ? 'Kid' : '',
    id: `R${at}`,
    type: 'T',
    properties: at === 2 ? ['P'] : [],
    values: at === 2 ? [{ path: 'Properties.P', before: 'a', after: '\x1b[2J', replaces: 'yes' }] : [],
  }));
  const parameters = [{ name: 'A', before: 'x', after: '\x1b[2J\ny', source: 'default' }];
  expect(
    planLines(
      {
        name: 'app',
        location: 'l',
        action: 'update',
        changes,
        parameters,
        dataAtRisk: ['Kid/R2'],
        retained: [],
        snapshots: [],
        access: [],
      },
      PLAIN,
    ),
  ).toEqual([
    'Plan to update app in l',
    '  parameters',
    '    A  x → \\x1b[2J\\ny  (default)',
    '  + add          R0      T',
    '  ~ modify       Kid/R1  T',
    '  ! replace      Kid/R2  T  [holds data]',
    '      P  a → \\x1b[2J  (replaces)',
    '  ? may-replace  Kid/R3  T',
    '      what changes in it is not known until it is deployed',
    '  - remove       Kid/R4  T',
    '  1 to add, 1 to modify, 1 to replace, 1 that may be replaced, 1 to remove',
    '  DATA MAY BE LOST in 1 stateful resource: Kid/R2',
  ]);
});

it('folds a row between its cells on a narrow terminal', () => {
  const row = '  ! replace    Data/Files    AWS::S3::Bucket  BucketName';
  expect(fitted(row, 30)).toBe('  ! replace  Data/Files\n      AWS::S3::Bucket\n      BucketName');
  expect([fitted(row, 80), fitted(row, undefined)]).toEqual([row, row]);
});
