import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { compile } from 'sparkleformation';
import { expect, it } from 'vitest';
import { failure } from '../helpers/compile.js';
import { checkout, project, spawnSfn, templateFile } from '../helpers/project.js';

const main = (imports, body) => ({ 'sparkleformation/main.ts': `${imports} ${templateFile(body)}` });
const problemOf = async (files) => (await failure(compile('main', { baseDirectory: project(files) }))).problems[0];

it('imports a package that offers nothing to require', async () => {
  const home = project({
    ...main("import size, { name } from 'modern';", 't.metadata({ size, name });'),
    'node_modules/modern/package.json': '{ "type": "module", "exports": { "import": "./index.js" } }',
    'node_modules/modern/index.js': "export default 3; export const name = 'a';",
  });
  expect(JSON.parse((await spawnSfn(home, ['print', 'main'])).stdout)).toEqual({ Metadata: { size: 3, name: 'a' } });
});

it('refuses a misspelt import, which would be an absent value', async () => {
  const files = {
    ...main("import { sise } from '../sizes.js';", 't.metadata.size = sise;'),
    'sizes.ts': 'export const size = 3;',
  };
  expect(await problemOf(files)).toMatchObject({
    message: "'../sizes.js' exports no 'sise'",
    place: { line: 3 },
    hint: "did you mean 'size'?",
  });
});

it('blames the JSON file that is broken, not the file that imports it', async () => {
  const files = { ...main("import sizes from '../sizes.json';", 't.metadata = sizes;'), 'sizes.json': '{ "a": 1, }' };
  expect((await problemOf(files)).place.file).toMatch(/sizes\.json$/);
});

it('compiles from a script that tsx itself runs', async () => {
  const library = pathToFileURL(join(checkout, 'dist/lib/index.js')).href;
  const cwd = project({
    ...main('', "t.description = 'done';"),
    'run.mts': `import { compile } from '${library}'; console.log((await compile('main')).document.Description);`,
  });
  const tsx = join(checkout, 'node_modules/tsx/dist/cli.mjs');
  const { stdout } = await promisify(execFile)(process.execPath, [tsx, 'run.mts'], { cwd, timeout: 25_000 });
  expect(stdout).toBe('done\n');
}, 30_000);

it('loads TypeScript, JSON and packages with import(…), and leaves text and lines alone', async () => {
  const body = `const stage = 'prod';
    const { size } = await import(\`../stages/\${stage}.ts\`);
    const { default: zones } = await import('../zones.json');
    const { basename } = await import('node:path');
    const { name } = await import('modern');
    t.metadata({ size, zones, base: basename('a/b'), name, text: "import('x')" });
    if (process.env.BREAK) t.outputs.a.value = t.ref('nothing');`;
  const home = project({
    'sparkleformation/main.ts': templateFile(body),
    'stages/prod.ts': 'export const size: number = 3;',
    'zones.json': '["a"]',
    'node_modules/modern/package.json': '{ "type": "module", "exports": { "import": "./index.js" } }',
    'node_modules/modern/index.js': "export const name = 'a';",
  });
  const { stdout, stderr } = await spawnSfn(home, ['print', 'main']);
  expect(stderr).toBe('');
  expect(JSON.parse(stdout).Metadata).toEqual({ size: 3, zones: ['a'], base: 'b', name: 'a', text: "import('x')" });
  expect((await spawnSfn(home, ['print', 'main'], { BREAK: '1' })).stderr).toContain('main.ts:9');
});
