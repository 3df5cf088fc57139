import { existsSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { isSource } from '../../files/listing.js';
import { PACK_FOLDER } from '../pack.js';
import { resolveWithTsx } from './tsx.js';

/** The file that an import means. The usual forms need no tsx, which is slow to load. */
export function resolveImport(request: string, from: string): string {
  if (/^\.\.?(\/|$)/.test(request) || isAbsolute(request)) {
    const path = resolve(dirname(from), request);
    const typed = path.replace(/\.([cm]?)js$/, '.$1ts');
    const endings = ['', '.ts', '.js', '/index.ts', '/index.js'];
    const file = [typed, ...endings.map((ending) => path + ending)].find(
      (name) => existsSync(name) && statSync(name).isFile(),
    );
    if (file !== undefined) return realpathSync.native(file);
  }
  try {
    return createRequire(from).resolve(request);
  } catch {
    return resolveWithTsx(request, from);
  }
}

/** Whether a file belongs to the project or to a pack. Node itself loads the JavaScript of any other package. */
export function isUsers(file: string): boolean {
  if (/\.([cm]?ts|[jt]sx)$/.test(file)) return true;
  const installed = /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0];
  return (isSource(file) || file.endsWith('.json')) && (!installed || existsSync(join(installed, PACK_FOLDER)));
}
