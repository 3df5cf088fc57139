import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'sparkleformation';
import { describe, expect, it } from 'vitest';
import { failure } from '../helpers/compile.js';
import { project, sfn, source, templateFile } from '../helpers/project.js';

const print = async (files, which = 'main', options = {}) =>
  (await compile(which, { baseDirectory: project(files), ...options })).document;
const errorOf = async (...args) => (await failure(print(...args))).message;
const says = (text, options) => templateFile(`t.append(t.metadata.ran, '${text}');`, options);
const block = (text, options) =>
  source(`export default component('trail', ${options}, (t) => t.append(t.metadata.ran, '${text}'));`);
const MERGE = "{ layering: 'merge' }";
const loading = { 'sparkleformation/main.ts': source("export default template().load('trail');") };

describe('rainbows', () => {
  const pack = (name, options, packs = []) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, sparkleformation: { packs } }),
    [`node_modules/${name}/sparkleformation/components/trail.ts`]: block(name, options),
  });

  it.each([
    [['a', 'b'], '{}', ['b', 'root']],
    [['b', 'a'], '{}', ['a', 'root']],
    [['a', 'b', 'a'], '{}', ['a', 'root']],
    [['a', 'b'], MERGE, ['a', 'b', 'root']],
  ])('layers the packs %j where b has %s', async (sparklePack, options, ran) => {
    const files = {
      ...loading,
      ...pack('a', '{}'),
      ...pack('b', options),
      'sparkleformation/components/x.ts': block('root', MERGE),
    };
    expect((await print(files, 'main', { sparklePack })).Metadata.ran).toEqual(ran);
  });

  it('puts a pack above those that it builds on, and runs a shared one once', async () => {
    const files = {
      ...loading,
      ...pack('@s/base', MERGE),
      ...pack('a', MERGE, ['@s/base']),
      ...pack('b', MERGE, ['@s/base']),
    };
    expect((await print(files, 'main', { sparklePack: ['a', 'b', '@s/base'] })).Metadata.ran).toEqual([
      '@s/base',
      'a',
      'b',
    ]);
  });

  it.each([
    [{}, "cannot find the pack 'a'"],
    [{ 'node_modules/a/package.json': '{}' }, 'has no sparkleformation/ folder'],
    [pack('a', '{}', ['gone']), "'gone', which a builds on"],
    [{ ...pack('a', '{}', ['b']), ...pack('b', '{}', ['a']) }, 'a → b → a'],
  ])('explains a pack that cannot be used (%#)', async (files, message) => {
    expect(await errorOf({ ...loading, ...files }, 'main', { sparklePack: 'a' })).toContain(message);
  });

  it("takes the provider's own definition before a portable one, which may still merge", async () => {
    const portable = (layering) => ({
      ...loading,
      ...pack('a', '{}'),
      'sparkleformation/components/x.ts': block('any', `{ provider: 'any', layering: '${layering}' }`),
    });
    expect((await print(portable('replace'), 'main', { sparklePack: 'a' })).Metadata.ran).toEqual(['a']);
    expect((await print(portable('merge'), 'main', { sparklePack: 'a' })).Metadata.ran).toEqual(['a', 'any']);
  });

  it('layers a dynamic that is imported', async () => {
    const files = {
      'team/sparkleformation/dynamics/worker.ts': source(
        "export default dynamic('worker', (t, name) => t.dynamic('queue', name));",
      ),
      'sparkleformation/dynamics/worker.ts': source(
        `export default dynamic('worker', ${MERGE}, (t, _, config) => t.nameOf(config.previousLayerResult) + '!');`,
      ),
      'sparkleformation/main.ts': `import worker from '../team/sparkleformation/dynamics/worker.js';\n${templateFile("t.description = t.dynamic(worker, 'a');")}`,
    };
    expect((await print(files, 'main', { sparklePack: './team' })).Description).toBe('AQueue!');
  });

  it('shows both files of a duplicate, but allows a re-export', async () => {
    const files = { ...loading, 'sparkleformation/components/one.ts': block('one', '{}') };
    expect(await errorOf({ ...files, 'sparkleformation/components/two.ts': block('two', '{}') })).toMatch(
      /one\.ts:2[\s\S]*two\.ts:2/,
    );
    const again = { ...files, 'sparkleformation/components/index.ts': "export { default as x } from './one.js';" };
    expect((await print(again)).Metadata.ran).toEqual(['one']);
  });

  it('gives the same bytes whatever order the files were made in', async () => {
    const files = Object.entries({
      ...loading,
      ...pack('a', '{}'),
      'sparkleformation/components/trail.ts': block('root', MERGE),
    });
    const [one, two] = [files, files.toReversed()].map((list) =>
      print(Object.fromEntries(list), 'main', { sparklePack: 'a' }),
    );
    expect(JSON.stringify(await one)).toBe(JSON.stringify(await two));
  });
});

describe('templates', () => {
  const cdn = { 'sparkleformation/edge/cdn_site.ts': says('cdn') };

  it.each(['edge/cdn_site', 'edge__cdnSite', 'cdn-site', 'edge/cdn_site.ts', 'sparkleformation/edge/cdn_site.ts'])(
    'finds one as %s',
    async (name) => {
      expect((await print(cdn, name)).Metadata.ran).toEqual(['cdn']);
    },
  );

  it('loads neither a replaced layer nor the file of another provider', async () => {
    const broken = "throw new Error('loaded');";
    const files = {
      'sparkleformation/main.ts': says('root'),
      'sparkleformation/main.azure.ts': broken,
      'p/sparkleformation/main.ts': broken,
    };
    expect((await print(files, 'main', { sparklePack: './p' })).Metadata.ran).toEqual(['root']);
  });

  it('runs a parent whole, then the layers of its heir', async () => {
    const files = {
      'sparkleformation/base.ts': source(
        "export default template((t) => t.append(t.metadata.ran, 'body')).overrides((t) => t.append(t.metadata.ran, 'override'));",
      ),
      'p/sparkleformation/main.ts': says('pack', "{ inherit: 'base' }"),
      'sparkleformation/main.ts': says('root', MERGE),
    };
    expect((await print(files, 'main', { sparklePack: './p' })).Metadata.ran).toEqual([
      'body',
      'override',
      'pack',
      'root',
    ]);
  });

  it.each([
    [{ ...cdn, 'sparkleformation/other/cdn_site.ts': says('x') }, 'cdn_site', 'edge/cdn_site, other/cdn_site'],
    [{ 'sparkleformation/main.txt': '' }, 'main', 'no known template extension'],
    [{ 'sparkleformation/main.ts': 'export const a = 1;' }, 'main', 'exports no template'],
    [{ 'sparkleformation/main.ts': source("export default template('other');") }, 'main', "declared as 'other'"],
    [{ 'sparkleformation/main.ts': says('a'), 'sparkleformation/main.js': says('b') }, 'main', 'defined twice'],
    [{ 'sparkleformation/main.ts': says('a', "{ provider: 'awz' }") }, 'main', "did you mean 'aws'"],
    [
      {
        'sparkleformation/main.ts': says('a', "{ inherit: 'b' }"),
        'sparkleformation/b.ts': says('b', "{ provider: 'azure' }"),
      },
      'main',
      "'b' is for azure, not for aws",
    ],
    [
      { ...loading, 'sparkleformation/components/a.ts': block('a', "{ provider: 'google' }") },
      'main',
      "'trail' is for google",
    ],
    [loading, 'main', /no component named 'trail'.*\n.*main\.ts:2/],
  ])('names the obstacle (%#)', async (files, name, message) => {
    expect(await errorOf(files, name)).toMatch(message);
  });

  it('refuses a write below a scalar, which sloppy mode would drop', async () => {
    const files = { 'sparkleformation/main.ts': templateFile("t.description = 'a'; t.description.more = 1;") };
    expect(await errorOf(files)).toMatch(/Cannot create property 'more'.*\n.*main\.ts:3/);
  });

  it('sees an edit between two compiles in one process', async () => {
    const baseDirectory = project({ 'sparkleformation/main.ts': says('old') });
    await compile('main', { baseDirectory });
    writeFileSync(join(baseDirectory, 'sparkleformation/main.ts'), says('new'));
    expect((await compile('main', { baseDirectory })).document.Metadata.ran).toEqual(['new']);
  });

  it.each([
    ['main.mjs', says('ran')],
    ['main.js', says('ran')],
    ['main.mts', says('ran')],
    ['main.cjs', "module.exports = require('sparkleformation').template((t) => t.append(t.metadata.ran, 'ran'));"],
    ['main.ts', `${says('ran')}await Promise.resolve();`],
    [
      'main.ts',
      `import * as all from 'sparkleformation';\nif (!all.compile || !import.meta.url) throw 1;\n${says('ran')}`,
    ],
  ])('loads %s with no install and no build (%#)', async (name, text) => {
    const folder = project({ 'package.json': '{ "type": "module" }', [`sparkleformation/${name}`]: text });
    const { stdout, stderr } = await sfn(folder, ['print', 'main']);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout).Metadata.ran).toEqual(['ran']);
  });
});
