import type { CompileOptions, PipelineOptions } from '../compiler/compile.js';
import type { Project, SharedModules } from '../compiler/project.js';
import { configure, loadConfiguration } from '../config/load.js';
import { type Problem, SparkleError } from '../support/errors.js';

/** The options of `compileTemplate`. */
export interface TestOptions extends CompileOptions {
  /** Compiles with the configuration, as `sfn print` does: `true` for the nearest, or its path. Other options beat it. */
  readonly config?: boolean | string;
  /** The configuration's environment. It implies `config: true`. */
  readonly env?: string;
}

export async function withConfiguration(all: TestOptions): Promise<PipelineOptions & SharedModules> {
  const { env, config = env !== undefined, ...options } = all;
  if (config === false) return options;
  const where = config === true ? { directory: options.baseDirectory } : { config };
  const { file, folder, settings, modules } = await configure('print', { ...where, env });
  if (file === undefined) {
    const hint = "give its path as the option 'config'";
    throw new SparkleError({ message: `there is no configuration in ${folder} or above it`, hint });
  }
  const { baseDirectory, sparklePack, resourceSchemas, provider, applyNesting } = settings;
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return {
    baseDirectory,
    sparklePack,
    resourceSchemas,
    provider,
    applyNesting,
    modules,
    configured: settings,
    ...given,
  };
}

/** Without the packs that the configuration lists, a test would pass on a template that is not the one deployed. */
export async function unusedPacksWarning(options: TestOptions, { home, packs }: Project): Promise<Problem[]> {
  if ((options.config ?? options.env ?? options.sparklePack) !== undefined) return [];
  // The test did not ask for the configuration, so a mistake in it must not fail the test.
  const configuration = await loadConfiguration(undefined, home).catch(() => undefined);
  const isUsed = (spec: string): boolean => packs.some((pack) => pack.name === spec || pack.home === spec);
  const unused = configuration?.settings.sparklePack?.filter((spec) => !isUsed(spec)) ?? [];
  if (configuration?.file === undefined || unused.length === 0) return [];
  const message = `the configuration lists packs that this test does not use: ${unused.join(', ')}`;
  const hint = 'pass { config: true } to use them, or { config: false } to leave them out';
  return [{ message, place: { file: configuration.file }, hint }];
}
