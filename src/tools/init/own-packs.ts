import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { createTar, type TarFileInput } from 'nanotar';
import { isFile, listFiles } from '../../files/listing.js';
import { packagePath } from '../../files/package-root.js';
import { writeAtomically } from '../../files/write.js';
import { sha256 } from '../../support/sha256.js';
import { type Manifest, manifestIn } from './package-manager.js';

export const PACK_PREFIX = 'sparkle-pack-';

/** Where a project keeps the archives of our packs. */
const ARCHIVES = 'sfn-packs';

/** The names of the packs that travel inside this package. */
export function ownPacks(): string[] {
  return readdirSync(packagePath('packs')).filter((name) => name.startsWith(PACK_PREFIX));
}

/**
 * Saves these packs, and those that they build on, as archives in a project. Gives what to install, by name.
 * A package manager copies an archive at every install. A folder would be linked, and `tsc` cannot find the library from there.
 */
export function saveArchives(folder: string, names: readonly string[]): Record<string, string> {
  const dependencies: Record<string, string> = {};
  for (const name of names) {
    const { version, peerDependencies: peers = {} } = ownManifest(name);
    const files = [...filesOf(name)].map(([path, data]) => ({ name: `package/${path}`, data }));
    const archive = tarOf(files);
    // A lock file records an archive's checksum, so new content needs a new name. Many projects ignore `*.tgz`.
    const path = `${ARCHIVES}/${name}-${version}-${sha256(archive).slice(0, 8)}.tar.gz`;
    if (!isFile(join(folder, path))) writeAtomically(join(folder, path), gzipSync(archive));
    const below = ownPacks().filter((other) => other in peers);
    Object.assign(dependencies, peers, saveArchives(folder, below), { [name]: `file:${path}` });
  }
  return dependencies;
}

/** An archive ends with two empty blocks. nanotar only pads it to a multiple of 10 KiB, and pnpm refuses one without them. */
export function tarOf(files: TarFileInput[]): Buffer {
  return Buffer.concat([createTar(files, { attrs: { mtime: 0, mode: '644' } }), Buffer.alloc(2 * 512)]);
}

/** The path of the archive that a dependency names, if `saveArchives` made it. */
export function archiveIn(spec: string | undefined): string | undefined {
  return new RegExp(`^file:(${ARCHIVES}/[\\w.-]+\\.tar\\.gz)$`).exec(spec ?? '')?.[1];
}

/** The files that npm would publish, by path. */
export function filesOf(name: string): Map<string, Buffer> {
  const home = packagePath('packs', name);
  const published = ['package.json', 'README.md', 'LICENSE', ...(ownManifest(name).files ?? [])];
  const paths = listFiles(home).filter((path) => published.includes(path.replace(/\/.*/, '')));
  const files = new Map(paths.map((path) => [path, readFileSync(join(home, path))]));
  // Once the pack is installed, the manual that its README links to is in the package beside it.
  const readme = String(files.get('README.md')).replaceAll('](../../', '](../sparkleformation/');
  files.set('README.md', Buffer.from(readme));
  return files.set('package.json', Buffer.from(`${JSON.stringify(ownManifest(name), null, 2)}\n`));
}

/** Without the library as a peer, which npm would look for in the registry if the project has only a global `sfn`. */
function ownManifest(name: string): Manifest {
  const { peerDependenciesMeta: _, ...manifest } = manifestIn(packagePath('packs', name));
  const { sparkleformation: _library, ...peerDependencies } = manifest.peerDependencies ?? {};
  return { ...manifest, peerDependencies };
}
