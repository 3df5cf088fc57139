import { compile } from 'sparkleformation';
import { describe, expect, it } from 'vitest';
import { failure } from '../helpers/compile.js';
import { project, spawnSfn, templateFile } from '../helpers/project.js';

const COUNTER = { 'counter.ts': 'let used = 0;\nexport const next = (): number => used++;' };
const main = (imports, value) => ({
  'sparkleformation/main.ts': `${imports} ${templateFile(`t.metadata.v = ${value};`)}`,
});
const compiled = (files) => compile('main', { baseDirectory: project(files) });
const metadataOf = async (files) => (await compiled(files)).document.Metadata.v;
const problemOf = async (files) => (await failure(compiled(files))).problems[0];

async function printed(files, ...flags) {
  const { stdout, stderr } = await spawnSfn(project(files), ['print', 'main', ...flags]);
  expect(stderr).toBe('');
  return JSON.parse(stdout).Metadata.v;
}

describe('a module runs once', () => {
  it('for top-level await, import(), CommonJS, a pack and the configuration', async () => {
    const imports = `import { next } from '../counter.js'; import slow from '../slow.mjs'; import old from '../old.cjs';
      import plain from '../plain.js'; import { packed } from 'team';`;
    const files = {
      ...COUNTER,
      ...main(imports, "[slow, old, packed, await plain(), (await import('../counter.js')).next(), next()]"),
      'sfn.config.ts': "import { next } from './counter.js'; await 0; next(); export default {};",
      'slow.mjs': "import { next } from './counter.js'; export default await Promise.resolve(next());",
      'old.cjs': "module.exports = require('./counter.ts').next();",
      'plain.js': "module.exports = async () => (await import('./counter.ts')).next();",
      'node_modules/team/package.json': '{ "type": "module" }',
      'node_modules/team/sparkleformation/notes.md': '',
      'node_modules/team/index.js': "import { next } from '../../counter.js'; await 0; export const packed = next();",
    };
    expect(await printed(files)).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('for a package, including one that awaits or has two builds', async () => {
    const imports = "import { a } from 'waits'; import b from 'waits-too'; import { next } from 'dual';";
    const files = {
      ...main(imports, "[a, b, next(), (await import('dual')).next(), (await import('waits')).a]"),
      'node_modules/waits/package.json': '{ "type": "module" }',
      'node_modules/waits/index.js': "export const a = await 'a';",
      'node_modules/waits-too/package.json': '{ "type": "module", "exports": { "import": "./index.js" } }',
      'node_modules/waits-too/index.js': "export default await 'b';",
      'node_modules/dual/package.json': '{ "exports": { "import": "./a.mjs", "require": "./a.cjs" } }',
      'node_modules/dual/a.mjs': 'let used = 0; export const next = () => used++;',
      'node_modules/dual/a.cjs': 'let used = 0; exports.next = () => used++;',
    };
    expect(await printed(files)).toEqual(['a', 'b', 0, 1, 'a']);
  });

  it('in each of two compiles that overlap', async () => {
    const uses = (body) => `import { next } from '../counter.js'; ${templateFile(`t.metadata.v = next(); ${body}`)}`;
    const baseDirectory = project({
      ...COUNTER,
      'sparkleformation/main.ts': uses("t.nest('child');"),
      'sparkleformation/child.ts': uses("t.dynamic('queue', 'jobs');"),
    });
    const results = await Promise.all([1, 2].map(() => compile('main', { baseDirectory })));
    const expected = { Metadata: { v: 0 }, Resources: { Child: { Properties: { Stack: { Metadata: { v: 1 } } } } } };
    expect(results.map(({ document }) => document)).toMatchObject([expected, expected]);
  });
});

describe('top-level await', () => {
  it('keeps the order of a cycle, its hoisted functions and its live bindings', async () => {
    const files = {
      ...main("import { log } from '../log.js'; import * as a from '../a.js';", '[log, a.read(), a.late, a.extra]'),
      'log.ts': 'export const log: string[] = [];',
      'a.ts': `import { log } from './log.js'; import { count, bump } from './b.js'; export * from './slow.js';
        export let late = 1; export function hoisted() { return 'hoisted'; } export const read = () => (bump(), count());
        log.push('a'); for await (const step of [1, 2]) late += step;`,
      'b.ts': `import { log } from './log.js'; import './slow.js'; import * as a from './a.js';
        log.push('b ' + a.hoisted()); export const count = () => a.late + n; let n = 0; export const bump = () => n++;`,
      'slow.ts': "import { log } from './log.js'; await 0; log.push('slow'); export const extra = 'x', late = 0;",
    };
    expect(await metadataOf(files)).toEqual([['slow', 'b hoisted', 'a'], 5, 4, 'x']);
  });

  it('has import.meta, JSON imports, renamed exports, and scripts with no import', async () => {
    const files = {
      ...main(
        "import '../script.js'; import { 'a b' as ab, ns, url } from '../a.js';",
        '[ab, ns.next(), url, globalThis.sfnSeen]',
      ),
      ...COUNTER,
      'script.js': 'globalThis.sfnSeen = await 7;',
      'data.json': '[1]',
      'a.ts': `#!/usr/bin/env node\nimport data from './data.json' with { type: 'json' }; export * as ns from './counter.js';
        const value = await data; export { value as 'a b' }; export const url = import.meta.url.split('/').pop();`,
    };
    expect(await metadataOf(files)).toEqual([[1], 0, 'a.ts', 7]);
  });

  it('reports an exception at its line', async () => {
    const files = {
      ...main("import '../a.js';", 1),
      'a.ts': "import 'node:fs';\ntype A = 1;\nawait 0;\nthrow new Error('no');",
    };
    expect(await problemOf(files)).toMatchObject({
      message: 'no',
      place: { file: expect.stringMatching(/a\.ts$/), line: 4 },
    });
  });

  it('cannot be reached with require()', async () => {
    const files = { ...main("import '../a.cjs';", 1), 'a.cjs': "\nrequire('./b.ts');", 'b.ts': 'await 0;' };
    expect(await problemOf(files)).toMatchObject({ message: expect.stringContaining('require()'), place: { line: 2 } });
  });
});

describe('tsconfig.json', () => {
  const aliases = (paths) => JSON.stringify({ compilerOptions: { paths } });

  it('is the one nearest to each importing file, and comes before node_modules', async () => {
    const files = {
      ...main("import a from 'values'; import b from '../lib/b.js'; import c from 'team';", '[a, b, c]'),
      'tsconfig.json': '{ "extends": "./base.json" } // shared',
      'base.json': aliases({ values: ['./root.ts'] }),
      'root.ts': "export default 'root';",
      'lib/tsconfig.json': aliases({ '@/*': ['./missing/*', './src/*'] }),
      'lib/b.ts': "export { default } from '@/value.js';",
      'lib/src/value.ts': "export default await 'lib';",
      'node_modules/values/index.js': "module.exports = 'installed';",
      'node_modules/team/tsconfig.json': '{ "extends": "../unpublished.json" }',
      'node_modules/team/index.ts': "export { default } from 'values';",
    };
    expect(await metadataOf(files)).toEqual(['root', 'lib', 'installed']);
  });

  it("of the working folder resolves what a shared file's own does not", async () => {
    const files = {
      ...main("import a from '../shared/a.js';", 'a'),
      'tsconfig.json': aliases({ '@lib/*': ['./lib/*'] }),
      'lib/value.ts': "export default 'project';",
      'shared/tsconfig.json': '{}',
      'shared/a.ts': "export { default } from '@lib/value';",
    };
    expect(await printed(files)).toBe('project');
  });

  it('is named when it is broken and an import needs it', async () => {
    const files = { ...main("import a from '@lib/a';", 'a'), 'tsconfig.json': '{ "extends": "./gone.json" }' };
    expect((await problemOf(files)).place.file).toMatch(/tsconfig\.json$/);
  });
});

it.for([
  ['latin1', 2],
  ['utf16le', 1],
])('names an imported file that is %s', async ([encoding, line]) => {
  const files = {
    ...main("import a from '../a.js';", 'a'),
    'a.ts': Buffer.from("//\nexport default 'Grüße';", encoding),
  };
  expect(await problemOf(files)).toMatchObject({
    message: 'this source file is not UTF-8 text',
    place: { file: expect.stringMatching(/a\.ts$/), line },
  });
});

it('takes a byte-order mark, and a replacement character that was typed', async () => {
  expect(await metadataOf({ ...main('\uFEFFawait 0;', "'\uFFFD'") })).toBe('\uFFFD');
});

describe('a compiled file', () => {
  it.each(['a.ts', 'a.mts', 'a.cts', 'a.js', 'a.mjs', 'a.tsx'])(
    '%s imports defaults and knows its name',
    async (name) => {
      const files = {
        ...main(`import { seen } from '../${name}';`, 'seen'),
        'b.ts': 'export default 7;',
        [name]:
          "import b from './b.js'; const require = 1; export const seen = [b, require, import.meta.url.split('/').pop()];",
      };
      expect(await metadataOf(files)).toEqual([7, 1, name]);
    },
  );

  it.each(['a.mts', 'a.mjs', 'a.js'])('%s has its syntax error at its own line', async (name) => {
    const { message, place } = await problemOf({
      ...main(`import '../${name}';`, 1),
      [name]: 'export {};\nlet = = 1;',
    });
    expect([message, place.file.split('/').pop(), place.line]).toEqual(['syntax error: Unexpected "="', name, 2]);
  });

  it.each(['', 'await 0;'])('may call its Step Functions client $sfn %s', async (start) => {
    const files = main(`${start} const $sfn = 1;`, '[$sfn, typeof import.meta.url]');
    expect(await metadataOf(files)).toEqual([1, 'string']);
  });

  it('gives a function the text that it always had, since that may be deployed', async () => {
    const files = main('const handler = async (event: object) => { return { ok: true, event }; };', 'String(handler)');
    expect(await metadataOf(files)).toBe('async event=>{return{ok:true,event}}');
  });

  it.each([
    ['on-save.ts', '', 'function on_save_default(){}'],
    ['on-save.mjs', '', 'function on_save_default(){}'],
    ['resize/index.mts', '', 'function resize_default(){}'],
    ['late.ts', 'await 0;', 'function late_default() {\n  }'],
  ])('names the anonymous function of %s after its file', async (name, before, text) => {
    const files = {
      ...main(`import f from '../${name}';`, 'String(f)'),
      [name]: `${before} export default function () {}`,
    };
    expect(await metadataOf(files)).toBe(text);
  });

  it.each([
    ['a.ts', 'export const', 'function'],
    ['a.cjs', 'exports.', 'function'],
    ['a.js', 'exports.', 'object'],
    ['a.ts', 'await 0; export const', 'object'],
  ])('%s with `%s` gets a wrapped package from import() as it always did', async (name, start, type) => {
    const files = {
      ...main(`import { load } from '../${name}'; const loaded = await load();`, 'typeof loaded.default'),
      [name]: `${start} load = () => import('wrapped');`,
      'node_modules/wrapped/package.json': '{ "exports": "./index.mjs" }',
      'node_modules/wrapped/index.mjs': "export { default } from './inner.cjs';",
      'node_modules/wrapped/inner.cjs': 'exports.__esModule = true; exports.default = () => 1;',
    };
    expect(await metadataOf(files)).toBe(type);
  });

  it('finds a package with require.resolve', async () => {
    const files = { ...main('', "require.resolve('layer')"), 'node_modules/layer/index.js': '' };
    expect(await metadataOf(files)).toMatch(/node_modules.layer.index\.js$/);
  });

  it.each(['a.ts', 'a.js', 'a.cjs'])('%s has its syntax error at the column that an editor shows', async (name) => {
    const { place } = await problemOf({ ...main(`import '../${name}';`, 1), [name]: "\nlet a = 'été', b = ;" });
    expect([place.file.split('/').pop(), place.line, place.column]).toEqual([name, 2, 20]);
  });

  it('leaves CommonJS as it is, whatever the case of its extension', async () => {
    const files = { ...main("import f from '../a.CJS';", 'String(f)'), 'a.CJS': 'module.exports = () =>  1;' };
    expect(await metadataOf(files)).toBe('() =>  1');
  });
});
