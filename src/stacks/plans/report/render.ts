import type { Difference } from '../../../comparison/difference.js';
import { textOfLines } from '../../../support/text-layout.js';
import type { DeployResult, StackPlan } from '../../results.js';

/** The options of `renderPlan` and `renderDiff`. */
export interface RenderOptions {
  /** `text`, if absent. Markdown fits a pull request's comment. */
  readonly format?: 'text' | 'markdown';
  /** Folds no long list or text. */
  readonly full?: boolean;
}

/**
 * A plan, or the plans of `deploy` with `planOnly`, as the command shows them.
 *
 * @example
 * const comment = await renderPlan(await stacks.plan('app', { file: 'app' }), { format: 'markdown' });
 */
export async function renderPlan(planned: StackPlan | DeployResult, options: RenderOptions = {}): Promise<string> {
  const detail = options.full ? 'full' : 'folded';
  const plans = 'stacks' in planned ? planned.stacks.map((result) => result.plan ?? result) : [planned];
  if (options.format === 'markdown') return (await import('./markdown.js')).plansMarkdown(plans, detail);
  const [{ planLines }, { PLAIN }] = await Promise.all([import('./plan-text.js'), import('./style.js')]);
  return textOfLines(plans.flatMap((plan) => ('changes' in plan ? planLines(plan, { ...PLAIN, detail }) : [])));
}

/** The result of `diff` or `diffTemplates`, as the command shows it. */
export async function renderDiff(differences: readonly Difference[], options: RenderOptions = {}): Promise<string> {
  const detail = options.full ? 'full' : 'folded';
  if (options.format === 'markdown') return (await import('./markdown.js')).diffMarkdown(differences, detail);
  const [{ diffLines }, { PLAIN }] = await Promise.all([import('./diff-text.js'), import('./style.js')]);
  return textOfLines(diffLines(differences, { ...PLAIN, detail }));
}
