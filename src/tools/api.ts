import { type CompileOptions, compileIn } from '../compiler/compile.js';
import { Project, type ProjectOptions } from '../compiler/project.js';
import type { TemplateSource, WithProvider } from '../typing/arguments.js';
import type { CatalogResult } from './catalog/catalog.js';
import type { Graph } from './graph/graph.js';
import type { TracedLayer } from './trace/layers.js';
import type { TracedValue } from './trace/trace.js';
import type { Finding, FindingOptions } from './validate/finding.js';
import type { ValidationOptions } from './validate/validate.js';

export {
  type ReportOptions,
  type Rule,
  type RuleOptions,
  type RuleResource,
  type RuleStack,
  rule,
} from '../dsl/definitions/rule.js';
export type { PropertyDetails } from '../providers/contract/checks.js';
export type { CatalogBlock, CatalogDetails, CatalogLayer, CatalogResult, CatalogType } from './catalog/catalog.js';
export type { Graph, GraphEdge, GraphNode, GraphStack } from './graph/graph.js';
export { type GraphFormat, renderGraph } from './graph/render.js';
export type { TracedLayer } from './trace/layers.js';
export type { TracedValue, TracedWrite } from './trace/trace.js';
export type { Finding, FindingOptions } from './validate/finding.js';
export { toSarif } from './validate/sarif.js';
export type { ValidationOptions } from './validate/validate.js';

/** The options of `validate` and `validateAll`. */
export interface ValidateOptions extends CompileOptions, ValidationOptions {}
/** The options of `lint` and `lintAll`. */
export interface LintOptions extends CompileOptions, FindingOptions {}
/** The options of `trace`. */
export interface TraceOptions extends CompileOptions {
  /** Only the values at or below this path, such as `Child/Resources.Jobs`. */
  readonly path?: string;
}
/** The options of `catalog`. */
export interface CatalogOptions extends ProjectOptions {
  readonly provider?: string;
}

/**
 * Checks a template and its children, offline. A compile that fails gives findings too; it does not throw.
 *
 * @example
 * const errors = (await validate('network')).filter(({ severity }) => severity === 'error');
 */
export function validate<Provider extends string = string>(
  which: TemplateSource,
  options: WithProvider<ValidateOptions, Provider> = {},
): Promise<Finding[]> {
  return validateSome(which, options);
}

/**
 * Checks every template of a project and its packs, as `validate` does one.
 *
 * @example
 * const findings = await validateAll({ strict: true });
 */
export function validateAll<Provider extends string = string>(
  options: WithProvider<ValidateOptions, Provider> = {},
): Promise<Finding[]> {
  return validateSome(undefined, options);
}

/**
 * Applies the rules in the packs' `rules/` to a template and its children. Like `validate`, it does not throw.
 *
 * @example
 * const findings = await lint('network', { sparklePack: 'sparkle-pack-guardrails' });
 */
export function lint<Provider extends string = string>(
  which: TemplateSource,
  options: WithProvider<LintOptions, Provider> = {},
): Promise<Finding[]> {
  return lintSome(which, options);
}

/**
 * Applies the rules to every template of a project and its packs.
 *
 * @example
 * const findings = await lintAll();
 */
export function lintAll<Provider extends string = string>(
  options: WithProvider<LintOptions, Provider> = {},
): Promise<Finding[]> {
  return lintSome(undefined, options);
}

/**
 * Tells which layer wrote each value, and every write before it.
 *
 * @example
 * const [delay] = await trace('jobs', { path: 'Resources.JobsSqsQueue.Properties.DelaySeconds' });
 */
export async function trace<Provider extends string = string>(
  which: TemplateSource,
  options: WithProvider<TraceOptions, Provider> = {},
): Promise<TracedValue[]> {
  const { traceCompilation } = await import('./trace/trace.js');
  return traceCompilation(await compileIn(new Project(options), which, { ...options, trace: true }), options.path);
}

/**
 * The tree of templates, components, dynamics, registry entries and stacks that ran.
 *
 * @example
 * for (const { kind, name, pack } of await traceLayers('jobs')) console.log(kind, name, pack);
 */
export async function traceLayers<Provider extends string = string>(
  which: TemplateSource,
  options: WithProvider<CompileOptions, Provider> = {},
): Promise<TracedLayer[]> {
  const { layersOf } = await import('./trace/layers.js');
  return layersOf((await compileIn(new Project(options), which, { ...options, trace: true })).root);
}

/**
 * The dependencies among a template's resources, and the wiring among its stacks.
 *
 * @example
 * const mermaid = await renderGraph(await graph('infrastructure'));
 */
export async function graph<Provider extends string = string>(
  which: TemplateSource,
  options: WithProvider<CompileOptions, Provider> = {},
): Promise<Graph> {
  const { graphCompilation } = await import('./graph/graph.js');
  return graphCompilation(await compileIn(new Project(options), which, options));
}

/**
 * Searches the resource types and the packs' blocks.
 *
 * @example
 * const { details } = await catalog('AWS::SQS::Queue');
 */
export async function catalog<Provider extends string = string>(
  search: string = '',
  options: WithProvider<CatalogOptions, Provider> = {},
): Promise<CatalogResult> {
  const { searchCatalog } = await import('./catalog/catalog.js');
  return searchCatalog(new Project(options), search, options.provider);
}

async function validateSome(which: string | object | undefined, options: ValidateOptions): Promise<Finding[]> {
  const { EVERY, survey } = await import('./validate/all-templates.js');
  const { refuseUnknownParameters, validateCompilation } = await import('./validate/validate.js');
  const { findings } = await survey(
    which ?? EVERY,
    { ...options, warmUp: 'after a change', assets: 'children' },
    (compilation, project) => {
      if (which !== undefined) refuseUnknownParameters(compilation, Object.keys(options.parameters ?? {}));
      return validateCompilation(compilation, project, options);
    },
  );
  return findings;
}

async function lintSome(which: string | object | undefined, options: LintOptions): Promise<Finding[]> {
  const { EVERY, survey } = await import('./validate/all-templates.js');
  const linter = new (await import('./lint/lint.js')).Linter(options);
  return (await survey(which ?? EVERY, options, (compilation, project) => linter.lint(compilation, project))).findings;
}
