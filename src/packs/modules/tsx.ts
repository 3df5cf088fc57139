import Module, { createRequire } from 'node:module';
import { packagePath } from '../../files/package-root.js';

const require = createRequire(import.meta.url);
const MAP_COMMENT = '\n//# sourceMappingURL=data:application/json;base64,';

export interface Compiled {
  /** CommonJS. */
  readonly code: string;
  /** A source map in base64, unless the code is the source itself. */
  readonly map?: string;
}

/** Compiles a file without running it. No tsconfig.json has a say, so a pack compiles alike in every project. */
export function compileWithTsx(file: string): Compiled {
  let output = '';
  const catcher = {
    _compile(code: string): void {
      output = code;
    },
  };
  const { _extensions: loaders } = Module as unknown as {
    _extensions: Record<string, (module: object, file: string) => void>;
  };
  withTsx({ TSX_TSCONFIG_PATH: packagePath('dist/tsconfig.json') }, () => loaders['.js']?.(catcher, file));
  const at = output.lastIndexOf(MAP_COMMENT);
  return at < 0 ? { code: output } : { code: output.slice(0, at), map: output.slice(at + MAP_COMMENT.length) };
}

/** Resolves what Node cannot, such as the `paths` of a tsconfig.json. */
export function resolveWithTsx(request: string, from: string): string {
  return withTsx({}, () => createRequire(from).resolve(request));
}

/** tsx is hooked into Node only for the moment that it works, which leaves a host program's modules alone. */
function withTsx<T>(variables: Readonly<Record<string, string>>, work: () => T): T {
  // Its own cache would repeat ours, and esbuild's worker thread takes longer to start than a few files take to compile.
  // Both are read on loading. Left set, the second would hang a worker of an esbuild that the host had loaded already.
  const tsx = withVariables(
    { TSX_DISABLE_CACHE: '1', ESBUILD_WORKER_THREADS: '0' },
    () => require('tsx/cjs/api') as typeof import('tsx/cjs/api'),
  );
  return withVariables(variables, () => {
    const unregister = tsx.register();
    try {
      return work();
    } finally {
      unregister();
    }
  });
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
