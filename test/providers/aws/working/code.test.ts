import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { openStacks, validate } from 'sparkleformation';
import { beforeAll, describe, expect, it } from 'vitest';
import { nodeExports, pythonExports } from '../../../../src/providers/aws/checks/working/code/exports.js';
import { project, templateFile } from '../../../helpers/project.js';
import { withoutValidator } from '../../../helpers/without-validator.js';
import { findingsIn } from './support.js';

// These rules do not need AWS's validator, which would take most of the time.
beforeAll(withoutValidator);

const sam = (Properties, rest = {}) =>
  JSON.stringify({
    Transform: 'AWS::Serverless-2016-10-31',
    Resources: { Api: { Type: 'AWS::Serverless::Function', Properties: { CodeUri: 'code', ...Properties }, ...rest } },
  });
const inCode = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`code/${name}`, text]));
const said = (findings) => findings.map(({ message, hint }) => `${message}: ${hint}`).join('\n');
const NODE = 'nodejs22.x';
const PYTHON = 'python3.13';

describe('what a module exports', () => {
  it.each([
    'exports.handler = async () => {};',
    'module.exports.handler = wrap(main)',
    'module.exports = { other, handler };',
    'module.exports = { async handler(event) {} };',
    "module.exports = require('./app');",
    'module.exports = { ...app };',
    "exports['handler'] = main",
    "Object.defineProperty(exports, 'handler', { get })",
    "__exportStar(require('./app'), exports);",
    'export async function handler() {}',
    'export const handler: Handler<A, B> = async () => {};',
    'export const a = 1, handler = main;',
    'export const { handler } = app;',
    'export { main as handler };',
    "export { handler } from './app.js';",
    "export * from './app.js';",
  ])('%s may export handler', (text) => expect(nodeExports(text).mayHave('handler')).toBe(true));

  it.each([
    'const handler = async () => {};',
    'function handler() {}\nexports.main = handler;',
    '// exports.handler = main\nexports.main = main',
    'Object.defineProperty(exports, "__esModule", { value: true });\nexports.main = main;',
    'module.exports = { main };',
    'module.exports = { main: handler };',
    'module.exports = async (event) => {};',
    '/** It exports the handler. */\nexport const main = async () => {};',
    'export { handler as main };',
    'export default async function handler() {}',
  ])('%s does not', (text) => expect(nodeExports(text).mayHave('handler')).toBe(false));

  it.each([
    ['def handler(event, context): pass', true],
    ['handler = Mangum(app)', true],
    ['handler: Handler = make()', true],
    ['from app import (\n  a,\n  handler,\n)', true],
    ['from app import *', true],
    ['def lambda_handler(event, context): pass', false],
    ['# def handler(event, context):\ndef main(e, c): pass', false],
  ])('in Python, %s defines handler: %s', (text, has) => expect(pythonExports(text).mayHave('handler')).toBe(has));
});

describe('function-code', () => {
  const zip = (name) => Buffer.from(zipSync({ [name]: new Uint8Array(1) }));
  it.each([
    [NODE, 'src/app.handler', { 'src/app.mjs': 'export const handler = 1' }, ''],
    [NODE, './app.api.get', { 'app/index.js': 'exports.api = {}' }, ''],
    [NODE, 'app.handler', { 'src/app.js': '' }, 'needs app.js, which its code does not hold: at its top it has src'],
    [NODE, 'App.handler', { 'app.js': 'exports.handler = 1' }, 'needs App.js'],
    [
      NODE,
      'app.handler',
      { 'app.js': 'exports.handlr = 1' },
      "app.js does not export 'handler': did you mean 'handlr'?",
    ],
    [NODE, 'app.handler', { 'app.ts': '' }, 'app.ts is TypeScript'],
    [NODE, 'app.handler', { 'app.py': '' }, 'its code is Python'],
    [NODE, 'handler', { 'app.js': '' }, 'names no function'],
    [NODE, '/opt/wrap.handler', { 'app.js': '' }, ''],
    [PYTHON, 'shop.api.handler', { 'shop/api.py': 'def handler(e, c): pass' }, ''],
    [PYTHON, './shop/api.handler', { 'shop/api/__init__.py': 'def handler(e, c): pass' }, ''],
    [PYTHON, 'app.handler', { 'app.py': 'def main(e, c): pass' }, "does not define 'handler'"],
    ['ruby3.3', 'app.Shop::Api.run', { 'app.rb': '' }, ''],
    ['java21', 'shop.Api::run', { 'shop/Api.class': '' }, ''],
    ['java21', 'shop.Api::run', { 'lib/shop.jar': '' }, ''],
    ['java21', 'shop.Apy::run', { 'shop/Api.class': '' }, 'needs shop/Apy.class'],
    ['dotnet8', 'Shop.Api::Shop.Function::Run', { 'Shop.Api.dll': '' }, ''],
    ['provided.al2023', 'bootstrap', { main: '' }, 'a file named bootstrap'],
    ['provided.al2023', 'bootstrap', { bootstrap: '#!/bin/sh\n' }, 'not executable'],
  ])('%s and %s, with the folder %j', async (Runtime, Handler, files, expected) => {
    const found = await findingsIn({ 'main.json': sam({ Runtime, Handler }), ...inCode(files) }, 'main.json');
    expect(found.map(({ rule }) => rule)).toEqual(expected ? ['function-code'] : []);
    expect(said(found)).toContain(expected);
  });

  it.each([
    [{ Layers: ['arn:aws:lambda:r:1:layer:a:1'], Handler: 'wrapper.handler' }, {}],
    [{ Layers: ['arn:aws:lambda:r:1:layer:a:1'], Runtime: 'provided.al2023' }, {}],
    [{ Handler: 'run.sh', Environment: { Variables: { AWS_LAMBDA_EXEC_WRAPPER: '/opt/bootstrap' } } }, {}],
    [{}, { Metadata: { BuildMethod: 'esbuild' } }],
    [{ CodeUri: 'good.zip' }, {}],
    [{ CodeUri: 'missing' }, {}],
  ])('says nothing with %j %j', async (properties, rest) => {
    const main = sam({ Runtime: NODE, Handler: 'app.handler', ...properties }, rest);
    expect(await findingsIn({ 'main.json': main, 'code/app.ts': '', 'good.zip': zip('app.js') }, 'main.json')).toEqual(
      [],
    );
  });

  it('looks into a ready-made archive', async () => {
    const main = sam({ Runtime: NODE, Handler: 'app.handler', CodeUri: 'a.zip' });
    expect(said(await findingsIn({ 'main.json': main, 'a.zip': zip('dist/app.js') }, 'main.json'))).toContain(
      'it has dist',
    );
  });

  it.each([
    [NODE, 'index.handler', 'exports.handler = () => {}', ''],
    [NODE, 'index.handler', '// replaced by the pipeline', ''],
    [NODE, 'app.handler', 'exports.handler = () => {}', 'it has index.js'],
    [NODE, 'index.handler', 'export const handler = () => {}', 'CommonJS'],
    [NODE, 'index.handler', 'def handler(e, c): pass', 'its code is Python'],
    [PYTHON, 'index.handler', { 'Fn::Sub': 'def main(e, c): return "${AWS::Region}"' }, "does not define 'handler'"],
  ])('%s and %s, with the inline code %j', async (Runtime, Handler, InlineCode, expected) => {
    const found = await findingsIn(
      { 'main.json': sam({ Runtime, Handler, InlineCode, CodeUri: undefined }) },
      'main.json',
    );
    expect(found).toHaveLength(expected ? 1 : 0);
    expect(said(found)).toContain(expected);
  });

  it('reads the start of a bootstrap', async () => {
    const elf = (machine) => Buffer.concat([Buffer.from('\x7fELF'), Buffer.alloc(14), Buffer.from([machine, 0])]);
    const directory = project({ 'main.json': sam({ Runtime: 'provided.al2023', Handler: 'x' }), 'code/bootstrap': '' });
    chmodSync(join(directory, 'code/bootstrap'), 0o755);
    const run = async (content) => {
      writeFileSync(join(directory, 'code/bootstrap'), content);
      return said((await validate(join(directory, 'main.json'))).filter(({ rule }) => rule === 'function-code'));
    };
    expect(await run(elf(62))).toBe('');
    expect(await run(elf(183))).toContain('built for arm64, and the function runs on x86_64');
    expect(await run(Buffer.from('cffaedfe', 'hex'))).toContain('built for macOS');
    expect(await run('#!/bin/sh\r\nexec app\r\n')).toContain('CRLF');
  });

  it('warns once in a plan, where the path has been packaged', async () => {
    const main = sam({ Runtime: NODE, Handler: 'app.handler', CodeUri: '../code' });
    const directory = project({ '.sfn': 'location: local', 'sparkleformation/main.json': main, 'code/app.ts': '' });
    const warnings = [];
    await (await openStacks({ directory, onWarning: ({ message }) => warnings.push(message) })).plan('main', {
      file: 'main',
    });
    expect(warnings.filter((message) => message.includes('TypeScript'))).toHaveLength(1);
  });
});

describe('calls in bundled code', () => {
  const run = (files, actions, { bundle = {}, handlers = ['handler'] } = {}) => {
    const functions = handlers.map((name, at) => {
      const code = `t.asset('./src/api.ts', { bundle: ${JSON.stringify({ external: ['@aws-sdk/*'], ...bundle })} })`;
      const policies = JSON.stringify([{ statement: [{ effect: 'Allow', action: actions[at], resource: '*' }] }]);
      return `t.resource('${name}', 'AWS::Serverless::Function', { runtime: '${NODE}', handler: 'index.${name}', codeUri: ${code}, policies: ${policies} });`;
    });
    const main = templateFile(`t.transform = 'AWS::Serverless-2016-10-31';\n${functions.join('\n')}`);
    return findingsIn({ 'main.ts': main, ...files }, 'main.ts');
  };
  const STORE = `import { GetCommand, PutCommand as Put, type DeleteCommand } from '@aws-sdk/lib-dynamodb';
// new DeleteCommand({})
export const read = () => new GetCommand({});
export const write = () => new Put({});`;
  const using = (...names) => ({
    'src/store.ts': STORE,
    'src/api.ts': `import * as store from './store';\nprocess.exit(9);\nexport const handler = () => [${names.map((name) => `store.${name}()`)}];`,
  });

  it.each([{}, { minify: true }, { format: 'esm' }, { format: 'esm', minify: true }])(
    'reports a call at its line, unless the bundle %j leaves it out',
    async (bundle) => {
      expect(await run(using('read', 'write'), ['dynamodb:Get*'], { bundle })).toMatchObject([
        {
          rule: 'missing-permission',
          message: 'Handler calls PutCommand, but its role HandlerRole allows dynamodb:PutItem on nothing',
          file: expect.stringMatching(/store\.ts$/),
          line: 4,
          related: [{ line: 4, file: expect.stringMatching(/main\.ts$/) }],
        },
      ]);
      expect(await run(using('read'), ['dynamodb:Get*'], { bundle })).toEqual([]);
    },
  );

  it('knows which action a command needs, however it is imported', async () => {
    const api = `import * as s3 from '@aws-sdk/client-s3';
import { paginateQuery } from '@aws-sdk/client-dynamodb';
import { GetCallerIdentityCommand } from '@aws-sdk/client-sts';
import { InitiateAuthCommand } from '@aws-sdk/client-cognito-identity-provider';
const { StartExecutionCommand: Start } = require('@aws-sdk/client-sfn');
export const handler = () => [new s3.HeadObjectCommand({}), new s3.ListObjectsV2Command({}), paginateQuery({}, {}),
  new GetCallerIdentityCommand({}), new InitiateAuthCommand({}), new Start({})];`;
    const found = await run({ 'src/api.ts': api }, ['s3:GetObject']);
    expect(found.map(({ message }) => /allows (\S+)/.exec(message)?.[1])).toEqual([
      's3:ListBucket',
      'dynamodb:Query',
      'states:StartExecution',
    ]);
  });

  it('lets the handlers of one bundle have a role each', async () => {
    const files = { 'src/api.ts': STORE };
    const handlers = ['read', 'write'];
    expect(await run(files, ['dynamodb:GetItem', 'dynamodb:PutItem'], { handlers })).toEqual([]);
    expect(await run(files, ['dynamodb:GetItem', 'dynamodb:GetItem'], { handlers })).toHaveLength(2);
  });
});
