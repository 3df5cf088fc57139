import Module, { createRequire, isBuiltin, SourceMap } from 'node:module';
import { fileURLToPath } from 'node:url';
import { mapScript } from '../../dsl/call-site.js';
import { readJson } from '../../files/read-json.js';
import { codeOf, SparkleError } from '../../support/errors.js';
import { suggest } from '../../support/names.js';
import { isMap } from '../../support/values.js';
import { compiledCode } from './compiled.js';
import { entryPoint, runningLibrary } from './library.js';
import { isUsers, resolveImport } from './resolve.js';

interface RunningModule extends Module {
  _compile(code: string, file: string, format?: 'module'): void;
  importLate(request: unknown): unknown;
}

/** What other code looks for on any module. */
const PROBED = ['then', 'default', 'toJSON'];

/** Users' modules by file. They are kept apart from Node's, so that they can be read afresh. */
export const modules = new Map<string, Module>();
/** Every file that was tried, those that failed included. */
export const tried = new Set<string>();

/** Runs a user's file as CommonJS, once, and gives its exports. */
export function runModule(file: string): unknown {
  const known = modules.get(file);
  if (known) return known.exports;
  const module = new Module(file) as RunningModule;
  module.filename = file;
  module.require = ((request: string) => importFrom(file, request)) as NodeJS.Require;
  module.importLate = (request) => importLate(file, String(request));
  modules.set(file, module);
  tried.add(file);
  try {
    if (file.endsWith('.json')) module.exports = readJson(file);
    else module._compile(...scriptOf(file));
  } catch (error) {
    modules.delete(file);
    throw error;
  }
  return module.exports;
}

function importFrom(file: string, request: string): unknown {
  if (request === 'sparkleformation') return runningLibrary;
  if (request === 'sparkleformation/testing') return entryPoint('testing');
  let target: string;
  try {
    target = isBuiltin(request) ? request : resolveImport(request, file);
  } catch (error) {
    if (codeOf(error) === 'ERR_PACKAGE_PATH_NOT_EXPORTED') return importOnly(request, file);
    throw error;
  }
  return isUsers(target) ? strictly(runModule(target), request) : createRequire(file)(target);
}

/** What `import(…)` gives for a user's file or for this library. Anything else is left to Node. */
function importLate(file: string, request: string): unknown {
  if (/^sparkleformation($|\/testing$)/.test(request)) return importFrom(file, request);
  let target: string;
  try {
    target = isBuiltin(request)
      ? request
      : resolveImport(request.startsWith('file:') ? fileURLToPath(request) : request, file);
  } catch {
    return undefined;
  }
  if (!isUsers(target)) return undefined;
  const exports = runModule(target) as Record<string, unknown> | null | undefined;
  return exports?.__esModule ? strictly(exports, request) : { ...exports, default: exports };
}

/** A package that offers nothing to `require`, reached through an ES module of one line beside the file. */
function importOnly(request: string, from: string): unknown {
  const name = `${from}.${encodeURIComponent(request)}.mjs`;
  const bridge = new Module(name) as RunningModule;
  bridge._compile(`export * as all from ${JSON.stringify(request)};`, name, 'module');
  return { __esModule: true, ...bridge.exports.all };
}

/** As CommonJS, a misspelt import would be `undefined`, which the builder takes for an absent value. */
function strictly(exports: unknown, request: string): unknown {
  if (!isMap(exports) || !exports.__esModule) return exports;
  return new Proxy(exports, {
    get(_, key): unknown {
      if (key in exports || typeof key === 'symbol' || PROBED.includes(key)) return Reflect.get(exports, key);
      throw new SparkleError({ message: `'${request}' exports no '${key}'`, hint: suggest(key, Object.keys(exports)) });
    },
  });
}

function scriptOf(file: string): [code: string, name: string] {
  const { code, map } = compiledCode(file);
  if (map === undefined) return [code, file];
  let parsed: SourceMap | undefined;
  const name = mapScript(file, (line, column) => {
    parsed ??= new SourceMap(JSON.parse(Buffer.from(map, 'base64').toString()));
    const entry = parsed.findEntry(line - 2, column - 1);
    return 'originalLine' in entry ? [entry.originalLine + 1, entry.originalColumn + 1] : [1, 1];
  });
  return [code, name];
}
