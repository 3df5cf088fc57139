// Bundles the library as ES modules, and the command as CommonJS, which Node starts sooner.
// Each `import()` in the source becomes a file of its own that is read only when it is reached.
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { init, parse } from 'es-module-lexer';
import { build, type Plugin } from 'rolldown';
import { UNCACHED } from '../src/cli/code-cache.js';
import { inAscii } from '../src/support/escapes.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const packages: string[] = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

/** Packages on the path of `sfn print` or `sfn plan`, where finding them on disk costs more than running them. */
const INLINED = [
  'change-case',
  'commander',
  'diff',
  'fast-string-width',
  'fastest-levenshtein',
  'jsonc-parser',
  'lodash.merge',
  'yaml',
];

function externalBut(inlined: readonly string[]): (id: string) => boolean {
  const external = packages.filter((name) => !inlined.includes(name));
  return (id) => external.some((name) => id === name || id.startsWith(`${name}/`));
}

/** Readies the command's files for its bytecode cache, which reads them as Latin-1 and cannot run an `import()`. */
const forCodeCache: Plugin = {
  name: 'for-code-cache',
  async generateBundle(_, bundle): Promise<void> {
    await init;
    for (const file of Object.values(bundle)) {
      if (file.type !== 'chunk') continue;
      const imports = !file.isEntry && parse(file.code)[0].some(({ d: bracket }) => bracket >= 0);
      file.code = (imports ? UNCACHED : '') + inAscii(file.code);
    }
  },
};

/** Commander loads `child_process`, and with it all of networking, for a kind of subcommand that we do not have. */
const withoutChildProcess: Plugin = {
  name: 'without-child-process',
  transform: {
    filter: { id: /commander[\\/]lib[\\/]command\.js$/ },
    handler: (code) => code.replace("require('node:child_process')", 'undefined'),
  },
};

for (const folder of ['dist/lib', 'dist/cli']) rmSync(folder, { recursive: true, force: true });

await build([
  {
    input: { index: 'src/index.ts', testing: 'src/testing.ts' },
    platform: 'node',
    external: externalBut([]),
    output: { dir: 'dist/lib', format: 'esm' },
  },
  {
    input: { sfn: 'src/cli/start.ts' },
    platform: 'node',
    external: externalBut(INLINED),
    // The main file of jsonc-parser is a UMD module, which cannot be bundled.
    resolve: { mainFields: ['module', 'main'] },
    plugins: [forCodeCache, withoutChildProcess],
    output: {
      dir: 'dist/cli',
      format: 'cjs',
      comments: { legal: true, jsdoc: false, annotation: false },
      minify: { compress: false, mangle: false, codegen: { removeWhitespace: false } },
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name]-[hash].cjs',
      postBanner: (chunk) => (chunk.isEntry ? '#!/usr/bin/env node' : ''),
    },
  },
  {
    input: 'src/providers/aws/checks/validator/child.ts',
    platform: 'node',
    output: { file: 'dist/validator.cjs', format: 'cjs' },
  },
]);
chmodSync('dist/cli/sfn.cjs', 0o755);

// What tsx is given in place of a user's tsconfig.json. It covers no file.
writeFileSync('dist/tsconfig.json', '{ "files": [] }\n');
