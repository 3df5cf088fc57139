import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { failure } from '../../helpers/compile.js';
import { project } from '../../helpers/project.js';
import { assetAt, zipped } from './support.js';

const PACKAGES = {
  'node_modules/old/index.js':
    "exports.old = require('path').basename('/x/old') + typeof __dirname + typeof __filename;",
  'node_modules/new/package.json': '{ "type": "module", "exports": "./index.js" }',
  'node_modules/new/index.js': `import { createRequire } from 'node:module';
    import { fileURLToPath } from 'node:url';
    const require = createRequire(import.meta.url);
    const __dirname = fileURLToPath(new URL('.', import.meta.url));
    export const fresh = require('path').isAbsolute(__dirname);`,
};
const IMPORTS = "import { old } from 'old';\nimport { fresh } from 'new';\n";
const HANDLER = `${IMPORTS}export const handler = async (event) => [event, old, fresh];`;

/** Unpacks a bundle far from its sources, and calls its handler in a new process. */
function call(files) {
  const folder = project(Object.fromEntries(Object.entries(files).map(([name, { text }]) => [name, text])));
  const script = `import('./${Object.keys(files)[0]}').then((m) => (m.handler ?? m.default.handler)(7)).then((r) => console.log(JSON.stringify(r)))`;
  return JSON.parse(execFileSync(process.execPath, ['-e', script], { cwd: folder, encoding: 'utf8' }));
}

it.each([
  ['api.ts', HANDLER, {}, ['index.js']],
  ['api.mts', HANDLER, {}, ['index.mjs']],
  ['api.ts', `${HANDLER}\nawait 0;`, {}, ['index.mjs']],
  ['api.ts', HANDLER, { format: 'esm', minify: true, sourcemap: true }, ['index.mjs', 'index.mjs.map']],
  ['api.js', "exports.handler = async (e) => [e, require('old').old, (await import('new')).fresh];", {}, ['index.js']],
])('runs %s with CommonJS and ESM dependencies (%#)', async (entry, text, bundle, names) => {
  const { files, warnings } = await zipped(join(project({ ...PACKAGES, [entry]: text }), entry), { bundle });
  expect([Object.keys(files), warnings]).toEqual([names, []]);
  expect(call(files)).toEqual([7, 'oldstringstring', true]);
});

it.each([{}, { sourcemap: true }])('has the same name wherever its packages are, with %j', async (bundle) => {
  const linked = project({ 'api.ts': HANDLER });
  symlinkSync(join(project(PACKAGES), 'node_modules'), join(linked, 'node_modules'));
  const folders = [project({ ...PACKAGES, 'api.ts': HANDLER }), linked];
  const [one, two] = await Promise.all(folders.map((folder) => assetAt(join(folder, 'api.ts'), { bundle })));
  expect(two.file.name).toBe(one.file.name);
});

it('reports each error at its file and line', async () => {
  const folder = project({ 'api.ts': "import './a.js';\nimport 'absent';", 'a.ts': '\n\nconst x = ;' });
  const { problems } = await failure(assetAt(join(folder, 'api.ts'), { bundle: {} }));
  expect(problems).toMatchObject([
    { place: { file: join(folder, 'a.ts'), line: 3 } },
    { place: { file: join(folder, 'api.ts'), line: 2 }, hint: expect.stringContaining('external') },
  ]);
  await expect(assetAt(folder, { bundle: {} })).rejects.toThrow('not a TypeScript or JavaScript file');
});

it('leaves external packages out, and with a warning an AWS client that is not installed', async () => {
  const folder = project({ 'api.ts': "export { a } from 'layered';\nexport { S3 } from '@aws-sdk/client-s3';" });
  const { files, warnings } = await zipped(join(folder, 'api.ts'), { bundle: { external: ['layered'] } });
  expect(files['index.js'].text).toMatch(/require\("layered"\).*require\("@aws-sdk\/client-s3"\)/s);
  expect(warnings).toMatchObject([{ message: expect.stringContaining('Lambda runtime'), place: { line: 2 } }]);
  const listed = await assetAt(join(folder, 'api.ts'), { bundle: { external: ['layered', '@aws-sdk/client-s3'] } });
  expect(listed.warnings).toEqual([]);
});

it('says what to do about a native addon, whether or not its path is spelled out', async () => {
  const folder = project({
    'plain.ts': "require('./a.node');",
    'a.node': '',
    'computed.ts': "import 'native';",
    'node_modules/native/index.js': 'require(process.env.ADDON);',
    'node_modules/native/binding.gyp': '',
  });
  const hint = expect.stringContaining('a native addon cannot be bundled');
  expect((await failure(assetAt(join(folder, 'plain.ts'), { bundle: {} }))).problems).toMatchObject([{ hint }]);
  expect((await assetAt(join(folder, 'computed.ts'), { bundle: {} })).warnings).toMatchObject([{ hint }]);
});

it("warns of a service account's key that the code imports", async () => {
  const folder = project({
    'api.ts': "export { default } from './key.json';",
    'key.json': '{"private_key":"-----BEGIN"}',
  });
  expect((await assetAt(join(folder, 'api.ts'), { bundle: {} })).warnings[0].message).toContain('includes key.json');
});
