import { AsyncLocalStorage } from 'node:async_hooks';
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { pathToFileURL } from 'node:url';
import { codeOf, SparkleError } from '../../support/errors.js';
import { entryPoint, runningLibrary } from './library.js';
import { importWithNode, requireImportOnly } from './packages.js';
import { loadProblems } from './problems.js';
import { isUserFile, Resolver } from './resolve.js';
import { UserModule } from './user-module.js';

export type Exports = Readonly<Record<string, unknown>>;

/** How Node refuses to `require` a package that has a top-level await. */
const NEEDS_IMPORT = ['ERR_REQUIRE_ASYNC_MODULE', 'ERR_REQUIRE_ESM'];

/** Every user's file that this process has tried to load, including those that failed. */
export const loadedFiles = new Set<string>();

const evaluating = new AsyncLocalStorage<ModuleGraph>();

/** Thrown by an import of a module that has not finished its top-level await. */
class NotReady extends SparkleError {
  constructor(
    readonly request: string,
    readonly ready: Promise<unknown>,
    readonly module?: UserModule,
  ) {
    super({
      message: `'${request}' cannot be loaded with require(), because it or one of its imports has a top-level await`,
      hint: 'use an import statement, or await import(…)',
    });
    ready.catch(() => {});
  }
}

/**
 * The user's modules of one run. Each runs once, however it is imported.
 *
 * Modules run as CommonJS, which starts much faster than Node's ES module hooks. When an import statement reaches a
 * module that is still awaiting, the importer stops there and is started again afterwards. None of its own statements
 * have run by then, because imports come first in compiled code.
 */
export class ModuleGraph {
  private readonly modules = new Map<string, UserModule>();
  /** The exports of packages that have a top-level await. */
  private readonly asyncPackages = new Map<string, unknown>();
  private readonly resolver = new Resolver();

  /** Runs a TypeScript or JavaScript file, unless it has run already, and gives its exports. */
  async load(file: string): Promise<Exports> {
    try {
      const module = this.moduleAt(realpathSync.native(file));
      await module.evaluation;
      // `module.exports = template(…)` is a default export too.
      const named = module.exports as Exports | null | undefined;
      return named?.__esModule || named?.default ? { ...named } : { ...named, default: named };
    } catch (error) {
      throw new SparkleError(loadProblems(error, file), { cause: error });
    }
  }

  /** Whether the running code is the top level of one of these modules, or was started by it. */
  isEvaluating(): boolean {
    return evaluating.getStore() === this;
  }

  private moduleAt(file: string): UserModule {
    const known = this.modules.get(file);
    if (known) return known;
    const module = new UserModule(file);
    this.modules.set(file, module);
    loadedFiles.add(file);
    try {
      module.evaluation = this.evaluate(module)?.then(() => {
        module.evaluation = undefined;
      });
    } catch (error) {
      this.modules.delete(file);
      throw error;
    }
    return module;
  }

  private evaluate(module: UserModule): Promise<unknown> | undefined {
    const { file } = module;
    module.waitingFor = undefined;
    try {
      return evaluating.run(this, () =>
        module.run({
          require: (request) => this.require(request, file),
          import: (request, options) => this.import(String(request), file, options),
          resolve: (request) =>
            isBuiltin(request) ? request : pathToFileURL(this.resolver.resolve(request, file)).href,
        }),
      );
    } catch (error) {
      if (!(error instanceof NotReady) || !hasImportStatement(file, error.request)) throw error;
      module.waitingFor = error.module;
      return error.ready.then(() => this.evaluate(module));
    }
  }

  private require(request: string, from: string, isDynamic = false): unknown {
    if (request === 'sparkleformation') return runningLibrary;
    if (request === 'sparkleformation/testing') return entryPoint('testing');
    let target: string;
    try {
      target = isBuiltin(request) ? request : this.resolver.resolve(request, from);
    } catch (error) {
      if (codeOf(error) !== 'ERR_PACKAGE_PATH_NOT_EXPORTED') throw error;
      return this.requirePackage(request, undefined, from);
    }
    if (!isUserFile(target)) return this.requirePackage(request, target, from);
    const module = this.moduleAt(target);
    if (module.evaluation && (isDynamic || !isInCycle(module))) throw new NotReady(request, module.evaluation, module);
    return module.exportsFor(request);
  }

  /** `target` is undefined for a package that offers nothing to `require`. */
  private requirePackage(request: string, target: string | undefined, from: string): unknown {
    const key = target ?? `${from} ${request}`;
    if (this.asyncPackages.has(key)) return this.asyncPackages.get(key);
    try {
      return target === undefined ? requireImportOnly(request, from) : createRequire(from)(target);
    } catch (error) {
      if (!NEEDS_IMPORT.includes(codeOf(error) ?? '')) throw error;
      const ready = importWithNode(target ?? request, from).then((namespace) =>
        this.asyncPackages.set(key, { __esModule: true, ...namespace }),
      );
      throw new NotReady(request, ready);
    }
  }

  /** `import(…)` reaches the same instance of a module as an import statement does. */
  private async import(request: string, from: string, options: unknown): Promise<unknown> {
    if (isBuiltin(request) || request.startsWith('data:')) return importWithNode(request, from, options);
    // As in an ES module, the importer's own statements finish first.
    await undefined;
    try {
      const exports = this.require(request, from, true) as Exports | null | undefined;
      return exports?.__esModule ? exports : { default: exports, ...exports };
    } catch (error) {
      if (!(error instanceof NotReady) || error.request !== request) throw error;
      await error.ready;
      return this.import(request, from, options);
    }
  }
}

/** Whether a module is waiting, directly or through others, for the module that is importing it now. */
function isInCycle(module: UserModule): boolean {
  return module.isRunning || (module.waitingFor !== undefined && isInCycle(module.waitingFor));
}

/** A call of `require()` may follow other statements, which must not run twice. */
function hasImportStatement(file: string, request: string): boolean {
  const statements = readFileSync(file, 'utf8').matchAll(/\b(?:from|import)(?:\s|\/\*.*?\*\/)*(['"])(.+?)\1/g);
  return [...statements].some(([, , imported]) => imported === request);
}
