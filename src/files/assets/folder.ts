import { existsSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import ignore from 'ignore';
import { codeOf, type Problem, SparkleError } from '../../support/errors.js';
import { sha256 } from '../../support/sha256.js';
import { own } from '../../support/values.js';
import { isFile, isInside } from '../listing.js';
import { readText } from '../text.js';
import { type Entry, fileEntry, memoryEntry, reading } from './entries.js';
import { breaksIfCopied } from './links.js';
import { recordedOutputs } from './own-output.js';
import { watchedSources } from './watched.js';

const IGNORE_FILE = '.sfnignore';
/** The local location's state changes with every deployment, and so would an asset that held it. */
const ALWAYS_EXCLUDED = [`/${IGNORE_FILE}`, '.sfn-state/'];
const PACKAGE_COMMAND = /(^|\/)node_modules\/\.bin\/[^/]+$/;

export interface Listing {
  readonly entries: Entry[];
  readonly warnings: Problem[];
}

/**
 * The files of a folder, in an order that depends on neither the disk nor the locale. Empty folders, sockets and pipes
 * are left out. The `source` of a build is never shipped, so its links may lead anywhere. What is `built` is not watched.
 */
export function folderEntries(folder: string, exclude: readonly string[], role?: 'source' | 'built'): Listing {
  const root = realpathSync(folder);
  const patterns = patternsFor(root, exclude);
  const outputs = recordedOutputs(root);
  const watched = role === 'built' ? undefined : watchedSources;
  const entries: Entry[] = [];
  const warnings: Problem[] = [];
  const problems: Problem[] = [];

  /** `above` has the real paths of the folders that lead to this one, itself included. */
  function visit(directory: string, prefix: string, above: readonly string[]): void {
    watched?.folders.add(directory);
    for (const item of reading(directory, () => readdirSync(directory, { withFileTypes: true }))) {
      const name = prefix + item.name;
      const path = join(directory, item.name);
      const isFolder = item.isSymbolicLink() ? existsSync(path) && statSync(path).isDirectory() : item.isDirectory();
      if (patterns.ignores(isFolder ? `${name}/` : name)) continue;
      const real = item.isSymbolicLink() ? follow(path, name, isFolder, above) : path;
      if (real === undefined) continue;
      const stats = reading(real, () => statSync(real));
      if (isFolder) visit(real, `${name}/`, [...above, real]);
      else if (stats.isFile()) {
        const entry = fileEntry(name, real, stats);
        if (own(outputs, name) === entry.hash) continue;
        watched?.files.add(real);
        entries.push(entry);
      }
    }
  }

  /** What to copy in a link's place. Undefined if it is stored as a link, or cannot be stored. */
  function follow(link: string, name: string, isFolder: boolean, above: readonly string[]): string | undefined {
    const what = `the link ${join(folder, name)} -> ${readlinkSync(link)}`;
    const refuse = (fault: string, hint = 'replace it with a copy, or leave it out with exclude or a .sfnignore') => {
      if (role !== 'source') problems.push({ message: `${what} ${fault}`, hint });
      return undefined;
    };
    let target: string;
    try {
      target = realpathSync(link);
    } catch (error) {
      return refuse(codeOf(error) === 'ELOOP' ? 'loops' : 'leads to nothing');
    }
    if (role !== 'source' && !isInside(target, root)) {
      const hint = "bundle the code, or install its packages inside the folder, as 'pnpm deploy' does";
      return refuse("leaves the asset's folder", name.includes('node_modules') ? hint : undefined);
    }
    const targetName = relative(root, target).replaceAll(sep, '/');
    const isCommand = PACKAGE_COMMAND.test(name) && !isFolder;
    if (role !== 'source' && (isCommand || breaksIfCopied(link, target, root))) {
      if (targetName === '' || !patterns.ignores(isFolder ? `${targetName}/` : targetName)) {
        entries.push(linkEntry(name, targetName, isCommand ? target : undefined));
        return undefined;
      }
      const message = `${what} leads to something that is excluded, and its copy may not find the modules that it imports`;
      if (!isCommand) warnings.push({ message, hint: `include ${targetName}, or bundle the code` });
    }
    return above.some((each) => isInside(each, target)) ? refuse('loops') : target;
  }

  watched?.files.add(join(root, IGNORE_FILE));
  visit(root, '', [root]);
  if (problems.length > 0) throw new SparkleError(problems);
  return { entries: entries.sort((a, b) => (a.name < b.name ? -1 : 1)), warnings };
}

/** A package's `command` is hashed like a copy of it. Most folders that npm installs have one, and keep their names. */
function linkEntry(name: string, targetName: string, command?: string): Entry {
  const route = posix.relative(posix.dirname(`/${name}`), `/${targetName}`) || '.';
  const { executable, hash } = command
    ? fileEntry(name, command, statSync(command))
    : { executable: false, hash: `link ${sha256(route)}` };
  return { ...memoryEntry(name, route), executable, hash, isLink: true };
}

function patternsFor(root: string, exclude: readonly string[]): ignore.Ignore {
  const file = join(root, IGNORE_FILE);
  // `./build` means nothing in a .gitignore, but whoever writes it means `/build`.
  const given = exclude.map((pattern) => pattern.replace(/^(!?)\.\//, '$1/'));
  return ignore({ ignorecase: false, allowRelativePaths: true })
    .add(ALWAYS_EXCLUDED)
    .add(isFile(file) ? readText(file) : '')
    .add(given);
}
