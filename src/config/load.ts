import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isFile, isSource, upward } from '../files/listing.js';
import { ModuleGraph } from '../packs/modules/graph.js';
import { PACK_FOLDER } from '../packs/pack.js';
import { type Problem, SparkleError } from '../support/errors.js';
import { isRubyConfiguration, RUBY_HINT } from '../support/ruby.js';
import { checkSettings } from './check.js';
import { inEnvironment } from './environments.js';
import type { Settings } from './settings.js';

const FILE_NAMES = ['.sfn', '.sfn.yaml', '.sfn.yml', '.sfn.json', 'sfn.config.ts', 'sfn.config.js'];

export interface Configuration {
  /** Absent if no file was found. */
  readonly file?: string;
  /** The project's folder: the file's, else the nearest that holds `sparkleformation/`, else the working one. */
  readonly folder: string;
  /** `baseDirectory` is always set. */
  readonly settings: Settings;
  /** The settings before an environment was chosen. */
  readonly written?: Settings;
  /** The user's modules, which the configuration, its callbacks and the templates share. */
  readonly modules?: ModuleGraph;
  /** What reading the file found, such as a duplicate key. */
  readonly warnings?: readonly Problem[];
}

/** The configuration as a command sees it: in its environment, and after the `afterConfig` callbacks. */
export async function configure(
  command: string,
  options: { readonly config?: string; readonly directory?: string; readonly env?: string },
): Promise<Configuration> {
  const loaded = await loadConfiguration(options.config, options.directory);
  const configuration = { ...loaded, written: loaded.settings, settings: inEnvironment(loaded.settings, options.env) };
  if (!configuration.settings.callbacks) return configuration;
  const { Callbacks } = await import('./callbacks.js');
  return { ...configuration, settings: await new Callbacks(configuration).afterConfig(command) };
}

/** Reads the given configuration file, or the nearest one upward from a folder. */
export async function loadConfiguration(given?: string, from = '.'): Promise<Configuration> {
  const folders = upward(resolve(from));
  const file = given === undefined ? findFile(folders) : resolve(from, given);
  const last = file === undefined ? -1 : folders.indexOf(dirname(file));
  const base = (last < 0 ? folders : folders.slice(0, last + 1)).find(holdsTemplates);
  const modules = new ModuleGraph();
  if (file === undefined) {
    const folder = base ?? resolve(from);
    return { folder, modules, settings: { baseDirectory: folder } };
  }
  const folder = dirname(file);
  const baseDirectory = holdsTemplates(folder) ? folder : (base ?? folder);
  const { settings, warnings } = await readSettings(file, modules);
  return { file, folder, modules, warnings, settings: { baseDirectory, ...settings } };
}

async function readSettings(file: string, modules: ModuleGraph): Promise<Pick<Configuration, 'settings' | 'warnings'>> {
  if (!isSource(file)) {
    const [{ keepUndecided, parseDocument }, { readText }] = await Promise.all([
      import('../files/document.js'),
      import('../files/text.js'),
    ]);
    const text = readText(file);
    if (isRubyConfiguration(text)) {
      throw new SparkleError({
        message: "this configuration is written for Ruby's sfn",
        place: { file },
        hint: `put your settings in a .sfn.yaml beside it, and this file is skipped\n${RUBY_HINT}`,
      });
    }
    const { value, placeOf, warnings, settleNumerals } = await parseDocument(text, file);
    settleNumerals(keepUndecided);
    return { settings: checkSettings(value, dirname(file), placeOf), warnings };
  }
  const exported = (await modules.load(file)).default;
  if (exported !== undefined) return { settings: checkSettings(await exported, dirname(file), () => ({ file })) };
  throw new SparkleError({
    message: 'the configuration has no default export',
    place: { file },
    hint: 'write export default { … }',
  });
}

function findFile(folders: readonly string[]): string | undefined {
  for (const folder of folders) {
    const found = FILE_NAMES.map((name) => join(folder, name)).filter(isFile);
    // While a project moves from Ruby's sfn, it has a configuration for each tool.
    const files = found.length > 1 ? found.filter((file) => !isForRuby(file)) : found;
    if (files.length === 1) return files[0];
    if (files.length === 0) continue;
    throw new SparkleError({
      message: `${folder} has more than one configuration file: ${files.map((file) => basename(file)).join(', ')}`,
      hint: 'keep one, or choose with --config',
    });
  }
  return undefined;
}

function isForRuby(file: string): boolean {
  return basename(file) === '.sfn' && isRubyConfiguration(readFileSync(file, 'utf8'));
}

/** A `sparkleformation` folder with a package.json is a project of that name, not a folder of templates. */
function holdsTemplates(folder: string): boolean {
  return existsSync(join(folder, PACK_FOLDER)) && !existsSync(join(folder, PACK_FOLDER, 'package.json'));
}
