import { ANY_PROVIDER, checkReference } from '../dsl/definitions/definitions.js';
import { checkChoice } from '../dsl/definitions/options.js';
import type { AssetFile } from '../files/assets/asset-file.js';
import { placeOf } from '../packs/rainbow.js';
import type { RankedTemplate } from '../packs/template-file.js';
import type { TemplateReference } from '../packs/templates.js';
import type { Provider } from '../providers/contract/provider.js';
import { type Problem, SparkleError } from '../support/errors.js';
import type { JsonMap } from '../support/values.js';
import type { TemplateSource, WithProvider } from '../typing/arguments.js';
import type { PackagingOptions } from './assets/options.js';
import { Compilation } from './compilation.js';
import { type Composing, compose } from './compose/index.js';
import type { WaitOptions } from './compose/pending-work.js';
import { placing } from './compose/place-errors.js';
import { Report } from './emit/report.js';
import type { NestingMode } from './nesting/wire.js';
import { Project, type ProjectOptions } from './project.js';
import { type ConfiguredState, StateInputs, type StateOptions } from './state/inputs.js';

export const NESTING_MODES: readonly NestingMode[] = ['deep', 'shallow', 'none'];

/** The options of `compile`, which the other tools take too. */
export interface CompileOptions extends ProjectOptions, StateOptions {
  /** The provider to compile for, where the template is portable or exists for several. */
  readonly provider?: string;
  /** How children's parameters are filled. `deep`, if absent. */
  readonly applyNesting?: NestingMode;
  /** The name that the stack is deployed under, which unique resource names derive from. The template's, if absent. */
  readonly stackName?: string;
}

/** A compiled template, with its children. */
export interface CompileResult {
  /** The template's name. */
  readonly name: string;
  readonly provider: string;
  /** What `sfn print` shows. */
  readonly document: JsonMap;
  /** What `sfn print --sparkle-dump` shows. */
  readonly logical: JsonMap;
  /** The deployable files by name, the root's first. */
  readonly files: Readonly<Record<string, string>>;
  /** The files that `t.asset` names in the document. */
  readonly assets: readonly AssetFile[];
  readonly warnings: readonly Problem[];
}

/**
 * Compiles a template, given by name, path or definition. It needs no credentials.
 * A failure is a `SparkleError` that lists every problem found.
 *
 * @example
 * const { document } = await compile('network', { compileParameters: { zones: 3 } });
 */
export async function compile<Name extends string = string>(
  which: TemplateSource,
  options: WithProvider<CompileOptions, Name> = {},
): Promise<CompileResult> {
  return resultOf(await compileIn(new Project(options), which, { ...options, assets: 'paths' }));
}

export interface PipelineOptions extends CompileOptions, ConfiguredState, WaitOptions, PackagingOptions {
  readonly trace?: boolean;
  /** Called once the template is found, before its body runs. */
  readonly onProvider?: (provider: Provider, template: { name: string; file?: string }) => Promise<void>;
}

/** The one pipeline, for commands that need more than its result. `trace` keeps a journal of all writes. */
export function compileIn(
  project: Project,
  which: string | object,
  options: PipelineOptions = {},
): Promise<Compilation> {
  return project.moduleWork.during(() => runPipeline(project, which, options));
}

async function runPipeline(project: Project, which: string | object, options: PipelineOptions): Promise<Compilation> {
  checkChoice('applyNesting', options.applyNesting, NESTING_MODES);
  const wanted = options.provider === ANY_PROVIDER ? undefined : options.provider;
  if (wanted !== undefined) await project.provider(wanted);
  const rainbow = await project.templates.find(
    checkReference('compile', 'template', which) as TemplateReference,
    wanted,
  );
  const provider = await placing(
    () => ({ place: placeOf(rainbow.layers.at(-1) as RankedTemplate) }),
    () => project.provider(rainbow.provider),
  );
  await options.onProvider?.(provider, {
    name: rainbow.name,
    file: placeOf(rainbow.layers.at(-1) as RankedTemplate)?.file,
  });
  const blocks = await project.blocks();
  const report = new Report(options.stackName ?? rainbow.name);
  const inputs = new StateInputs(options, (warning) => report.warn(warning));
  for (const warning of project.schemaWarnings) report.warn(warning);
  const { trace = false, onWaiting } = options;
  const shared: Composing = { project, blocks, provider, inputs, report, trace, onWaiting };
  const composed = await compose(shared, rainbow);
  const unknown = inputs.unknown(true);
  if (unknown.length > 0) throw new SparkleError(unknown);
  const hasWork = shared.hasAssets || (options.assets && options.assets !== 'paths' && provider.assets);
  const packaged = hasWork ? await (await import('./assets/index.js')).packageAssets(shared, composed, options) : {};
  const compilation = new Compilation(provider, composed, options.applyNesting ?? 'deep', report, packaged);
  await report.runLaterChecks();
  return compilation;
}

function resultOf({ root, provider, emitted, assets, warnings }: Compilation): CompileResult {
  return {
    name: root.template,
    provider: provider.name,
    document: emitted.document,
    assets,
    warnings,
    get logical(): JsonMap {
      return emitted.logical;
    },
    get files(): Readonly<Record<string, string>> {
      return emitted.files;
    },
  };
}
