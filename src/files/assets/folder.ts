import { existsSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import ignore from 'ignore';
import { codeOf, type Problem, SparkleError } from '../../support/errors.js';
import { isFile } from '../listing.js';
import { readText } from '../text.js';
import { type Entry, fileEntry, reading } from './entries.js';
import { watchedSources } from './watched.js';

const IGNORE_FILE = '.sfnignore';
/** The local location's state changes with every deployment, and so would an asset that held it. */
const ALWAYS_EXCLUDED = [`/${IGNORE_FILE}`, '.sfn-state/'];

/**
 * The files of a folder, in an order that depends on neither the disk nor the locale. A link counts as a copy of its
 * target. Empty folders, sockets and pipes are left out.
 */
export function folderEntries(folder: string, exclude: readonly string[]): Entry[] {
  const root = realpathSync(folder);
  const patterns = patternsFor(root, exclude);
  const entries: Entry[] = [];
  const problems: Problem[] = [];

  /** `above` has the real paths of the folders that lead to this one, itself included. */
  function visit(directory: string, prefix: string, above: readonly string[]): void {
    watchedSources.folders.add(directory);
    for (const item of reading(directory, () => readdirSync(directory, { withFileTypes: true }))) {
      const name = prefix + item.name;
      const path = join(directory, item.name);
      const isFolder = item.isSymbolicLink() ? existsSync(path) && statSync(path).isDirectory() : item.isDirectory();
      if (patterns.ignores(isFolder ? `${name}/` : name)) continue;
      const fault = item.isSymbolicLink() ? faultOfLink(path, root, above) : undefined;
      if (fault) {
        const hint = 'replace it with a copy, or leave it out with exclude or a .sfnignore';
        problems.push({ message: `the link ${join(folder, name)} -> ${readlinkSync(path)} ${fault}`, hint });
        continue;
      }
      const real = item.isSymbolicLink() ? realpathSync(path) : path;
      const stats = reading(real, () => statSync(real));
      if (isFolder) visit(real, `${name}/`, [...above, real]);
      else if (stats.isFile()) entries.push(fileEntry(name, real, stats));
    }
  }

  visit(root, '', [root]);
  if (problems.length > 0) throw new SparkleError(problems);
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function patternsFor(root: string, exclude: readonly string[]): ignore.Ignore {
  const file = join(root, IGNORE_FILE);
  watchedSources.files.add(file);
  // `./build` means nothing in a .gitignore, but whoever writes it means `/build`.
  const given = exclude.map((pattern) => pattern.replace(/^(!?)\.\//, '$1/'));
  return ignore({ ignorecase: false, allowRelativePaths: true })
    .add(ALWAYS_EXCLUDED)
    .add(isFile(file) ? readText(file) : '')
    .add(given);
}

function faultOfLink(link: string, root: string, above: readonly string[]): string | undefined {
  let target: string;
  try {
    target = realpathSync(link);
  } catch (error) {
    return codeOf(error) === 'ELOOP' ? 'loops' : 'leads to nothing';
  }
  if (!isInside(target, root)) return "leaves the asset's folder";
  return above.some((folder) => isInside(folder, target)) ? 'loops' : undefined;
}

function isInside(path: string, folder: string): boolean {
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}
