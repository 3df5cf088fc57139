import { createRequire } from 'node:module';
import type { Location, Message, TransformOptions } from 'esbuild';
import { type Place, SparkleError } from '../../support/errors.js';

// In parts, or vitest 3 takes this text in our bundle for its source map, and throws whenever a stack trace is read.
export const MAP_COMMENT = ['\n//# sourceMappingURL', 'data:application/json;base64,'].join('=');

export interface Compiled {
  /** CommonJS. */
  readonly code: string;
  /** A source map in base64, unless the code is the source itself. */
  readonly map?: string;
}

/** Compiles a module to CommonJS. No tsconfig.json applies, so a pack compiles alike in every project. */
export function compileModule(source: string, file: string): Compiled {
  return transform(source, file, {
    ...optionsFor(file),
    format: 'cjs',
    platform: 'node',
    // The text of a function may be deployed as inline code, so this must stay as it is.
    minifyWhitespace: true,
    // Within a function, the file may declare a `require` or a `__dirname` of its own.
    banner: `__filename=${JSON.stringify(file)};(($sfn_module)=>{`,
    footer: '})(module.sfn)',
  });
}

/** How a user's file is read. `$sfn_module` is what user-module.ts gives to compiled code. */
export function optionsFor(file: string): TransformOptions {
  const loader = /\.[cm]?ts$/i.test(file) ? 'ts' : file.endsWith('.tsx') ? 'tsx' : file.endsWith('.jsx') ? 'jsx' : 'js';
  // esbuild names an anonymous default export after the file, and that name is part of the function's text.
  // Given a name that ends in `.mts` or `.mjs`, it would import defaults differently.
  const sourcefile = file.replace(/\.\w+$/, '.js');
  return { loader, sourcefile, keepNames: true, define: { 'import.meta': '$sfn_module.meta' } };
}

/** `file` is only for errors. */
export function transform(source: string, file: string, options: TransformOptions): Compiled {
  const common = { sourcemap: 'inline', sourcesContent: false, target: `node${process.versions.node}` } as const;
  try {
    const { code } = requireCompiler<typeof import('esbuild')>('esbuild').transformSync(source, {
      ...common,
      ...options,
    });
    const at = code.lastIndexOf(MAP_COMMENT);
    return { code: code.slice(0, at), map: code.slice(at + MAP_COMMENT.length) };
  } catch (error) {
    const { errors = [] } = error as { errors?: readonly Message[] };
    const problems = errors.flatMap(({ text, location }) =>
      location ? { message: `syntax error: ${text}`, place: placeOf(location, file) } : [],
    );
    throw problems.length > 0 ? new SparkleError(problems) : error;
  }
}

/** esbuild counts a column in bytes, and editors count characters. */
function placeOf({ line, column, lineText }: Location, file: string): Place {
  return { file, line, column: Buffer.from(lineText).toString('utf8', 0, column).length + 1 };
}

/** Loads esbuild, or tsx, which loads esbuild. They read these variables as they load. */
export function requireCompiler<T>(name: 'tsx/cjs/api' | 'esbuild'): T {
  // tsx has nothing to cache, and esbuild's worker thread takes longer to start than a few files take to compile.
  // Left set, the second variable would hang the worker of an esbuild that the host program had already loaded.
  const variables = { TSX_DISABLE_CACHE: '1', ESBUILD_WORKER_THREADS: '0' };
  return withVariables(variables, () => createRequire(import.meta.url)(name));
}

export function withVariables<T>(variables: Readonly<Record<string, string>>, work: () => T): T {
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
