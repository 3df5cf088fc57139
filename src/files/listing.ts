import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';

const SOURCE = /\.[cm]?[jt]s$/i;
const NOT_DEFINITIONS = /\.(d|test|spec)\.[cm]?[jt]s$/i;

export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** Whether a path is the folder or lies below it. Links are not followed. */
export function isInside(path: string, folder: string): boolean {
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** A folder and all those above it, nearest first. */
export function upward(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...upward(dirname(folder))];
}

/** Whether a file is TypeScript or JavaScript. */
export function isSource(file: string): boolean {
  return SOURCE.test(file);
}

/** Whether a file is a JSON or YAML template, by its name. */
export function isDocument(file: string): boolean {
  return /\.(jsonc?|ya?ml|template)$/i.test(file);
}

/**
 * The files below a folder, as relative paths with `/`, in an order that does not depend on the disk or
 * the locale. Hidden files, declarations, tests and node_modules are left out.
 */
export function listFiles(folder: string, skip: readonly string[] = []): string[] {
  const files: string[] = [];
  function visit(directory: string, prefix: string, above: readonly string[]): void {
    const real = realpathSync.native(directory);
    if (above.includes(real)) return;
    for (const entry of readdirSync(directory, { withFileTypes: true })) {
      const { name } = entry;
      if (name.startsWith('.') || name === 'node_modules' || NOT_DEFINITIONS.test(name)) continue;
      const kind = entry.isSymbolicLink() ? statSync(join(directory, name), { throwIfNoEntry: false }) : entry;
      if (kind?.isFile()) files.push(prefix + name);
      else if (kind?.isDirectory() && !skip.includes(prefix + name)) {
        visit(join(directory, name), `${prefix}${name}/`, [...above, real]);
      }
    }
  }
  if (existsSync(folder)) visit(folder, '', []);
  return files.sort();
}

/** A file's name up to the first dot. */
export function stemOf(file: string): string {
  const name = file.slice(Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')) + 1);
  const dot = name.indexOf('.');
  return dot < 0 ? name : name.slice(0, dot);
}

/** When a file last changed, or 0 if it cannot be read: it may be removed or replaced at any moment. */
export function changeTime(file: string): number {
  try {
    return Math.floor(statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0);
  } catch {
    return 0;
  }
}
