import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compile, template, trace } from '../../src/index.js';
import { compileTemplate } from '../../src/testing.js';
import { build, errorOf, failure } from '../helpers/compile.js';
import { project, source, templateFile } from '../helpers/project.js';

const ZIP = expect.stringMatching(/^assets\/[0-9a-f]{64}\.zip$/);
const BUCKET = 'amzn-s3-demo-sfn-assets';
const CODE = { 'src/index.js': 'exports.handler = () => 1;', 'job.py': 'pass' };
const projectWith = (body: string, files = {}) => ({
  baseDirectory: project({ ...CODE, ...files, 'sparkleformation/main.ts': templateFile(body) }),
});

it('prints an asset as its file, and deploys it in the form of its property', async () => {
  const options = projectWith(`
    const code = t.asset('../src');
    t.resource('a', 'AWS::Lambda::Function', { code });
    t.resource('b', 'AWS::Serverless::Function', { codeUri: t.raw(code) });
    t.resource('c', 'AWS::Glue::Job', { command: { scriptLocation: t.asset('../job.py') } });`);
  const { document, assets } = await compile('main', options);
  const [zip, script] = assets.map(({ name }) => name);
  expect([zip, script]).toEqual([ZIP, expect.stringMatching(/\.py$/)]);
  expect(Object.values(document.Resources).map(({ Properties }) => Properties)).toEqual([
    { Code: zip },
    { CodeUri: zip },
    { Command: { ScriptLocation: script } },
  ]);
  const stack = await compileTemplate('main', options);
  stack.hasResource('AWS::Lambda::Function', { Code: { S3Bucket: BUCKET, S3Key: zip } });
  stack.hasResource('AWS::Serverless::Function', { CodeUri: `s3://${BUCKET}/${zip}` });
  stack.hasResource('AWS::Glue::Job', { Command: { ScriptLocation: `s3://${BUCKET}/${script}` } });
});

it('gives the parts of an address anywhere, and zips a file whose key is the code', async () => {
  const { document, assets } = await compile(
    'main',
    projectWith(`
      const job = t.asset('../job.py');
      t.resource('a', 'AWS::Lambda::Function', { code: { s3Bucket: job.bucket, s3Key: job.key } });
      t.outputs.parts.value = t.str\`\${job.bucket} \${job.key}\`;
      t.outputs.uri.value = t.fn.sub('\${U}', { U: job.uri });
      t.outputs.url.value = { 'Fn::Base64': job.url };`),
  );
  const key = assets[1].name;
  expect(key).toMatch(/\.py$/);
  expect(document.Resources.A.Properties.Code).toEqual({ S3Bucket: BUCKET, S3Key: ZIP });
  expect(Object.values(document.Outputs).map(({ Value }) => Value)).toEqual([
    { 'Fn::Join': ['', [BUCKET, ' ', key]] },
    { 'Fn::Sub': ['${U}', { U: `s3://${BUCKET}/${key}` }] },
    { 'Fn::Base64': `https://s3.amazonaws.com/${BUCKET}/${key}` },
  ]);
});

it('finds the property through conditions, loops, Globals, includes and children', async () => {
  const options = projectWith(
    `const code = t.asset('../src');
    t.conditions.on = t.fn.equals('a', 'b');
    t.globals.function.codeUri = code;
    t.resource('a', 'AWS::Lambda::Function', { code: t.fn.if('on', code, { zipFile: 'x' }) });
    t.resources.each = t.fn.forEach('Each', 'N', ['x'], { 'F\${N}': { type: 'AWS::Lambda::Function', properties: { code } } });
    t.resource('b', 'AWS::SQS::Queue', { tags: t.fn.transform('AWS::Include', { Location: t.asset('../job.py') }) });
    t.nest('child');`,
    { 'sparkleformation/child.ts': templateFile("t.dynamic('function', 'c', { code: t.asset('../src') });") },
  );
  const stack = await compileTemplate('main', options);
  stack
    .child('Child')
    .hasResource('AWS::Lambda::Function', { Code: { S3Key: (await compile('child', options)).assets[0].name } });
  const text = JSON.stringify(stack.template);
  expect(text.match(/"S3Key":"assets\//g)).toHaveLength(2);
  expect(text.match(/"(CodeUri|Location)":"s3:/g)).toHaveLength(2);
});

it("reads a path from the pack's file that names it, and not at all once a later layer has replaced it", async () => {
  const options = projectWith(
    "t.dynamic('shipped', 'a');\nt.dynamic('function', 'b', { code: t.asset('gone') }).properties.code = { zipFile: 'x' };",
    {
      'pack/sparkleformation/dynamics/shipped.ts': source(
        "export default dynamic('shipped', (t, name) => t.dynamic('function', name, { code: t.asset('../../src') }));",
      ),
      'pack/src/index.js': '',
    },
  );
  const { assets } = await compile('main', { ...options, sparklePack: './pack' });
  expect(assets.map(({ source }) => source)).toEqual([join(options.baseDirectory, 'pack/src')]);
});

it('traces an asset to the line that wrote it', async () => {
  const options = projectWith("t.dynamic('function', 'a', { code: t.asset('../src') });");
  const traced = await trace('main', { ...options, path: 'Resources.AFunction.Properties.Code' });
  expect(traced).toMatchObject([{ writes: [{ line: 3, value: { S3Key: ZIP } }] }]);
});

it('reports every mistake at its line', async () => {
  const options = projectWith(
    `t.dynamic('function', 'a', { code: t.asset('../build') });
    t.outputs.whole.value = t.asset('../src');
    t.dynamic('function', 'b', { code: { imageUri: t.asset('../src') } });
    t.dynamic('function', 'c', { code: t.asset('../bad.ts', { bundle: true }) });`,
    { 'bad.ts': '\nconst = 1' },
  );
  const { problems } = await failure(compile('main', options));
  expect(problems.map(({ place, message, hint }) => `${place.line} ${message} ${hint}`)).toEqual([
    expect.stringMatching(/^3 the asset '..\/build' does not exist/),
    expect.stringMatching(/^5 .*does not build container images.*-m Image:/s),
    expect.stringMatching(/^2 cannot bundle bad.ts/),
    expect.stringMatching(/^4 Outputs.Whole.Value cannot take .*\.bucket, \.key/),
  ]);
  expect(problems[2].related).toMatchObject([{ line: 6 }]);
});

it.each([
  [[''], 'takes the path of a file or folder'],
  [['x', { bundel: true }], "did you mean 'bundle'"],
  [['x', { bundle: 'yes' }], "bundle cannot be 'yes'"],
  [['x', { bundle: { format: 'iife' } }], "use 'cjs' or 'esm'"],
  [['x', { exclude: [/a/] }], 'exclude takes text'],
  [['x', { bundle: true, exclude: ['a'] }], 'cannot take both'],
])('refuses t.asset(%j)', async (args, message) => {
  expect(await errorOf((t) => t.asset(...args))).toContain(message);
});

it.each(['azure', 'google', 'heat'])('says that %s takes no assets', async (provider) => {
  const { message } = await failure(build(template('main', { provider }, (t) => t.asset('x'))));
  expect(message).toMatch(new RegExp(`'${provider}' cannot upload files.*pass its address as a parameter`, 's'));
});

it("holds a function and its layers to Lambda's 250 MB, which print only warns of", async () => {
  const options = projectWith(
    `const layer = t.resource('layer', 'AWS::Lambda::LayerVersion', { content: t.asset('../half') });
    t.resource('sum', 'AWS::Lambda::Function', { code: t.asset('../half'), layers: [t.ref(layer)] });
    t.resource('fits', 'AWS::Lambda::Function', { code: t.asset('../src'), layers: [t.ref(layer)] });
    t.resource('empty', 'AWS::Lambda::Function', { code: t.asset('../src', { exclude: '*' }) });`,
    { 'half/data': '' },
  );
  truncateSync(join(options.baseDirectory, 'half/data'), 125 * 1024 * 1024 + 1);
  const messages = [
    'the code of Empty has no files, and Lambda refuses an empty archive',
    'the code of Sum with its layers is 250.0 MB unzipped (262144002 bytes), and Lambda takes at most 250 MB',
  ];
  expect((await failure(compileTemplate('main', options))).problems.map(({ message }) => message)).toEqual(messages);
  expect((await compile('main', options)).warnings.map(({ message }) => message)).toEqual(messages);
});
