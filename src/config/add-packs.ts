import { existsSync, rmSync } from 'node:fs';
import { basename, isAbsolute, join, relative, resolve } from 'node:path';
import { isFile } from '../files/listing.js';
import { writeAtomically } from '../files/write.js';
import { findPacks } from '../packs/pack.js';
import { UsageError } from '../support/errors.js';
import { nearest } from '../support/names.js';
import { linkLibrary } from '../tools/init/init.js';
import { archiveIn, ownPacks, PACK_PREFIX, saveArchives } from '../tools/init/own-packs.js';
import { dependenciesIn, installPackages, packageFolderOf } from '../tools/init/package-manager.js';
import { FORMAT_VERSION, packFrom } from './check.js';
import { listPacks } from './list-packs.js';
import { loadConfiguration } from './load.js';

export interface AddOptions {
  /** The working folder, and the configuration if it is not the nearest one. */
  readonly directory?: string;
  readonly config?: string;
  /** Other packages to install in the same run, with their versions. */
  readonly packages?: Readonly<Record<string, string>>;
  readonly notify?: (message: string) => void;
}

/** Installs packs and lists them in the configuration. Gives that file, and each pack as it is listed there. */
export async function addPacks(
  specs: readonly string[],
  options: AddOptions = {},
): Promise<{ file: string; packs: string[] }> {
  const { directory = '.' } = options;
  const { folder, file = join(folder, '.sfn'), settings } = await loadConfiguration(options.config, directory);
  const { baseDirectory = folder, sparklePack: listed = [] } = settings;
  const sources = [...new Set(specs.map((spec) => sourceOf(spec, directory)))];
  const home = packageFolderOf(baseDirectory);
  const own = sources.filter((source) => ownPacks().includes(source));
  installOwn(home, own, options);
  const packs = sources.map((source) => {
    if (own.includes(source)) return source;
    if (!isAbsolute(source) || isFile(source)) return installOther(home, source, options);
    const path = relative(folder, source).replaceAll('\\', '/');
    return path.startsWith('../') ? path : `./${path}`;
  });
  // This refuses whatever is not a pack, which would otherwise break every command once it was listed.
  findPacks(
    baseDirectory,
    packs.map((name) => packFrom(folder, name)),
  );
  const unlisted = packs.filter((name) => !listed.includes(packFrom(folder, name)));
  if (!isFile(file)) writeAtomically(file, `format_version: ${FORMAT_VERSION}\n`);
  if (unlisted.length > 0) await listPacks(file, listed, unlisted);
  return { file, packs };
}

function installOwn(home: string, names: readonly string[], { packages, notify }: AddOptions): void {
  const before = dependenciesIn(home);
  const wanted = { ...packages, ...saveArchives(home, names) };
  // What a pack needs beside it, such as the CDK, keeps the version that the project has chosen.
  const isDue = (name: string): boolean => names.includes(name) || !before[name] || Boolean(archiveIn(before[name]));
  const due = Object.keys(wanted).filter(isDue);
  if (due.length === 0) return;
  installPackages(
    home,
    due.map((name) => `${name}@${wanted[name]}`),
    notify,
  );
  // A package manager removes a link that package.json does not name.
  linkLibrary(home);
  const used = Object.values(dependenciesIn(home)).map(archiveIn);
  for (const archive of [...Object.values(before), ...Object.values(wanted)].map(archiveIn)) {
    if (archive && !used.includes(archive)) rmSync(join(home, archive), { force: true });
  }
}

/** Gives the package's name. A URL or an archive does not tell it, but package.json does afterwards. */
function installOther(home: string, source: string, { notify }: AddOptions): string {
  const before = dependenciesIn(home);
  installPackages(home, [source], notify);
  linkLibrary(home);
  const after = dependenciesIn(home);
  const names = Object.keys(after);
  return (
    names.find((name) => source === name || source.startsWith(`${name}@`)) ??
    names.find((name) => after[name] !== before[name]) ??
    names.find((name) => after[name]?.includes(basename(source))) ??
    source
  );
}

/** The full name of one of our packs, the absolute path of a folder or an archive, or else what was typed. */
function sourceOf(spec: string, directory: string): string {
  const shortNames = ownPacks().map((name) => name.slice(PACK_PREFIX.length));
  const short = spec.startsWith(PACK_PREFIX) ? spec.slice(PACK_PREFIX.length) : spec;
  if (shortNames.includes(short)) return PACK_PREFIX + short;
  if (
    spec.startsWith('.') ||
    isAbsolute(spec) ||
    (/\/|\.(tgz|tar\.gz)$/.test(spec) && existsSync(resolve(directory, spec)))
  ) {
    return resolve(directory, spec);
  }
  if (!/^[@\w]/.test(spec)) throw new UsageError(`'${spec}' is not the name of a pack`);
  // A typo would install a stranger's package, and run its scripts.
  const intended = /^[\w-]+$/.test(spec) ? nearest(short, shortNames) : undefined;
  if (intended === undefined) return spec;
  const hint = `did you mean '${intended}'? For the npm package of that name, write ${spec}@latest`;
  throw new UsageError({ message: `sfn has no pack named '${spec}'`, hint });
}
