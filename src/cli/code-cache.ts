import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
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
  const saves: (() => void)[] = [];

  extensions['.cjs'] = (module, file): unknown => {
    const source = dirname(file) === folder ? readFileSync(file, 'latin1') : undefined;
    if (source === undefined || source.startsWith(UNCACHED)) return usual(module, file);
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
    return script.runInThisContext()(module.exports, createRequire(file), module, file, folder);
  };
  process.on('exit', (status) => {
    if (status === 0) for (const save of saves) save();
  });
}
