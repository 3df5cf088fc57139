// A link is stored as a copy, which every reader of an archive understands. But Node.js looks for a module's imports
// from the module's real path, so a link stays a link where a copy would not find them.

import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { isInside, isSource, listFiles } from '../listing.js';

const IMPORT = /\b(?:require\s*\(|import\s*\(?|from)\s*["']([^"'\n]+)["']/g;
const EXTENSIONS = ['', '.js', '.json', '.node'];

/** `target` is the real path that the link leads to, inside `root`. */
export function breaksIfCopied(link: string, target: string, root: string): boolean {
  const lost = packageFoldersLost(link, target);
  const isPackage = relative(root, link).split(sep).includes('node_modules');
  if (isPackage && (lost.length > 0 || isInside(link, target))) return true;
  const files = statSync(target).isDirectory() ? listFiles(target).map((file) => join(target, file)) : [target];
  return files.filter(isSource).some((file) =>
    [...readFileSync(file, 'latin1').matchAll(IMPORT)].some(([, specifier = '']) => {
      if (!specifier.startsWith('.'))
        return lost.some((folder) => existsSync(join(folder, specifier.split('/')[0] ?? '')));
      const imported = resolve(dirname(file), specifier);
      const fromCopy = resolve(dirname(join(link, relative(target, file))), specifier);
      const isElsewhere = imported !== fromCopy && !isInside(imported, target);
      return isElsewhere && EXTENSIONS.some((extension) => existsSync(imported + extension));
    }),
  );
}

/** The `node_modules` folders that are searched from the target's place, and not from the link's. */
function packageFoldersLost(link: string, target: string): string[] {
  const folders: string[] = [];
  for (let above = dirname(target); !isInside(link, above); above = dirname(above)) {
    folders.push(join(above, 'node_modules'));
  }
  return folders.filter((folder) => existsSync(folder));
}
