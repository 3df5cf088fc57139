import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { isFile, upward } from '../../files/listing.js';
import { readJson } from '../../files/read-json.js';
import { writeAtomically } from '../../files/write.js';
import { codeOf, SparkleError } from '../../support/errors.js';

type Dependencies = Readonly<Record<string, string>>;

/** What is read of a package.json. */
export interface Manifest {
  readonly version?: string;
  readonly files?: readonly string[];
  readonly packageManager?: string;
  readonly dependencies?: Dependencies;
  readonly devDependencies?: Dependencies;
  readonly peerDependencies?: Dependencies;
  readonly peerDependenciesMeta?: object;
}

/** Each manager with the files that show it to be in use, and its command that adds packages. */
const MANAGERS = {
  pnpm: { files: ['pnpm-lock.yaml', 'pnpm-workspace.yaml'], add: ['add', '--config.ignore-workspace-root-check=true'] },
  yarn: { files: ['yarn.lock'], add: ['add'] },
  bun: { files: ['bun.lock', 'bun.lockb'], add: ['add'] },
  npm: { files: ['package-lock.json', 'npm-shrinkwrap.json'], add: ['install', '--no-audit', '--no-fund'] },
} as const;

type Manager = keyof typeof MANAGERS;

/** Empty if the folder has no package.json. */
export function manifestIn(folder: string): Manifest {
  const file = join(folder, 'package.json');
  return isFile(file) ? ((readJson(file) ?? {}) as Manifest) : {};
}

export function dependenciesIn(folder: string): Dependencies {
  const { dependencies, devDependencies } = manifestIn(folder);
  return { ...dependencies, ...devDependencies };
}

/** The nearest folder that has a package.json, or else this one. */
export function packageFolderOf(folder: string): string {
  return upward(folder).find((above) => isFile(join(above, 'package.json'))) ?? folder;
}

/** The nearest folder that names one decides, since a workspace has its lock file at the top. Else the one that ran `sfn`. */
function managerOf(folder: string): Manager {
  const names = Object.keys(MANAGERS) as Manager[];
  const namedIn = (text = ''): Manager | undefined => names.find((name) => name === text.split(/[@/]/)[0]);
  for (const above of upward(folder)) {
    const isUsed = (name: Manager): boolean => MANAGERS[name].files.some((file) => isFile(join(above, file)));
    const found = namedIn(manifestIn(above).packageManager) ?? names.find(isUsed);
    if (found) return found;
  }
  return namedIn(process.env.npm_config_user_agent) ?? 'npm';
}

/** Adds packages to a project, beside the library: as development dependencies, unless it is an ordinary one. */
export function installPackages(folder: string, specs: readonly string[], notify?: (message: string) => void): void {
  const manifest = join(folder, 'package.json');
  if (!isFile(manifest)) writeAtomically(manifest, '{ "private": true, "type": "module" }\n');
  const manager = managerOf(folder);
  const args = [
    ...MANAGERS[manager].add,
    ...(manifestIn(folder).dependencies?.sparkleformation ? [] : ['-D']),
    ...specs,
  ];
  notify?.(`installing with ${manager}`);
  // On Windows the managers are batch files, which only a shell can start.
  const shell = process.platform === 'win32';
  const { status, error, stdout, stderr } = spawnSync(manager, shell ? args.map((arg) => `"${arg}"`) : args, {
    cwd: folder,
    shell,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status === 0) return;
  const said = error?.message ?? `${stdout}\n${stderr}`.trim().split('\n').slice(-20).join('\n');
  const hint = codeOf(error) === 'ENOENT' ? `this project uses ${manager}: install it, and try again` : said;
  throw new SparkleError({ message: `${manager} could not install the packages in ${folder}`, hint });
}
