import Module from 'node:module';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runAsModule } from '../../support/node-internals.js';

/** Loads a package that offers nothing to `require`, through a one-line ES module beside the importing file. */
export function requireImportOnly(request: string, from: string): unknown {
  const name = `${from}.${encodeURIComponent(request)}.mjs`;
  const bridge = new Module(name);
  runAsModule(bridge, `export * as all from ${JSON.stringify(request)};`, name, 'module');
  return { __esModule: true, ...bridge.exports.all };
}

/** Node's own `import()`, as if the given file had called it. */
export function importWithNode(request: string, from: string, options?: unknown): Promise<object> {
  const bridge = new Module(from);
  runAsModule(bridge, 'module.exports = (request, options) => import(request, options);', from);
  return bridge.exports(isAbsolute(request) ? pathToFileURL(request).href : request, options);
}
