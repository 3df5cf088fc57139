// The only uses of Node's undocumented CommonJS loader. `vm` cannot replace `_compile`, because a script that it
// compiles can call `import()` only through an experimental option that prints a warning.
import type Module from 'node:module';
import { createRequire } from 'node:module';
import { SparkleError } from './errors.js';

type Loaders = NodeJS.RequireExtensions;

/** Runs code as the body of a module, with that module's `require` and `exports`. */
export function runAsModule(module: Module, code: string, name: string, format?: 'module'): void {
  const { _compile: compile } = module as { _compile?: (code: string, name: string, format?: string) => void };
  if (typeof compile !== 'function') throw unsupported('Module.prototype._compile');
  compile.call(module, code, name, format);
}

/** Node's table of loaders by file extension. */
export function loaders(): Loaders {
  const { extensions } = createRequire(import.meta.url);
  if (typeof extensions?.['.js'] !== 'function') throw unsupported('require.extensions');
  return extensions;
}

function unsupported(what: string): SparkleError {
  return new SparkleError({
    message: `Node ${process.version} has no ${what}, which sparkleformation needs to load your files`,
    hint: 'upgrade sparkleformation, or use an earlier version of Node',
  });
}
