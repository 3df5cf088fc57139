// The only uses of tsx. It has no public function that compiles a file without running it, so the output of its
// loader hook is captured. package.json pins its version for that reason.
import { createRequire } from 'node:module';
import { packagePath } from '../../files/package-root.js';
import { SparkleError } from '../../support/errors.js';
import { codeFromLoader } from '../../support/node-internals.js';

const require = createRequire(import.meta.url);
// In parts, or vitest 3 takes this text in our bundle for its source map, and throws whenever a stack trace is read.
export const MAP_COMMENT = ['\n//# sourceMappingURL', 'data:application/json;base64,'].join('=');

/** What tsx is given in place of a user's tsconfig.json. */
const NO_TSCONFIG = 'dist/tsconfig.json';

export interface Compiled {
  /** CommonJS. */
  readonly code: string;
  /** A source map in base64, unless the code is the source itself. */
  readonly map?: string;
}

/** Compiles a file without running it. No tsconfig.json applies, so a pack compiles alike in every project. */
export function compileWithTsx(file: string): Compiled {
  const output = withTsx(packagePath(NO_TSCONFIG), () => codeFromLoader(file));
  const compiled = output === undefined ? undefined : splitSourceMap(output);
  if (compiled && (compiled.map !== undefined || !/\.[cm]?tsx?$/.test(file))) return compiled;
  throw new SparkleError({
    message: `tsx ${require('tsx/package.json').version} did not compile this file as expected on Node ${process.version}`,
    place: { file },
    hint: 'install the version of tsx that sparkleformation asks for, and remove any override of it',
  });
}

/**
 * Resolves what Node cannot, such as an entry of `imports` or `exports` that names a TypeScript file by its `.js` name.
 * With `useWorkingFolder`, the `paths` of the working folder's tsconfig.json apply too.
 */
export function resolveWithTsx(request: string, from: string, useWorkingFolder: boolean): string {
  return withTsx(useWorkingFolder ? undefined : packagePath(NO_TSCONFIG), () => createRequire(from).resolve(request));
}

export function splitSourceMap(output: string): Compiled {
  const at = output.lastIndexOf(MAP_COMMENT);
  return at < 0 ? { code: output } : { code: output.slice(0, at), map: output.slice(at + MAP_COMMENT.length) };
}

/** Loads tsx or esbuild, which read these variables as they load. */
export function requireCompiler<T>(name: 'tsx/cjs/api' | 'esbuild'): T {
  // tsx's cache would repeat ours, and esbuild's worker thread takes longer to start than a few files take to compile.
  // Left set, the second variable would hang the worker of an esbuild that the host program had already loaded.
  return withVariables({ TSX_DISABLE_CACHE: '1', ESBUILD_WORKER_THREADS: '0' }, () => require(name));
}

/** tsx is hooked into Node only while it works, so a host program's own modules are not affected. */
function withTsx<T>(tsconfig: string | undefined, work: () => T): T {
  const tsx = requireCompiler<typeof import('tsx/cjs/api')>('tsx/cjs/api');
  const unregister = withVariables(tsconfig ? { TSX_TSCONFIG_PATH: tsconfig } : {}, () => tsx.register());
  try {
    return work();
  } finally {
    unregister();
  }
}

function withVariables<T>(variables: Readonly<Record<string, string>>, work: () => T): T {
  const before = Object.keys(variables).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, variables);
  try {
    return work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
