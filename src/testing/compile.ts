import { compileIn } from '../compiler/compile.js';
import { Project } from '../compiler/project.js';
import { ANY_PROVIDER, template } from '../dsl/definitions/definitions.js';
import { partOf } from '../providers/neutral/parts.js';
import { formatProblem } from '../support/errors.js';
import type { TemplateSource, WithProvider } from '../typing/arguments.js';
import type { Builder } from '../typing/builder.js';
import type { Dynamic } from '../typing/definitions.js';
import type { ProviderName } from '../typing/providers.js';
import { type TestOptions, unusedPacksWarning, withConfiguration } from './configuration.js';
import { type TestStack, testStack } from './stack.js';

/** The options of `compileDynamic`. */
export interface DynamicTestOptions<Provider extends ProviderName = 'aws'> extends Omit<TestOptions, 'provider'> {
  /** That of an imported dynamic, if absent, or else AWS. */
  readonly provider?: Provider;
  /** Runs first, to declare what the dynamic refers to. */
  readonly before?: (t: Builder<Provider>) => unknown;
}

/**
 * Compiles a template, given by name, path or definition, to make assertions about. A compile that fails rejects.
 *
 * @example
 * const stack = await compileTemplate('network', { compileParameters: { zones: 3 } });
 * stack.hasResourceCount('AWS::EC2::Subnet', 3);
 */
export async function compileTemplate<Provider extends string = string>(
  which: TemplateSource,
  options: WithProvider<TestOptions, Provider> = {},
): Promise<TestStack> {
  const settled = await withConfiguration(options);
  const project = new Project(settled);
  const warnings = await unusedPacksWarning(options, project);
  // It is said at once, because a missing pack may well make the compile fail.
  for (const warning of warnings) process.emitWarning(formatProblem(warning), 'SparkleWarning');
  const compilation = await compileIn(project, which, settled);
  const checks = await partOf(compilation.provider, 'checks')();
  return testStack(checks.view(compilation.root, compilation.emitted), compilation, project, warnings);
}

/**
 * Compiles a template that holds one dynamic, with all its layers. A config that needs `t` is given as a function.
 *
 * @example
 * const stack = await compileDynamic('worker', 'jobs', { timeout: 60 });
 * stack.hasResource('AWS::SQS::Queue', { VisibilityTimeout: 60 });
 */
export function compileDynamic<Config = object, Provider extends ProviderName = 'aws'>(
  which: string | Dynamic<Config>,
  name: string,
  config?: NoInfer<Config> | ((t: Builder<Provider>) => NoInfer<Config>),
  options: DynamicTestOptions<Provider> = {},
): Promise<TestStack> {
  const body = async (t: Builder<Provider>): Promise<void> => {
    await options.before?.(t);
    const given = typeof config === 'function' ? (config as (t: unknown) => Config)(t) : config;
    await (t as unknown as { dynamic(...args: unknown[]): unknown }).dynamic(which, name, given);
  };
  const provider = options.provider ?? (typeof which === 'string' ? undefined : which.provider);
  return compileTemplate(template('test', { provider: ANY_PROVIDER }, body), { ...options, provider });
}
