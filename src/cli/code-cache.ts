import { readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, sep } from 'node:path';
import { Script } from 'node:vm';
import { readCached, writeCached } from '../files/cache.js';
import { loaders } from '../support/node-internals.js';

/** The first line of a bundled file that uses `import()`. A script run from the cache cannot call it. */
export const UNCACHED = '// Not cached.\n';

/**
 * Has V8 keep its bytecode for the command's own bundled files, which otherwise take longer to compile than
 * to run. Their names hold a hash of their content, so an entry cannot go stale. Each command has its own
 * entries, because bytecode exists only for the functions that ran.
 */
export function useCodeCache(folder: string, command: string): void {
  const extensions = loaders();
  const usual = extensions['.js'];
  const require = createRequire(folder + sep);
  const saves: (() => void)[] = [];

  /** False if the file cannot be run from the cache. */
  function run(module: Module, file: string): boolean {
    const source = dirname(file) === folder ? readFileSync(file, 'latin1') : undefined;
    if (source === undefined || source.startsWith(UNCACHED)) return false;
    const key = `bytecode ${process.version} ${process.arch} ${command} ${file}\n`;
    const header = Buffer.from(key);
    const entry = readCached(key);
    const cachedData = entry?.subarray(0, header.length).equals(header) ? entry.subarray(header.length) : undefined;
    const script = new Script(`(function (exports, require, module, __filename, __dirname) {${source}\n})`, {
      filename: file,
      cachedData,
    });
    if (!cachedData || script.cachedDataRejected)
      saves.push(() => writeCached(key, Buffer.concat([header, script.createCachedData()])));
    script.runInThisContext()(module.exports, requireQuickly, module, file, folder);
    return true;
  }

  /** A command has up to a hundred files, and Node takes longer to find each than we take to run it. */
  function requireQuickly(request: string): unknown {
    if (!request.startsWith('./')) return require(request);
    const file = folder + sep + request.slice('./'.length);
    const known = require.cache[file];
    if (known) return known.exports;
    const module = new Module(file);
    require.cache[file] = module;
    try {
      module.loaded = run(module, file);
    } finally {
      if (!module.loaded) delete require.cache[file];
    }
    return module.loaded ? module.exports : require(file);
  }

  extensions['.cjs'] = (module, file): unknown => run(module, file) || usual(module, file);
  process.on('exit', (status) => {
    if (status === 0) for (const save of saves) save();
  });
}
