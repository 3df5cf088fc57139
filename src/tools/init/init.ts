import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { DEFAULT_PROVIDER } from '../../dsl/definitions/definitions.js';
import { checkChoice } from '../../dsl/definitions/options.js';
import { isFile, stemOf } from '../../files/listing.js';
import { packagePath, packageVersion } from '../../files/package-root.js';
import { writeAtomically } from '../../files/write.js';
import { moduleFolders, PACK_FOLDER } from '../../packs/pack.js';
import { loadProvider } from '../../providers/index.js';
import { UsageError } from '../../support/errors.js';
import { isRubyConfiguration } from '../../support/ruby.js';
import type { WithProvider } from '../../typing/arguments.js';
import { filesOf, saveArchives } from './own-packs.js';
import { SAMPLES, type Sample } from './samples.js';
import { type Starter, sampleName, starterFiles } from './starter-files.js';

const require = createRequire(import.meta.url);
const LIBRARY = 'sparkleformation';
const NODE_TYPES = '@types/node';

/** The options of `init`. */
export interface InitOptions {
  /** `aws`, if absent. */
  readonly provider?: string;
  /** Start a publishable pack, not a project. */
  readonly pack?: boolean;
  /** Start with a small working application: `api`. Its pack is put in place, and no package manager is run. */
  readonly sample?: string;
}

/** The files that `init` wrote, and those that it left alone. */
export interface InitResult {
  /** Paths from the folder. */
  readonly written: readonly string[];
  /** Files that were already there, and stay as they were. */
  readonly kept: readonly string[];
  /** The name of the sample template. */
  readonly template: string;
}

/**
 * Starts a project or a pack in a folder. It overwrites nothing.
 *
 * @example
 * const { written } = await init('infra', { provider: 'azure' });
 */
export async function init<Provider extends string = string>(
  directory = '.',
  options: WithProvider<InitOptions, Provider> = {},
): Promise<InitResult> {
  const folder = resolve(directory);
  const isPack = options.pack ?? false;
  const sample = options.sample === undefined ? undefined : prepareSample(folder, options.sample, options);
  const files = starterFiles({
    name:
      basename(folder)
        .toLowerCase()
        .replace(/[^a-z0-9]+/g, '-')
        .replace(/^-|-$/g, '') || 'infrastructure',
    provider: await loadProvider(options.provider ?? DEFAULT_PROVIDER),
    isPack,
    sample,
    version: packageVersion(),
    source: `file:${packagePath()}`,
    schema: schemaFrom(folder),
  });
  const written: string[] = [];
  const kept: string[] = [];
  for (const [usual, content] of Object.entries(files)) {
    const path = usual === '.sfn' && hasRubyConfiguration(folder) ? '.sfn.yaml' : usual;
    const rival = existingFor(folder, path);
    if (rival === undefined) writeAtomically(join(folder, path), content);
    (rival === undefined ? written : kept).push(rival ?? path);
  }
  linkLibrary(folder);
  if (written.includes('tsconfig.json'))
    link(folder, NODE_TYPES, dirname(require.resolve(`${NODE_TYPES}/package.json`)));
  return { written, kept, template: sample?.name ?? sampleName(isPack) };
}

/** Puts a sample's packs where a package manager would, so that it can be deployed before the first install. */
function prepareSample(folder: string, name: string, options: InitOptions): Starter['sample'] {
  checkChoice('sample', name, Object.keys(SAMPLES));
  const { provider, packs, packages } = SAMPLES[name] as Sample;
  if (options.pack || (options.provider ?? provider) !== provider) {
    throw new UsageError({
      message: `the sample '${name}' is a project for ${provider}`,
      hint: 'leave out --pack and --provider',
    });
  }
  for (const pack of packs.filter((each) => !installedPath(folder, each))) {
    for (const [path, content] of filesOf(pack)) writeAtomically(join(folder, 'node_modules', pack, path), content);
  }
  const isNew = existingFor(folder, 'package.json') === undefined;
  return { name, packs, dependencies: { ...packages, ...(isNew && saveArchives(folder, packs)) } };
}

/** Our configuration then goes beside it, under another name. */
function hasRubyConfiguration(folder: string): boolean {
  const file = join(folder, '.sfn');
  return isFile(file) && isRubyConfiguration(readFileSync(file, 'utf8'));
}

/** The file itself, or one that it would clash with: another configuration, or a definition of the same name. */
function existingFor(folder: string, path: string): string | undefined {
  const directory = join(folder, dirname(path));
  const clashes = (name: string): boolean => {
    if (path.startsWith('.sfn')) return name === path || /^(\.sfn\.|sfn\.config\.)/.test(name);
    return path.startsWith(`${PACK_FOLDER}/`)
      ? stemOf(name) === stemOf(path)
      : name.toLowerCase() === basename(path).toLowerCase();
  };
  const name = existsSync(directory) ? readdirSync(directory).find(clashes) : undefined;
  return name === undefined ? undefined : join(dirname(path), name);
}

/** Where a project finds a package, if it is installed in its folder or in one above. */
function installedPath(folder: string, name: string): string | undefined {
  const paths = moduleFolders(folder).map((modules) => join(modules, name));
  return paths.find((path) => lstatSync(path, { throwIfNoEntry: false }));
}

function schemaFrom(folder: string): string {
  const library = installedPath(folder, LIBRARY) ?? join(folder, 'node_modules', LIBRARY);
  const path = relative(folder, join(library, 'dist/sfn.schema.json')).replaceAll('\\', '/');
  return path.startsWith('..') ? path : `./${path}`;
}

export function linkLibrary(folder: string): void {
  link(folder, LIBRARY, packagePath());
}

/** Links a package that is not installed yet, so that an editor has its types before the first `npm install`. */
function link(folder: string, name: string, target: string): void {
  if (installedPath(folder, name)) return;
  const path = join(folder, 'node_modules', name);
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, 'junction');
}
