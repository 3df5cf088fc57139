import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isFile, isSource } from '../../files/listing.js';
import { packagePath } from '../../files/package-root.js';
import { installedPackage, PACK_FOLDER } from '../pack.js';
import { requireCompiler, withVariables } from './esbuild.js';
import { Tsconfigs } from './tsconfig.js';

/** Finds the file that an import means. The usual forms do not need tsx, which is slow to load. */
export class Resolver {
  private readonly tsconfigs = new Tsconfigs();

  resolve(specifier: string, from: string): string {
    const request = specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier;
    const isPath = /^\.\.?(\/|$)/.test(request) || isAbsolute(request);
    const aliased = isPath ? [] : this.tsconfigs.pathsFor(request, from);
    for (const path of isPath ? [resolve(dirname(from), request)] : aliased) {
      const file = fileAt(path) ?? (isPath ? undefined : folderEntry(path, from));
      if (file !== undefined) return file;
    }
    try {
      return createRequire(from).resolve(request);
    } catch {
      // Shared files may use the aliases of the project that runs them.
      return resolveWithTsx(request, from, true);
    }
  }
}

function fileAt(path: string): string | undefined {
  const typed = path.replace(/\.([cm]?)js$/, '.$1ts');
  const endings = ['', '.ts', '.js', '/index.ts', '/index.js', '.tsx', '.jsx', '.json'];
  const file = [typed, ...endings.map((ending) => path + ending)].find(isFile);
  return file && realpathSync.native(file);
}

/** The entry point of a folder, such as the `main` of its package.json. */
function folderEntry(path: string, from: string): string | undefined {
  try {
    return existsSync(path) ? resolveWithTsx(path, from, false) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Resolves what Node cannot, such as an entry of `imports` or `exports` that names a TypeScript file by its `.js` name.
 * With `useWorkingFolder`, the `paths` of the working folder's tsconfig.json apply too. tsx is hooked into Node only
 * meanwhile, so a host program's own modules are not affected.
 */
function resolveWithTsx(request: string, from: string, useWorkingFolder: boolean): string {
  const { register } = requireCompiler<typeof import('tsx/cjs/api')>('tsx/cjs/api');
  const emptyTsconfig = { TSX_TSCONFIG_PATH: packagePath('dist', 'tsconfig.json') };
  const unregister = withVariables(useWorkingFolder ? {} : emptyTsconfig, () => register());
  try {
    return createRequire(from).resolve(request);
  } finally {
    unregister();
  }
}

/** Whether a file belongs to the project or to a pack. Node itself loads the JavaScript of any other package. */
export function isUserFile(file: string): boolean {
  if (/\.([cm]?ts|[jt]sx)$/.test(file)) return true;
  const installed = installedPackage(file)?.folder;
  return (isSource(file) || file.endsWith('.json')) && (!installed || existsSync(join(installed, PACK_FOLDER)));
}
