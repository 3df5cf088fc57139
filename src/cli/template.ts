import type { PackagingOptions } from '../compiler/assets/options.js';
import type { Compilation } from '../compiler/compilation.js';
import { type CompileOptions, compileIn, type PipelineOptions } from '../compiler/compile.js';
import { Project, type SharedModules } from '../compiler/project.js';
import { UsageError } from '../support/errors.js';
import type { Invocation } from './command.js';
import { isInteractive, sayProblem } from './output.js';

/** The template of a command that takes one as its argument or as `--file`. */
export function templateOf({ command, args: [given], flags, settings }: Invocation): string {
  if (given !== undefined && flags.file !== undefined && given !== flags.file) {
    throw new UsageError({ message: `two templates were given: '${given}' and '${flags.file}'`, hint: 'give one' });
  }
  const which = given ?? settings.file;
  if (which !== undefined) return which;
  throw new UsageError({ message: 'no template was given', hint: `write sfn ${command} NAME, or use --file` });
}

/** What the flags and the configuration say of compiling. It asks for missing values only on a terminal. */
export function compileOptionsOf({
  settings,
  flags,
  pairs,
  configuration,
}: Invocation): PipelineOptions & SharedModules {
  const { baseDirectory, sparklePack, resourceSchemas, provider, applyNesting, defaults } = settings;
  const ask: CompileOptions['ask'] = async (question) => {
    if (!isInteractive() || (defaults && question.declaration.default !== undefined)) return undefined;
    return (await import('./prompts.js')).askCompileParameter(question);
  };
  return {
    baseDirectory,
    sparklePack,
    resourceSchemas,
    provider,
    applyNesting,
    configured: configuration.settings,
    compileParametersFile: flags.compileParametersFile as string[] | undefined,
    compileParameterPairs: pairs.compileParameters,
    ask,
    modules: configuration.modules,
  };
}

/** Compiles the command's template and tells its warnings. */
export async function compileTemplate(
  invocation: Invocation,
  extra: { trace?: boolean } & PackagingOptions = {},
): Promise<Compilation> {
  const which = templateOf(invocation);
  const options = compileOptionsOf(invocation);
  const compilation = await compileIn(new Project(options), which, { ...options, ...extra });
  for (const warning of compilation.warnings) sayProblem('warning', warning);
  await runTemplateCallbacks(invocation, compilation);
  return compilation;
}

/** Shows a template to the configuration's `template` callbacks, which may refuse it. */
export async function runTemplateCallbacks(
  { command, configuration }: Invocation,
  compilation: Compilation,
): Promise<void> {
  if (!configuration.settings.callbacks) return;
  const { Callbacks } = await import('../config/callbacks.js');
  await new Callbacks(configuration).template({ command }, compilation);
}
