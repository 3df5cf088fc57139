import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { ROOT_PACK } from '../dsl/origin.js';
import { upward } from '../files/listing.js';
import { packagePath } from '../files/package-root.js';
import { readJson } from '../files/read-json.js';
import { SparkleError } from '../support/errors.js';

/** The folder of a pack that holds its definitions. */
export const PACK_FOLDER = 'sparkleformation';

export interface Pack {
  /** The name in its package.json, else its folder's. The project's own is `root`. */
  readonly name: string;
  /** Where its package.json is. */
  readonly home: string;
  /** Its `sparkleformation/` folder. The root's need not exist. */
  readonly folder: string;
}

interface Manifest {
  readonly name?: string;
  readonly packs: readonly string[];
}

/** The project's packs, lowest first: each after those that it builds on, and the root last. */
export function findPacks(baseDirectory: string, listed: readonly string[]): Pack[] {
  const home = rootHome(resolve(baseDirectory));
  const ordered: Pack[] = [];
  const named = [...readManifest(home).packs, ...listed].map((spec) => locate(spec, home));
  // A pack that is listed twice takes its last position.
  const wanted = named.filter((folder, index) => named.lastIndexOf(folder) === index);

  function add(packHome: string, trail: readonly string[]): void {
    const { name = basename(packHome), packs } = readManifest(packHome);
    if (trail.includes(packHome)) {
      const circle = [...trail.slice(trail.indexOf(packHome)), packHome].map((folder) => basename(folder));
      throw new SparkleError({
        message: `packs build on each other in a circle: ${circle.join(' → ')}`,
        place: { file: join(packHome, 'package.json') },
        hint: 'remove one of them from sparkleformation.packs',
      });
    }
    if (packHome === home || ordered.some((pack) => pack.home === packHome)) return;
    for (const spec of packs) {
      // Only one copy of each pack is used. Otherwise its merge layers would run twice.
      const known = [...wanted, ...ordered.map((pack) => pack.home)].find((other) => readManifest(other).name === spec);
      add(known ?? locate(spec, packHome, name), [...trail, packHome]);
    }
    ordered.push({ name, home: packHome, folder: join(packHome, PACK_FOLDER) });
  }

  for (const packHome of wanted) add(packHome, []);
  return [...ordered, { name: ROOT_PACK, home, folder: join(home, PACK_FOLDER) }];
}

/** The base directory may be the project or its `sparkleformation/` folder. */
function rootHome(base: string): string {
  if (!isFolder(base)) {
    throw new SparkleError({
      message: `the base directory ${base} does not exist`,
      hint: `name the folder that holds ${PACK_FOLDER}/`,
    });
  }
  return homeAt(base) ?? realpathSync(base);
}

function homeAt(folder: string): string | undefined {
  if (isFolder(join(folder, PACK_FOLDER))) return realpathSync(folder);
  return basename(folder) === PACK_FOLDER && isFolder(folder) ? realpathSync(dirname(folder)) : undefined;
}

function locate(spec: string, from: string, wantedBy?: string): string {
  const isPath = spec.startsWith('.') || isAbsolute(spec);
  const modules = isPath ? [] : [...moduleFolders(from), ...moduleFolders(packagePath())];
  const candidates = [...modules.map((folder) => join(folder, spec)), resolve(from, spec)].filter(isFolder);
  const home = candidates.map(homeAt).find(Boolean);
  if (home) return home;
  const by = wantedBy ? `, which ${wantedBy} builds on` : '';
  if (candidates[0]) {
    throw new SparkleError({
      message: `'${spec}' is not a pack${by}: ${candidates[0]} has no ${PACK_FOLDER}/ folder`,
      hint: `a pack keeps its templates, components/, dynamics/ and registry/ in ${PACK_FOLDER}/`,
    });
  }
  throw new SparkleError({
    message: `cannot find the pack '${spec}'${by}`,
    hint: isPath
      ? `there is no folder ${resolve(from, spec)}`
      : `install the project's packages, or run sfn add ${spec}`,
  });
}

/** The package in node_modules that a file belongs to, if any. */
export function installedPackage(file: string): { folder: string; name: string } | undefined {
  const [folder, name] = /^.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(file) ?? [];
  return folder && name ? { folder, name } : undefined;
}

/** The folders where Node looks for a package, nearest first. */
export function moduleFolders(from: string): string[] {
  return upward(from).map((folder) => join(folder, 'node_modules'));
}

function readManifest(home: string): Manifest {
  const file = join(home, 'package.json');
  if (!existsSync(file)) return { packs: [] };
  const manifest = readJson(file) as { name?: string; sparkleformation?: { packs?: unknown } } | null;
  const packs = manifest?.sparkleformation?.packs ?? [];
  if (Array.isArray(packs) && packs.every((spec) => typeof spec === 'string')) return { name: manifest?.name, packs };
  throw new SparkleError({
    message: `sparkleformation.packs is ${JSON.stringify(packs)}`,
    place: { file },
    hint: 'make it a list of pack names or paths',
  });
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}
