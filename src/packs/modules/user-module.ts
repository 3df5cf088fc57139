import Module from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readJson } from '../../files/read-json.js';
import { SparkleError } from '../../support/errors.js';
import { suggest } from '../../support/names.js';
import { runAsModule } from '../../support/node-internals.js';
import { isMap } from '../../support/values.js';
import { moduleFolders } from '../pack.js';
import { scriptOf } from './compiled.js';

/** Keys that other code looks for on any module. */
const PROBED = ['then', 'default', 'toJSON'];

/** How a module's code reaches other modules. */
export interface Importer {
  require(request: string): unknown;
  import(request: unknown, options?: unknown): Promise<unknown>;
  /** Gives a URL, as `import.meta.resolve` does. */
  resolve(request: string): string;
}

/** One file of a project or a pack. It is kept apart from Node's own modules, so that it can be read afresh. */
export class UserModule {
  /** Whether its code is on the call stack. */
  isRunning = false;
  /** Set until its top-level await has finished, and that of each module that it imports. A failure stays here. */
  evaluation: Promise<void> | undefined;
  /** The import that it is waiting for. */
  waitingFor: UserModule | undefined;
  private module: Module | undefined;

  constructor(readonly file: string) {}

  get exports(): unknown {
    return this.module?.exports;
  }

  /** Runs the file. If it has a top-level await, gives a promise of its end. */
  run(importer: Importer): Promise<unknown> | undefined {
    const { file } = this;
    const module = new Module(file);
    let body: Promise<unknown> | undefined;
    // What compiled code calls: see esbuild.ts, lexer.ts and top-level-await.ts.
    const sfn = {
      import: importer.import,
      importUnwrapped: (request: unknown, options: unknown) => importer.import(request, options).then(unwrapped),
      meta: { url: pathToFileURL(file).href, filename: file, dirname: dirname(file), resolve: importer.resolve },
      defineExports(getters: Record<string, () => unknown>): void {
        Object.defineProperty(module.exports, '__esModule', { value: true });
        for (const [name, get] of Object.entries(getters))
          Object.defineProperty(module.exports, name, { get, enumerable: true });
      },
      runBody(steps: AsyncGenerator, stars: readonly Record<string, unknown>[]): void {
        for (const star of stars) {
          const names = Object.keys(star).filter((name) => name !== 'default' && !Object.hasOwn(module.exports, name));
          sfn.defineExports(Object.fromEntries(names.map((name) => [name, () => star[name]])));
        }
        body = steps.next();
      },
    };
    // `paths` is where `require.resolve` looks for packages.
    this.module = Object.assign(module, {
      filename: file,
      paths: moduleFolders(dirname(file)),
      require: importer.require,
      sfn,
    });
    this.isRunning = true;
    try {
      if (file.endsWith('.json')) module.exports = readJson(file);
      else runAsModule(module, ...scriptOf(file));
    } finally {
      this.isRunning = false;
    }
    return body;
  }

  /** The exports as an importer sees them. A misspelt import is an error: the builder would take `undefined` for absent. */
  exportsFor(request: string): unknown {
    const { exports } = this;
    if (!isMap(exports) || !exports.__esModule) return exports;
    // A module in a cycle may be started again after a wait, with new exports, so each read goes to the current ones.
    const current = (): object => this.exports as object;
    const handler: ProxyHandler<object> = {
      get(_, key): unknown {
        if (key in current() || typeof key === 'symbol' || PROBED.includes(key)) return Reflect.get(current(), key);
        throw new SparkleError({
          message: `'${request}' exports no '${key}'`,
          hint: suggest(key, Object.keys(current())),
        });
      },
    };
    return new Proxy(exports, handler);
  }
}

/** A module whose default export is a compiled ES module stands for that module, as it does under tsx. */
function unwrapped(namespace: unknown): unknown {
  const inner = (namespace as { default?: unknown }).default;
  return typeof inner === 'object' && inner !== null && '__esModule' in inner ? inner : namespace;
}
